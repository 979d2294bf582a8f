/* Running out of memory at each allocation in turn, and damaged programs. The sanitizers' builds
 * turn any leak or stray access here into a failure. */
#include <stdlib.h>
#include <string.h>

#include "support.h"

static const char sample[] =
    "(*$L+,T+,O+ é *) program T; const N = 2; var G, A[1:N], I; event E;\n"
    "function F(X, var Y); forward;\n"
    "monitor M signal continue; var *V; condition C[0:1];\n"
    "  procedure *P(K); begin save(V); C[K].qpwait(1); restore; await V > 0; C[0].qsignalall end;\n"
    "begin V := 1 end;\n"
    "synchroniser S; entry Put(X, var Y);\n"
    "begin while activeinsystem > 1 do\n"
    "  select G > 0: accept Put(X, var Y) then Y := F(X, Y); noguard: terminate end end;\n"
    "function F(X, var Y); procedure Q; begin F := Y mod 2 end; begin Q end;\n"
    "procedure W(K); begin repeat E.sync; M.P(K) until not odd(K);\n"
    "  select S.Put(1, A[K]); delay(5) then wait(G) end; if K = 1 then read(G) else halt('x') "
    "end;\n"
    "begin cobegin enroll E; S; for I := 1 to N do W(I) priority 2 coend; writeln(M.V, 65$) end.";

static const char sample_of_instances[] =
    "program T; var C: array [0..1] of channel(1) of string[3];\n"
    "monitor type B(N); var *V[1:N]; procedure *P(var O: B); begin save(V); O.P(O) end; begin "
    "end;\n"
    "monitor A[0:1]; procedure *P; begin await index > 0; A[0].P end; begin end;\n"
    "synchroniser S[1:2]; var K, X: integer; entry E[0:1](Y);\n"
    "begin pri select for K := 0 to index do E[K].count > 0: accept E[K](Y) then X := Y\n"
    "  after select noguard: C[K] ! 'a' then C[K].close end; noguard: terminate end end;\n"
    "procedure W; var M: B(2); T: string[3]; begin M.P(M); for T in C[0] do C[1] ? T;\n"
    "  select S[1].E[0](C[0].length) priority 2 then A[1].P else end end;\n"
    "begin cobegin S[1]; W coend end.";

static long allocations_left = -1; /* negative for no end */

void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_realloc(void *memory, size_t size);

void *__wrap_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_realloc(memory, size);
}

static void fail_each_allocation(const char *source) {
    Compilation compilation;
    long failures = 0;
    for (;; failures++) {
        allocations_left = failures;
        if (front_compile(&compilation, "test.cln", source, strlen(source), &default_options))
            break;
        assert_null(compilation.program);
        assert_null(compilation.arena);
    }
    assert_true(allocations_left >= 0 && failures > 3);
    allocations_left = -1;
    discard(&compilation);
}

TEST(running_out_of_memory) {
    fail_each_allocation(sample);
    fail_each_allocation(sample_of_instances);
    fail_each_allocation(PROGRAM("", "Wrong := (1"));
    char *large = expand((Pattern){"program T; begin ", "switch;", "", "", "end."}, 20000);
    fail_each_allocation(large);
    free(large);
}

TEST(the_program_outlives_its_compilation) {
    char *source = strdup(sample);
    Program *program = compile(source);
    free(source);
    assert_string_equal(program->source, sample);
    assert_string_equal(program->file_name, "test.cln");
    assert_string_equal(find_variable(program, "S")->type->fields[0].name, "Put");
    program_free(program);
}

static void compile_damaged(const char *bytes, size_t length) {
    Compilation compilation = compile_bytes(bytes, length, &default_options);
    assert_true(compilation.program || compilation.diagnostic_count > 0);
    discard(&compilation);
}

static void truncate_and_delete(const char *source) {
    enum { LONGEST_CUT = 8 };
    size_t length = strlen(source);
    char *damaged = strdup(source);
    program_free(compile(source));
    for (size_t at = 0; at < length; at++) {
        compile_damaged(source, at);
        for (size_t cut = 1; cut <= LONGEST_CUT && at + cut <= length; cut++) {
            memcpy(mempcpy(damaged, source, at), source + at + cut, length - at - cut);
            compile_damaged(damaged, length - cut);
        }
    }
    free(damaged);
}

TEST(every_truncation_and_deletion) {
    truncate_and_delete(sample);
    truncate_and_delete(sample_of_instances);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_out_of_memory),
        cmocka_unit_test(the_program_outlives_its_compilation),
        cmocka_unit_test(every_truncation_and_deletion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
