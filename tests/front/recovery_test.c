/* One mistake gives one message, with a hint where there is one, and hides no other mistake. */
#include <stdlib.h>
#include <string.h>

#include "front/common/limits.h"
#include "support.h"

#define WITH_X(body) PROGRAM("var X; procedure P(A); begin end;", body)

TEST(independent_errors_come_in_order) {
    EXPECT("program T;\n"
           "var A, @A;\n"
           "procedure P; var B; begin B := @; @Lost := 1 end;\n"
           "begin\n"
           "  @Missing := 2;\n"
           "  while 1 < 2 @P;\n"
           "  @P(1)\n"
           "end.",
           "redeclared", "expected an expression", "undeclared", "undeclared", "expected 'do'",
           "wrong number");
}

TEST(an_undeclared_name_is_reported_once_in_each_routine) {
    EXPECT(PROGRAM("procedure P; begin @Z := Z + 1; if Z then Z[1].qwait end;", "@Z(1, 'a'); Z"),
           "undeclared", "undeclared");
}

TEST(broken_statements) {
    EXPECT(WITH_X("X := 1@\nP(X)@ X := 2"), "missing ';'", "missing ';'");
    EXPECT(WITH_X("X := 1 @X; X := (1 + 2@; P(1 @2)"), "expected ';'", "expected ')'",
           "expected ')'");
    EXPECT(WITH_X("if X @1 then X := 1 else X := 2"), "expected 'then'");
    EXPECT(WITH_X("if X = 1 then X := 1; @else X := 2"), "no ';' before 'else'");
    EXPECT(WITH_X("if X @:= 1 then"), "to compare, write '='");
    EXPECT(WITH_X("if X > 0 and X @< 9 then"), "put each in brackets");
    EXPECT(WITH_X("for X @= 1 to 2 do; X := 2 * @-1"), "expected ':='", "use brackets");
    EXPECT(WITH_X("for X := 1 @2 do P(X)"), "expected 'to'");
    EXPECT(WITH_X("X := 1; @var Y; Y := 2"), "before the 'begin'");
    EXPECT(WITH_X("@until X = 1; @coend"), "expected ';' or 'end'", "expected ';' or 'end'");
}

TEST(unbalanced_blocks) {
    EXPECT("program T; procedure P; begin if 1 = 1 then begin end;\n"
           "@procedure Q; begin end; begin P; Q end.",
           "the 'begin' on line 1 is still open");
    EXPECT("program T; begin begin end@.", "expected 'end'");
    EXPECT("program T; begin end@; writeln end.", "an 'end' too many");
    EXPECT("program T; begin end@", "'end.'");
    EXPECT("program T; var X; @X := 1 end.", "expected 'begin'");
    EXPECT("program T; procedure P; begin end; @end; begin P end.", "a declaration or 'begin'");
    EXPECT(WITH_X("repeat X := 1 @end; X := 2"), "'until' or 'forever'");
    EXPECT(WITH_X("cobegin P(1); P(2) @end; X := 2"), "expected 'coend'");
    EXPECT("program T; begin repeat writeln @end.", "'until' or 'forever'");
}

TEST(blocks_in_doubt) {
    EXPECT("program T; var S; monitor M; procedure *P; begin end; @end;\n"
           "procedure Q; begin wait(S); M.P; @Lost end; begin cobegin Q coend end.",
           "a declaration or 'begin'", "undeclared");
    EXPECT("program T; var I; procedure P; begin if I = 1 then begin end;\n"
           "begin for I := 1 to 2 do P end@.",
           "expected 'end'");
    EXPECT("program T; @M; var *V; condition C; begin C.qsignal end; begin end.",
           "a declaration or 'begin'");
    EXPECT("program T; procedure P; begin\n@procedure Q; begin end; begin @Q(1) end.",
           "expected 'end'", "wrong number");
}

