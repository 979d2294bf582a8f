/* Both sides of the compiler's limits, and large programs within them. */
#include <stdlib.h>
#include <string.h>

#include "front/common/limits.h"
#include "support.h"

#define HEAD "program T; var X, A[0:0]; function F(N); begin F := N end; begin "

static void expect_nesting(const char *opening, const char *middle, const char *closing) {
    Pattern pattern = {HEAD "X := ", opening, middle, closing, " end."};
    expect_limit(&default_options, pattern, MAX_NESTING - 1, "nested too deeply");
}

TEST(source_size) {
    char *source = malloc(MAX_SOURCE_BYTES + 1);
    memset(source, ' ', MAX_SOURCE_BYTES + 1);
    const char program[] = PROGRAM("", "");
    memcpy(source, program, sizeof program - 1);
    Compilation within = compile_bytes(source, MAX_SOURCE_BYTES, &default_options);
    Compilation beyond = compile_bytes(source, MAX_SOURCE_BYTES + 1, &default_options);
    assert_non_null(within.program);
    assert_non_null(strstr(beyond.diagnostics[0].message, "too large"));
    discard(&within);
    discard(&beyond);
    free(source);
}

TEST(name_length) {
    expect_limit(&default_options, (Pattern){"program T; var ", "n", "", "", "; begin end."},
                 MAX_NAME_LENGTH, "too long");
}

TEST(nesting) {
    expect_nesting("(", "1", ")");
    expect_nesting("A[", "0", "]");
    expect_nesting("F(", "1", ")");
    expect_limit(&default_options, (Pattern){HEAD, "begin ", "", " end", " end."}, MAX_NESTING,
                 "nested too deeply");
    expect_limit(&default_options, (Pattern){HEAD, "if X = # then else ", "", "", " end."},
                 MAX_NESTING, "nested too deeply");
    expect_limit(&default_options, (Pattern){HEAD "write(", "not ", "(me = 0)", "", ") end."},
                 MAX_NESTING - 1, "nested too deeply");
    expect_limit(&default_options,
                 (Pattern){"program T;", "procedure P#;", "", "begin end;", "begin end."},
                 MAX_BLOCK_NESTING, "nested too deeply");
}

TEST(operator_chains) {
    expect_limit(&default_options, (Pattern){HEAD "X := X", " + X", "", "", " end."},
                 MAX_EXPRESSION_DEPTH, "too long");
    expect_limit(&default_options,
                 (Pattern){HEAD "if (X = 0)", " or (X = #)", "", "", " then end."},
                 MAX_EXPRESSION_DEPTH - 1, "too long");
}

TEST(frame_size) {
    _Static_assert(MAX_FRAME_SLOTS == 268435456, "the programs below spell it out");
    EXPECT_CLEAN(PROGRAM("var A[1:268435456]; procedure P; var B[1:268435456]; begin end;", "P"));
    EXPECT(PROGRAM("var @A[0:268435456];", ""), "too large");
    EXPECT(PROGRAM("var A[1:268435456]; monitor @M; var X; begin end;", ""), "too large");
    EXPECT(PROGRAM("var @A[-9223372036854775807:9223372036854775807];", "A[0] := 1"), "too large");
}

TEST(a_stack_too_deep_to_count_is_unbounded) {
    Program *program = compile(PROGRAM("procedure P; var A[1:268435456]; begin end;"
                                       "procedure Q; var A[1:268435456]; begin P end;"
                                       "procedure R; var A[1:268435456]; begin Q end;"
                                       "procedure S; var A[1:268435456]; begin R end;",
                                       "S"));
    assert_true(find_routine(program, "R")->stack_slots > 3 * MAX_FRAME_SLOTS);
    assert_int_equal(find_routine(program, "T")->stack_slots, STACK_UNBOUNDED);
    program_free(program);
}

TEST(type_nesting) {
    expect_limit(&default_options,
                 (Pattern){"program T; var X: ", "array [1..1] of ", "real", "", "; begin end."},
                 MAX_TYPE_NESTING, "nested too deeply");
    expect_limit(
        &default_options,
        (Pattern){"program T; var X: ", "record F: ", "1..2", " end", "; begin X := X end."},
        MAX_TYPE_NESTING, "nested too deeply");
    expect_limit(&default_options,
                 (Pattern){"program T; procedure P(A: ", "array of ", "char", "",
                           "); begin end; begin end."},
                 MAX_TYPE_NESTING, "nested too deeply");
    expect_limit(&default_options,
                 (Pattern){"program T; procedure P(N); var A[1:N", ", 1:N", "", "",
                           "] := 1; begin end; begin end."},
                 MAX_TYPE_NESTING - 1, "nested too deeply");
}

