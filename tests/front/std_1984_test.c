/* What --std 1984 takes away and brings back. */
#include <stdlib.h>

#include "base/arena.h"
#include "front/common/limits.h"
#include "support.h"

#define EXPECT_1984(marked, ...) EXPECT_WITH(&options_1984, marked, __VA_ARGS__)

static const char added[] = "not in the 1984 language";

TEST(additions_are_rejected) {
    EXPECT_1984(PROGRAM("", "@assert(@not odd(@workers + @clock + @me)); @delay(1); @stopme"),
                added, added, added, added, added, added, added);
    EXPECT_1984(PROGRAM("@event E; var I; procedure P; begin E.sync end;",
                        "cobegin @enroll E; @for I := 1 to 2 do P @priority 2 coend"),
                added, added, added, added);
    EXPECT_1984(
        PROGRAM("monitor M @signal wait; procedure P; begin @await 1 = 1 end; begin end;", ""),
        added, added);
    EXPECT_1984(PROGRAM("synchroniser S; entry E;"
                        "begin select noguard: @terminate; noguard: @delay(1) then end end;"
                        "procedure P; begin @select S.E else end end;",
                        ""),
                added, added, added);
    EXPECT_1984(PROGRAM("procedure P; begin @cobegin coend end;", ""),
                "concurrency only in main program");
}

#define SERVER(statements) "synchroniser S; var K; entry E; begin " statements " end;"

TEST(instances_and_channels_are_rejected) {
    static const char *const sources[] = {
        PROGRAM("monitor M[@0:1]; begin end;", ""),
        PROGRAM("monitor @type M; begin end;", ""),
        PROGRAM("synchroniser S[@0:1]; entry E; begin end;", ""),
        PROGRAM("synchroniser S; entry E[@0:1]; begin end;", ""),
        PROGRAM("var C@: channel of integer;", ""),
        PROGRAM(SERVER("K := E.@count"), ""),
        PROGRAM(SERVER("@pri select noguard: accept E then end"), ""),
        PROGRAM(SERVER("select noguard: accept E then @after K := 1 end"), ""),
        PROGRAM(SERVER("select @for K := 1 to 2 do noguard: accept E then end"), ""),
        PROGRAM(SERVER("") "procedure P; begin S.E @priority 2 end;", ""),
    };
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++)
        EXPECT_1984(sources[i], added);
    EXPECT_1984(PROGRAM("var X;", "@X @! 1; @X @? X; for X @in @X do"), "a channel", added,
                "a channel", added, added, "a channel");
}