TEST(broken_declarations) {
    EXPECT(PROGRAM("var A @B, C;", "A := B + C"), "expected ';'");
    EXPECT(PROGRAM("var A@\nprocedure P@\nbegin end@\n", "A := 1; P"), "missing ';'", "missing ';'",
           "missing ';'");
    EXPECT(PROGRAM("var A[5@], B[1:2, 1:2];", "A[1] := B[1, 1]"), "'A[1:5]'");
    EXPECT(PROGRAM("var A[5@]; B[1:2, 1:2];", "A[1] := B[1, 1]"), "'A[1:5]'");
    EXPECT(PROGRAM("var A @= 1; const N @:= 2;", "A := N"), "expected ':='", "expected '='");
    EXPECT(PROGRAM("var N, @Queue[1:2];", "Queue[1] := Queue[N]"), "reserved word");
    EXPECT(PROGRAM("var X, @@%, Y;", ""), "no '%'", "expected a name");
    EXPECT(PROGRAM("procedure @Signal(A); begin end;", "Signal(1)"), "reserved word");
    EXPECT(PROGRAM("procedure P(A@[1:2]); begin A[1] := 0 end;", "P(1)"), "array of integer");
    EXPECT(PROGRAM("procedure P(A: real@, var B); begin B := round(A) end;", ""), "';' separates");
    EXPECT(PROGRAM("monitor M signal @soon; condition @*C; begin end;", ""), "'urgent'", "starred");
    EXPECT("@var X; begin X := 1 end.", "'program Name;'");
}

TEST(broken_types_and_cases) {
    EXPECT(PROGRAM("var X @integer;", "X := 1"), "a type follows ':'");
    EXPECT(PROGRAM("type R = record @end; var A: R;", "A.X := 1"), "at least one field");
    EXPECT(PROGRAM("type R = record X@; Y end; var A: R;", "A.X := 1"), "a field has a type");
    EXPECT(PROGRAM("type R = record X: real; @var A: R;", "A.X := 1"),
           "'record' on line 1 is still");
    EXPECT(PROGRAM("type R = record X: real@\n) end;", ""), "missing ';'");
    EXPECT(PROGRAM("var A: array [1..3] @integer;", "A[1] := 1"), "expected 'of'");
    EXPECT(PROGRAM("function F(N): string; begin F := '' end;", "write(F(1)@[1])"),
           "to a variable first");
    EXPECT(WITH_X("case X @1: X := 2; 2: X := 3 end"), "expected 'of'");
    EXPECT(WITH_X("case X of 1: X := 2; @X := 3; 2: X := 4 end"), "several need 'begin'");
    EXPECT(WITH_X("case X of 1: X := 2@\n2: X := 4 end"), "missing ';' between the arms");
}

TEST(misspelt_names) {
    EXPECT(PROGRAM("var Counter, Count;", "@Cuonter := 1"), "did you mean 'Counter'?");
    EXPECT(PROGRAM("", "@writln('a')"), "did you mean 'writeln'?");
    EXPECT(PROGRAM("monitor M; procedure *Insert; begin end; begin end;", "M.@Insrt; @Insert"),
           "did you mean 'Insert'?", "did you mean 'M.Insert'?");
    EXPECT(PROGRAM("monitor M; condition C; begin C.@qsignl end;", ""), "did you mean 'qsignal'?");
}

TEST(misspelt_keywords) {
    EXPECT("@progam T; var X; @procedur P; @begn X := 1 end; begin P end.", "'program'?",
           "'procedure'?", "'begin'?");
    EXPECT(WITH_X("@whlie X > 0 do if X = 1 @thn X := 0 @esle X := 1"), "'while'?", "'then'?",
           "'else'?");
    EXPECT(WITH_X("repeat X := 1 @untill X = 1; cobegin P(1) @coned"), "'until'?", "'coend'?");
}

TEST(pascal_habits) {
    EXPECT(PROGRAM("var A[1@..5];", "A[1] := 0"), "'A[1:5]'");
    EXPECT("program T@(input, output); begin end.", "'program T;'");
    EXPECT(WITH_X("writeln@(); X := random@(6)"), "empty brackets", "'random mod N'");
    EXPECT(WITH_X("if X @in [1, 2] then X := @[1]; X := (1@, 2)"), "no 'in'", "no sets",
           "no lists");
    EXPECT(WITH_X("for @var I := 1 to 2 do P(I)"), "cannot declare");
    EXPECT(WITH_X("case X of 1: P(1); @otherwise P(2) end"), "write 'else'");
    EXPECT(PROGRAM("var R: record X: real end;", "@with R do X := 1"), "'R.Field'");
    EXPECT(
        PROGRAM("const N@: integer = 1; var S: @set of char; A: @packed array [1..2] of char;", ""),
        "takes its type", "array of boolean", "no 'packed'");
    EXPECT(PROGRAM("procedure P(@const S: string); begin end;", "P('a')"), "no 'const'");
    EXPECT(PROGRAM("var N: @longint; function F; begin @Result := 1 end;", "N := F"), "64 bits",
           "'exit(Value)'");
    EXPECT(PROGRAM("function F; begin @return 1 + 2 end;", ""), "'exit(Result)'");
}

