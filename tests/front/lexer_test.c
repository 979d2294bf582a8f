/* Names, numbers, strings and comments, and characters that are none of them. */
#include "support.h"

static void assert_writes(const char *source, const char *text) {
    Program *program = compile(source);
    assert_int_equal(program->piece_count, 1);
    assert_string_equal(program->pieces[0].text, text);
    program_free(program);
}

TEST(letter_case_matters_only_in_strings) {
    assert_writes("PROGRAM t; VAR My_1; BeGiN mY_1 := 1; WRITE('aB') END.", "aB");
    Program *program = compile(PROGRAM("var MiXed;", "mixed := 1"));
    assert_non_null(find_variable(program, "MiXed"));
    program_free(program);
}

TEST(strings) {
    assert_writes(PROGRAM("", "write('it''s')"), "it's");
    assert_writes(PROGRAM("", "write('''', '', '''''')"), "'''");
    assert_writes(PROGRAM("", "write('(* { \" ’ *)')"), "(* { \" ’ *)");
    EXPECT(PROGRAM("", "write(@'open);\nwriteln"), "unclosed string");
    EXPECT(PROGRAM("", "write('it@'s Jo's', 1)"), "write '' for a quote");
    EXPECT(PROGRAM("", "write('it@'s Jo''s')"), "write '' for a quote");
    EXPECT(PROGRAM("var X;", "write('Sum is'@X, ' ok')"), "found 'X'");
    EXPECT("program T; begin write(@'", "unclosed string");
}

TEST(comments) {
    EXPECT_CLEAN(PROGRAM("", "(* a (* b *) ' *) (*****) (**) (*) *) (∗ typeset ∗)"));
    EXPECT(PROGRAM("", "@(* a\n(* b *)"), "unclosed comment hint: comments nest");
    EXPECT(PROGRAM("procedure P; forward; @(* a", ""), "unclosed comment");
}

TEST(numbers) {
    Program *program = compile(PROGRAM("var X;", "X := 009223372036854775807"));
    assert_true(find_instruction(program, "T", OP_CONST)->k == INT64_MAX);
    program_free(program);
    EXPECT(PROGRAM("var X;", "X := @9223372036854775808"), "out of range");
    EXPECT(PROGRAM("var A[1:@99999999999999999999];", "A[1] := 1"), "out of range");
}

TEST(reals) {
    EXPECT(PROGRAM("var X;", "X := @3.14"), "'trunc(X)'");
    EXPECT(PROGRAM("", "write(1.7e308, @1.8e308)"), "the largest real");
    EXPECT(PROGRAM("", "write(@5., 1); write(@.5)"), "a digit after", "a digit before");
    EXPECT_CLEAN(PROGRAM("var X: 1..2;", "if X = 1then X := 2else X := 1"));
}

TEST(pasted_characters_are_named) {
    EXPECT(PROGRAM("", "write(@‘hello’, 1)"), "curly quote '‘' (U+2018)");
    EXPECT(PROGRAM("", "write('hello@’)"), "curly quote '’' (U+2019)");
    EXPECT(PROGRAM("", "write(@’it’’s’)"), "curly quote '’' (U+2019)");
    EXPECT(PROGRAM("", "write(@“it's”)"), "curly double quote");
    EXPECT(PROGRAM("", "write(@\"hello\")"), "plain quotes");
    EXPECT(PROGRAM("", "write(@`hello')"), "grave accent");
    EXPECT(PROGRAM("", "write(2 @− 1)"), "minus sign '−' (U+2212) hint: write '-'");
    EXPECT(PROGRAM("", "if 1 @≤ 2 then"), "write '<='");
    EXPECT(PROGRAM("var Bu@ﬀer;", "Buﬀer := 1; Buffer := 2"), "ligature 'ﬀ' (U+FB00)");
    EXPECT(PROGRAM("var Caf@é;", "Café := 1"), "'é' (U+00E9)");
    EXPECT(PROGRAM("var @_X;", "_X := 1"), "a name starts with a letter");
}

TEST(stray_characters) {
    EXPECT(PROGRAM("var X;", "X := 1 @~~~ 2; X := @\1"), "character '~'", "U+0001");
    EXPECT(PROGRAM("", "(* é *) write('€'); @☃"), "U+2603");
}

TEST(signs_of_other_languages) {
    EXPECT(PROGRAM("procedure P; begin end;", "cobegin P @|| P coend"), "';' separates");
    EXPECT(PROGRAM("var X;", "if X = 1 then X := 2 @elseif X = 2 then X := 3 @elsif X = 3 then"),
           "'elseif' hint: write 'else if'", "'elsif'");
    EXPECT(PROGRAM("var X;", "if X = 1 then X := 2; @elif X = 2 then X := 3"), "'else if'");
    EXPECT(PROGRAM("", "if (1 @== 1) @&& (2 @!= 3 @% 2) @|| (1 @=> 0) then"), "write '='",
           "write 'and'", "write '<>'", "write 'mod'", "write 'or'", "write '>='");
    EXPECT(PROGRAM("", "{ a\nb } @/* c */ // d\n"), "(* like this *)");
    EXPECT(PROGRAM("var X;", "X @+= 1 @<< 2 @** 3; X := 1 @>> 2; X@++; X := @$FF"),
           "'inc(X, Amount)'", "write 'shl'", "for a power", "write 'shr'", "'inc(X)'",
           "in decimal");
    EXPECT(PROGRAM("type P = @^N; var A: P; C: char;", "A@^.Next := 1; C := @#13; C := @\"a\""),
           "no pointers", "no pointers", "'chr(13)'", "plain quotes");
}

TEST(text_after_the_end) {
    EXPECT_CLEAN(PROGRAM("", "") " (* the end *)\n");
    EXPECT(PROGRAM("", "") "\n@Sample output: 'x", "warning: the text after");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(letter_case_matters_only_in_strings),
        cmocka_unit_test(strings),
        cmocka_unit_test(comments),
        cmocka_unit_test(numbers),
        cmocka_unit_test(reals),
        cmocka_unit_test(pasted_characters_are_named),
        cmocka_unit_test(stray_characters),
        cmocka_unit_test(signs_of_other_languages),
        cmocka_unit_test(text_after_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