TEST(types_and_their_operations_are_rejected) {
    static const char *const sources[] = {
        PROGRAM("@type T = 1..2;", ""),
        PROGRAM("@uses Queues;", ""),
        PROGRAM("var X @:= 1;", ""),
        PROGRAM("var A[1:2, @1:2];", ""),
        PROGRAM("const N = 1 @+ 1;", ""),
        PROGRAM("const N = (@1);", ""),
        PROGRAM("const S = @'a';", ""),
        PROGRAM("procedure P(A@; B); begin end;", ""),
        PROGRAM("procedure P(A@: integer); begin end;", ""),
        PROGRAM("function F@: integer; begin F := 1 end;", ""),
        PROGRAM("var X, Y@: real;", ""),
        PROGRAM("var A[1:2], B[1:2];", "A := @B"),
        PROGRAM("var A[1:2], B[1:2];", "if A = @B then"),
        PROGRAM("", "write(@1.5)"),
        PROGRAM("", "write(1@:2)"),
        PROGRAM("", "write(1 @and 2)"),
        PROGRAM("", "write(1 @div 2)"),
        PROGRAM("", "write(1 @xor 2)"),
        PROGRAM("", "write(1 @shl 2)"),
        PROGRAM("", "write(odd(1) @and then odd(2))"),
        PROGRAM("", "write(odd(1) @or else odd(2))"),
        PROGRAM("", "write(@true)"),
        PROGRAM("", "write(@abs(1))"),
        PROGRAM("", "write((@'a'))"),
        PROGRAM("", "@case 1 of 1: end"),
        PROGRAM("", "repeat @break forever"),
        PROGRAM("", "@exit"),
        PROGRAM("", "@{ }"),
        PROGRAM("", "@//\n"),
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        EXPECT_1984(sources[i], added);
    EXPECT_1984(PROGRAM("procedure P(N); var A[1:@N]; begin end;", ""), "not a constant");
}

TEST(what_is_always_allowed) {
    EXPECT_1984(PROGRAM("var A_1, Clock; const N = 1;",
                        "readln; cobegin coend; Clock := Clock + N; write(odd(1) or odd(2))"),
                NULL);
}

TEST(eight_characters_count) {
    EXPECT_1984(PROGRAM("var Consumer1, @Consumer2;", ""), "redeclared");
    EXPECT_1984(PROGRAM("var Consume1, Consume2, Producers; procedur P; begin end;",
                        "Producer := activein; stopconcurrent"),
                NULL);
    EXPECT_1984(PROGRAM("var X, @Functional;", ""), "reserved word");
    EXPECT_CLEAN(PROGRAM("var Consumer1, Consumer2, Conditions;", ""));
}

TEST(writes_are_split) {
    expect_code_with(&options_1984, PROGRAM("", "write('a', 'b'); (*$S+*) write('a', 'b')"), "T",
                     "WRITE WRITE WRITE RETURN");
}

TEST(the_main_program_may_not_synchronise) {
    Program *program = compile_with(
        &options_1984, PROGRAM("var S; monitor M; condition C;"
                               "procedure *P; begin C.qwait; C.qsignal; write(C.qlength) end;"
                               "begin end; procedure Q; begin wait(S); signal(S) end;",
                               ""));
    assert_code(program, "P", "NOT_MAIN QWAIT NOT_MAIN QSIGNAL NOT_MAIN QLENGTH WRITE RETURN");
    assert_code(program, "Q", "ADDRESS NOT_MAIN WAIT ADDRESS NOT_MAIN SIGNAL RETURN");
    program_free(program);
}

TEST(waiting_without_saving_is_warned_of) {
    EXPECT_1984(PROGRAM("monitor M; var V; condition C; procedure *P; begin @C.qwait end;"
                        "procedure *Q; begin save(V); C.qsignal; restore end; begin end;",
                        ""),
                "warning: monitor variables not invariant");
}

static void expect_old_limit(Pattern pattern, int limit, const char *phrase) {
    expect_limit(&options_1984, pattern, limit, phrase);
    char *source = expand(pattern, 10 * limit);
    program_free(compile(source));
    free(source);
}

TEST(old_limits) {
    expect_old_limit(
        (Pattern){"program T; procedure P; begin end; begin cobegin ", "P;", "", "", "coend end."},
        STD_MAX_PROCESSES, "too many concurrent processes");
    expect_old_limit((Pattern){"program T;", "monitor M#; begin end;", "", "", "begin end."},
                     STD_MAX_MONITORS, "too many monitor declarations");
    expect_old_limit((Pattern){"program T; monitor M; condition A[1:5]; begin end; monitor N;",
                               "condition C#;", "", "", "begin end; begin end."},
                     STD_MAX_CONDITIONS - 5, "too many condition variables");
    expect_old_limit((Pattern){"program T; synchroniser R; entry E; begin end; synchroniser S;",
                               "entry E#;", "", "", "begin end; begin end."},
                     STD_MAX_ENTRIES - 1, "too many entry points");
    expect_old_limit((Pattern){"program T; synchroniser S; entry E; begin select ",
                               "noguard: accept E then;", "", "", "end end; begin end."},
                     STD_MAX_GUARDS, "too many guard conditions");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(additions_are_rejected),
        cmocka_unit_test(instances_and_channels_are_rejected),
        cmocka_unit_test(types_and_their_operations_are_rejected),
        cmocka_unit_test(what_is_always_allowed),
        cmocka_unit_test(eight_characters_count),
        cmocka_unit_test(writes_are_split),
        cmocka_unit_test(the_main_program_may_not_synchronise),
        cmocka_unit_test(waiting_without_saving_is_warned_of),
        cmocka_unit_test(old_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