TEST(monitor_types) {
    expect_limit(&default_options,
                 (Pattern){"program T; monitor type M(N); begin end; type R = record ", "F#: M(#);",
                           "", "", "end; begin end."},
                 MAX_INSTANTIATIONS, "too many monitor types");
    _Static_assert(MAX_TYPE_NESTING == 100, "the programs below spell it out");
    EXPECT_CLEAN(PROGRAM(
        "monitor type M(N); type Next = M(N - ord(N > 1)); begin end; type First = M(100);", ""));
    EXPECT(PROGRAM(
               "monitor type M(N); type Next = @M(N - ord(N > 1)); begin end; type First = M(101);",
               ""),
           "nested too deeply");
}

TEST(object_size) {
    EXPECT_CLEAN(PROGRAM("type C = channel(268435448) of integer;", ""));
    EXPECT(PROGRAM("type C = @channel(268435453) of integer;", ""), "too large");
    EXPECT(PROGRAM("type C = @channel(maxint) of string[100];", ""), "too large");
    EXPECT_CLEAN(PROGRAM("monitor M[1:33554432]; var V; begin end;", ""));
    EXPECT(PROGRAM("monitor @M[0:33554432]; var V; begin end;", ""), "too large");
    EXPECT(PROGRAM("monitor @M[1:maxint]; begin end;", ""), "too large");
    EXPECT(PROGRAM("synchroniser @S[1:maxint]; entry E; begin end;", ""), "too large");
    EXPECT(PROGRAM("synchroniser @S; entry E[1:maxint]; begin end;", ""), "too large");
}

TEST(value_size) {
    EXPECT_CLEAN(PROGRAM("type A = array [1..268435456] of real; S = string[2147483640];", ""));
    EXPECT(PROGRAM("type A = @array [0..268435456] of real; S = @string[2147483641];", ""),
           "too large", "too large");
    EXPECT(PROGRAM("type A = array [1..268435456] of real; R = @record X: A; Y: char end;", ""),
           "too large");
    EXPECT(PROGRAM("type A = @array [integer, integer] of string[maxint];", ""), "too large");
}

/* Records of 2, 4, 8 and more subranges. The caller frees it. */
static char *doubling_records(int levels, const char *rest) {
    char *source = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&source, &length);
    fputs("program T; type R0 = 1..2;", out);
    for (int i = 1; i <= levels; i++)
        fprintf(out, "R%d = record A, B: R%d end;", i, i - 1);
    fputs(rest, out);
    fclose(out);
    return source;
}

TEST(fields_that_take_code) {
    expect_limit(&default_options,
                 (Pattern){"program T; var X: record ", "F#: 1..2; ", "", "", "end; begin end."},
                 MAX_UNROLLED_FIELDS, "a field at a time");
    expect_limit(&default_options,
                 (Pattern){"program T; var X: record ", "F#: real; ", "", "",
                           "end; begin X.F1 := 1; write(X = X) end."},
                 MAX_UNROLLED_FIELDS, "a field at a time");
    expect_limit(
        &default_options,
        (Pattern){"program T; var X, Y: record ", "F#: char; ", "", "",
                  "end; procedure P; begin X := Y; Y := X end; begin cobegin P; P coend end."},
        MAX_UNROLLED_FIELDS, "a field at a time");
    char *source = doubling_records(27, "var @X: R27; begin end.");
    EXPECT(source, "a field at a time");
    free(source);
}

/* Units called U1, U2 and so on. If they are chained, each but the last uses the next. */
typedef struct {
    int chained_up_to;
    char text[64];
} Shelf;

static UnitFile find_numbered_unit(void *context, const char *unit, const char *user) {
    Shelf *shelf = context;
    long number = strtol(unit + 1, NULL, 10);
    (void)user;
    int length = number < shelf->chained_up_to
                     ? snprintf(shelf->text, sizeof shelf->text, "unit %s; uses U%ld; end.", unit,
                                number + 1)
                     : snprintf(shelf->text, sizeof shelf->text, "unit %s; var X; end.", unit);
    return (UnitFile){unit, shelf->text, .length = (size_t)length};
}

