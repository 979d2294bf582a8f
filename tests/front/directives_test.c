/* The directives, and the listings that three of them ask for. */
#include <string.h>

#include "support.h"

#define SAVER "monitor M; var V; procedure *P; begin save(V); restore end; begin end;"

static void assert_listing(const char *source, const char *listing) {
    Compilation compilation = compile_bytes(source, strlen(source), &default_options);
    assert_string_equal(compilation.listing, listing);
    discard(&compilation);
}

TEST(backup_is_for_the_whole_program) {
    EXPECT_CODE(PROGRAM(SAVER, ""), "P", "SAVE SAVE_OTHERS RESTORE RETURN");
    EXPECT_CODE(PROGRAM(SAVER, "(*$B-*)"), "P", "SAVE RESTORE RETURN");
}

TEST(the_option_overrides_backup) {
    Program *on = compile_with(&(FrontOptions){.backup = BACKUP_ON}, PROGRAM("(*$b-*)", ""));
    Program *off = compile_with(&(FrontOptions){.backup = BACKUP_OFF}, PROGRAM("(*$B+*)", ""));
    assert_true(on->backup);
    assert_false(off->backup);
    program_free(on);
    program_free(off);
}

TEST(split_writes) {
    EXPECT_CODE(PROGRAM("", "writeln(1, 'a'); (*$S-*) writeln(1, 'a'); halt(1, 2)"), "T",
                "CONST WRITE CONST WRITE WRITE WRITE CONST CONST HALT RETURN");
}

TEST(process_dumps) {
    EXPECT_CODE(PROGRAM("", "(*$M+,S- both *) writeln('a'); (*$M-*) writeln"), "T",
                "WRITE WRITE DUMP_PROCESSES WRITE RETURN");
}

TEST(warnings_can_be_turned_off_and_on) {
    EXPECT(PROGRAM("var X, Y;", "(*$W-*) write(X); (*$W+*) write(@Y)"), "may not be defined");
}

TEST(other_comments_are_no_directives) {
    EXPECT(PROGRAM("var X;", "(* $W- *) (*$W*) (* (*$W-*) *) write(@X)"), "may not be defined");
    EXPECT(PROGRAM("@(*$Q+*)", ""), "warning: unknown directive");
}

TEST(source_listing) {
    assert_listing(PROGRAM("", ""), "");
    assert_listing("program T;\n(*$L+*)\nbegin Wrong\n(*$L-*)\nend.\n", "    2  (*$L+*)\n"
                                                                        "    3  begin Wrong\n");
}

TEST(symbol_table) {
    assert_listing(
        PROGRAM("var Early; (*$T+*) const N = 2; var A[1:N]; procedure P(X); begin end;", ""),
        "symbol table:\n"
        "    1  T.N: a constant, 2\n"
        "    1  T.A[1:2]: an array, slot 2\n"
        "    1  T.P: a procedure, 1 parameter\n"
        "    1  P.X: a variable, register 1\n");
}

TEST(bytecode_listing) {
    assert_listing(PROGRAM("var G; procedure P(X); begin G := X end;", "(*$O+*) P(0); G := 1"),
                   "bytecode of T, with a frame of 3:\n"
                   "    1       1  CONST a=r2 k=0\n"
                   "    1       2  CALL b=P c=(r2) e=3\n"
                   "    1       3  CONST a=r2 k=1\n"
                   "    1       4  SET a=r2 b=frame c=1  ; G\n"
                   "    1       5  RETURN\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(backup_is_for_the_whole_program),
        cmocka_unit_test(the_option_overrides_backup),
        cmocka_unit_test(split_writes),
        cmocka_unit_test(process_dumps),
        cmocka_unit_test(warnings_can_be_turned_off_and_on),
        cmocka_unit_test(other_comments_are_no_directives),
        cmocka_unit_test(source_listing),
        cmocka_unit_test(symbol_table),
        cmocka_unit_test(bytecode_listing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
