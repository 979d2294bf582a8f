/* A position covers the whole of what is at fault, in a diagnostic and in the bytecode. */
#include <stdlib.h>
#include <string.h>

#include "support.h"

#define NAMES "var X, Y, A[1:3]; function F(N); begin F := N end; procedure P(N); begin end;"

/* The sources here are ASCII. */
static const char *at_point(const char *source, SourcePoint point) {
    for (int32_t line = 1; line < point.line; line++)
        source = strchr(source, '\n') + 1;
    return source + point.column - 1;
}

static void assert_covers(const char *source, SourceRange range, const char *wanted) {
    const char *start = at_point(source, range.start);
    char *text = strndup(start, (size_t)(at_point(source, range.end) - start));
    assert_string_equal(text, wanted);
    free(text);
}

static void expect_blamed(const char *source, const char *wanted) {
    Compilation compilation = compile_bytes(source, strlen(source), &default_options);
    assert_true(compilation.diagnostic_count > 0);
    assert_string_equal(compilation.diagnostics->file_name, "test.cln");
    assert_covers(source, compilation.diagnostics->at.range, wanted);
    discard(&compilation);
}

#define BLAMED(before, culprit, after) expect_blamed(PROGRAM(NAMES, before culprit after), culprit)

static void expect_site(const char *source, Opcode op, const char *wanted) {
    Program *program = compile(source);
    int32_t index = program->code_count - 1;
    while (index > 0 && program->code[index].op != op)
        index--;
    const Site *site = &program->sites[index];
    assert_string_equal(program->files[site->file].name, "test.cln");
    assert_covers(program->files[site->file].text, site->range, wanted);
    program_free(program);
}

#define SITE(op, before, part, after) expect_site(PROGRAM(NAMES, before part after), op, part)

TEST(tokens) {
    BLAMED("X := ", "99999999999999999999", " + 1");
    BLAMED("X := ", "1.25e999", " + 1");
    BLAMED("write(", "'open);", "\nX := 1");
    BLAMED("if X ", "!=", " 1 then");
    BLAMED("X := 1 ", "?", " 2");
    BLAMED("X := 1; ", "/*", " a comment\n");
    BLAMED("X := ", "Missing", "[1] + 1");
    BLAMED("writeln", "( )", "");
    BLAMED("X := 1", "", "\n  Y := 2");
    expect_blamed("program T; begin end. (* fine *) not\nthis \n", "not\nthis");
}

TEST(expressions) {
    BLAMED("if ", "X + A[Y] * F(2)", " then");
    BLAMED("if ", "(X + 1) * (Y - 1)", " then");
    BLAMED("if ", "((X))", " then");
    BLAMED("if ", "-X", " then");
    BLAMED("X := ", "odd(Y)", "");
    BLAMED("X := ", "not (Y = 1)", "");
    BLAMED("X := ", "not odd(Y)", "");
    BLAMED("X := 1 + ", "(X < 1) * 2", " - 3");
    BLAMED("X := ", "X\n  <\n  Y", ";");
    BLAMED("X := ", "F(1, 2)", " + 1");
    BLAMED("X := ", "Y[1]", " + 1");
    BLAMED("wait(", "X + 1", ")");
}

TEST(statements) {
    BLAMED("X := 1; ", "save(X, Y)", "; X := 2");
    BLAMED("", "await (X = 1) or (Y = 1)", "");
    BLAMED("", "P(1, 2)", "; X := 2");
    BLAMED("cobegin P(1); ", "F(2) priority 3", " coend");
    expect_blamed(PROGRAM("monitor M; begin cobegin\ncoend; end;", ""), "cobegin\ncoend");
}

TEST(sites) {
    SITE(OP_DIVIDE, "X := 1 + ", "(X + 1) / (Y - 1)", " - 2");
    SITE(OP_GET_AT, "X := 2 * ", "A[X + 1]", "");
    SITE(OP_SET_AT, "", "A[F(X)]", " := 1");
    SITE(OP_NEGATE, "X := ", "-X * Y", " + 1");
    SITE(OP_CALL, "X := 1 + ", "F(A[1])", "");
    SITE(OP_ASSERT, "X := 1; ", "assert(X\n = 1)", " ; X := 2");
    SITE(OP_WAIT, "if X = 0 then ", "wait(A[1])", " else X := 1");
    SITE(OP_LAUNCH, "cobegin for X := 1 to 2 do ", "P(X) priority Y", " coend");
    SITE(OP_LOOP, "", "while X < 3 do begin X := X + 1 end", "; Y := 1");
    expect_site(
        PROGRAM(
            "monitor M; var X; procedure *P; begin await (X = 1) or (X = X + 2) end; begin end;",
            "M.P"),
        OP_OR, "(X = 1) or (X = X + 2)");
}

static void expect_marks(const char *source, const char *wanted) {
    Compilation compilation = compile_bytes(source, strlen(source), &default_options);
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    diagnostic_print(out, compilation.diagnostics, false);
    fclose(out);
    if (!strstr(text, wanted))
        fail_msg("wanted\n%sin\n%s", wanted, text);
    discard(&compilation);
    free(text);
}

TEST(a_range_is_underlined_on_the_line_of_its_caret) {
    expect_marks(PROGRAM(NAMES, "\nX := (Y + 1) < 2;\n"), "\n    X := (Y + 1) < 2;"
                                                          "\n         ~~~~~~~~^~~\n");
    expect_marks(PROGRAM(NAMES, "X := Y\n  + 1 < 2 +  \n3"), "\n      + 1 < 2 +  "
                                                             "\n      ~~~~^~~~~\n");
    expect_marks(PROGRAM(NAMES, "\nX := 1\nY := 2"), "\n    X := 1"
                                                     "\n          ^\n");
    expect_marks(PROGRAM(NAMES, "\nX := '語é'"), "\n         ^~~~~\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tokens),
        cmocka_unit_test(expressions),
        cmocka_unit_test(statements),
        cmocka_unit_test(sites),
        cmocka_unit_test(a_range_is_underlined_on_the_line_of_its_caret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