TEST(units) {
    Shelf shelf = {0};
    const FrontOptions options = {.find_unit = find_numbered_unit, .finder_context = &shelf};
    expect_limit(&options, (Pattern){"program T;", "uses U#;", "", "", "begin end."}, MAX_UNITS,
                 "too many units");
    const char source[] = PROGRAM("uses U1;", "X := 1");
    shelf.chained_up_to = MAX_UNIT_NESTING;
    program_free(compile_with(&options, source));
    shelf.chained_up_to++;
    Compilation beyond = compile_bytes(source, strlen(source), &options);
    assert_int_equal(beyond.diagnostic_count, 1);
    assert_non_null(strstr(beyond.diagnostics[0].message, "nested too deeply"));
    discard(&beyond);
}

TEST(conditions) {
    _Static_assert(MAX_CONDITIONS == 16777216, "the programs below spell it out");
    EXPECT_CLEAN(PROGRAM("monitor M; condition C[1:16777216]; begin end;", ""));
    EXPECT(PROGRAM("monitor M; condition C[1:16777216], @D; begin end;", ""),
           "too many condition variables");
}

TEST(enrolments) {
    expect_limit(
        &default_options,
        (Pattern){"program T; event E; begin cobegin enroll E", ", E", "", "", "; coend end."},
        MAX_ENROLMENTS - 1, "too many events");
}

/* A pass that was quadratic in any of these, or recursed over them, would run out of time or stack.
 */
TEST(large_programs) {
    static const Pattern patterns[] = {
        {HEAD, "X := X + #;\n", "", "", "end."},
        {HEAD "write(X", ", 'a', X + #", "", "", ") end."},
        {"program T; var G;", "var V#; procedure P#(var A); begin V# := G end;\n", "", "",
         "begin end."},
        {"program T;", "monitor M#; var V; procedure *P; begin V := 1 end; begin end;\n", "", "",
         "begin end."},
        {"program T; synchroniser S; entry E; begin select ", "noguard: accept E then;\n", "", "",
         "end end; begin end."},
        {HEAD "case X of ", "#: X := 1;\n", "", "", "end end."},
        {"program T; var R: record ", "F#: real;\n", "Z: char end; begin ", "R.Z := 'a';\n",
         "end."},
        {"program T; var S: string; E: (", "V#, ", "Z); begin ", "S := copy(format(E), 1, 2);\n",
         "end."},
    };
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        char *source = expand(patterns[i], 50000);
        program_free(compile(source));
        free(source);
    }
}

TEST(a_long_chain_of_constant_strings) {
    char *source = expand((Pattern){"program T; const W = format('':500); S = W", " + W", "", "",
                                    "; begin write(length(S)) end."},
                          MAX_EXPRESSION_DEPTH - 1);
    Program *program = compile(source);
    assert_int_equal(find_instruction(program, "T", OP_CONST)->k, 500 * MAX_EXPRESSION_DEPTH);
    program_free(program);
    free(source);
}

TEST(a_long_chain_of_calls) {
    enum { LENGTH = 50000 };
    char *source = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&source, &length);
    fputs("program T; var G; procedure P0(var X); begin X := 1 end;\n", out);
    for (int i = 1; i <= LENGTH; i++)
        fprintf(out, "procedure P%d(var X); begin P%d(X) end;\n", i, i - 1);
    fprintf(out, "begin cobegin P%d(G) coend end.", LENGTH);
    fclose(out);
    Program *program = compile(source);
    assert_true(find_variable(program, "G")->shared);
    assert_true(find_variable(program, "X")->shared);
    program_free(program);
    free(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(source_size),
        cmocka_unit_test(name_length),
        cmocka_unit_test(nesting),
        cmocka_unit_test(operator_chains),
        cmocka_unit_test(frame_size),
        cmocka_unit_test(a_stack_too_deep_to_count_is_unbounded),
        cmocka_unit_test(conditions),
        cmocka_unit_test(enrolments),
        cmocka_unit_test(large_programs),
        cmocka_unit_test(a_long_chain_of_calls),
        cmocka_unit_test(type_nesting),
        cmocka_unit_test(monitor_types),
        cmocka_unit_test(object_size),
        cmocka_unit_test(value_size),
        cmocka_unit_test(fields_that_take_code),
        cmocka_unit_test(units),
        cmocka_unit_test(a_long_chain_of_constant_strings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