TEST(pascal_fc_and_baci_habits) {
    EXPECT(PROGRAM("@process P; begin end; process type Q(I); begin end;", "cobegin P; Q(1) coend"),
           "declare a 'procedure'");
    EXPECT(PROGRAM("monitor M; @export P; procedure P; begin end; begin end;", "M.P"),
           "'procedure *P'");
    EXPECT(PROGRAM("monitor M; procedure Take; begin end; begin end;", "@Take"),
           "declare it as '*Take' on line 1, and call it as 'M.Take'");
    EXPECT(PROGRAM("var S: semaphore;", "@initial(S, 1)"), "'var S: semaphore := 1;'");
    EXPECT(PROGRAM("monitor M; var C: @condition; begin C.qwait end;", ""), "'condition C;'");
    EXPECT(PROGRAM("monitor M; condition C; begin @waitc(C); @signalc(C) end;", ""), "'C.qwait'",
           "'C.qsignal'");
    EXPECT(
        PROGRAM(
            "synchroniser S; entry E; begin select @accept E @do; @or noguard: terminate end end;",
            ""),
        "'noguard:'", "'accept E then", "';' between");
    EXPECT(
        PROGRAM("synchroniser S; entry E; var N; begin N := 1; select @when N = 0 => accept E then;"
                "when (N > 0) => accept E then end end;",
                ""),
        "'Guard: accept E then");
    EXPECT("program P; var S; begin @P(S); @V(S) end.", "'wait(S)'", "'signal(S)'");
    EXPECT(PROGRAM("", "while @activeinsystem do"), "'while activeinsystem > 1 do'");
}

TEST(a_habit_is_told_once) {
    EXPECT("program T; @/* one */ /* two */\n"
           "var X: @int; /* three */\n"
           "procedure P; var Y: int; begin Y := 1 end;\n"
           "begin X := 7 @% 2 % 2; /* four */ @Lost end.",
           "(* like this *); likewise on lines 2, 4", "; likewise on line 3", "write 'mod'",
           "undeclared");
    char *source = expand((Pattern){"program T; @", "/*\n", "", "", "begin @Lost end."}, 100000);
    EXPECT(source, "likewise on lines 2, 3, 4, 5, 6, 7, 8 and more", "undeclared");
    free(source);
}

static void assert_capped(Pattern pattern, int limit, const char *note) {
    for (int extra = 0; extra <= 50; extra += 50) {
        char *source = expand(pattern, limit + extra);
        Compilation compilation = compile_bytes(source, strlen(source), &default_options);
        assert_int_equal(compilation.diagnostic_count, limit + (extra > 0));
        const char *last = compilation.diagnostics[compilation.diagnostic_count - 1].message;
        assert_int_equal(strstr(last, note) != NULL, extra > 0);
        discard(&compilation);
        free(source);
    }
}

TEST(messages_are_capped) {
    assert_capped((Pattern){"program T; begin ", "X#;\n", "", "", "end."}, MAX_ERRORS,
                  "too many errors");
    assert_capped((Pattern){"program T; ", "function F#; begin end;\n", "", "", "begin end."},
                  MAX_WARNINGS, "too many warnings");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(independent_errors_come_in_order),
        cmocka_unit_test(an_undeclared_name_is_reported_once_in_each_routine),
        cmocka_unit_test(broken_statements),
        cmocka_unit_test(unbalanced_blocks),
        cmocka_unit_test(blocks_in_doubt),
        cmocka_unit_test(broken_declarations),
        cmocka_unit_test(broken_types_and_cases),
        cmocka_unit_test(misspelt_names),
        cmocka_unit_test(misspelt_keywords),
        cmocka_unit_test(pascal_habits),
        cmocka_unit_test(pascal_fc_and_baci_habits),
        cmocka_unit_test(a_habit_is_told_once),
        cmocka_unit_test(messages_are_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
