/* The rules of channels and of the general select. */
#include "support.h"

#define CHANNELS "var X, K: integer; B: boolean := true; C, D: channel of integer;"
#define IN_MAIN(statements) PROGRAM(CHANNELS, statements)
#define IN_MONITOR(statements)                                                                     \
    PROGRAM(CHANNELS "monitor M; var V; procedure *P; begin " statements " end; begin end;", "")

static const char conflict[] = "type conflict", not_copied[] = "cannot be copied",
                  in_monitor[] = "no channels in monitors", blocks[] = "cannot block here",
                  misplaced[] = "select statement in illegal position";

TEST(declarations) {
    EXPECT_CLEAN(PROGRAM("var C: channel(0) of real; D: channel(2 * 4) of string[3];", ""));
    EXPECT(PROGRAM("var C: channel(@-1) of integer;", ""), "out of range");
    EXPECT(PROGRAM("var C: channel(@true) of integer;", ""), conflict);
    EXPECT(PROGRAM("var N; var C: channel(@N) of integer;", ""), "constant");
    EXPECT(PROGRAM("var C: channel of @channel of integer;", ""), not_copied);
    EXPECT(PROGRAM("var C: channel of @record S: semaphore end;", ""), not_copied);
}

TEST(the_new_words_are_not_reserved) {
    EXPECT_CLEAN(PROGRAM("type channel = 1..2; var pri, after, close, count, index: channel;",
                         "pri := 1; after := pri; count := 2; close := count; index := close"));
}

TEST(sending_and_receiving) {
    EXPECT_CLEAN(IN_MAIN("C ! 1; C ? X; for X in C do X := C.length; C.close"));
    EXPECT(IN_MAIN("C ! @B; C ? @B; for @B in C do"), conflict, conflict, conflict);
    EXPECT(IN_MAIN("@X ! 1; @X ? K; for K in @X do"), "a channel", "a channel", "a channel");
    EXPECT(IN_MAIN("for K := 1 to 2 do C ? @K"), "'K'");
    EXPECT(IN_MAIN("@C.length := 1"), "the length of a channel");
    EXPECT(IN_MAIN("X := C.@size"), "'C.length'");
}

TEST(channels_are_not_copied) {
    EXPECT(IN_MAIN("C := @D"), not_copied);
    EXPECT(IN_MAIN("B := C = @D"), not_copied);
    EXPECT(PROGRAM("type Link = channel of integer; procedure P(@L: Link); begin end;", ""),
           not_copied);
}

TEST(no_channels_in_monitors) {
    EXPECT(IN_MONITOR("@C ! 1; @C ? V; @C.close; V := @C.length; for V in @C do"), in_monitor,
           in_monitor, in_monitor, in_monitor, in_monitor);
    EXPECT(IN_MONITOR("select noguard: @C ? V end"), in_monitor);
    EXPECT(IN_MONITOR("@select noguard: delay(1) then end"), misplaced);
    EXPECT(PROGRAM("monitor M; var @C: channel of integer; begin end;", ""), in_monitor);
}

TEST(atomic_statements_refuse_channels) {
    EXPECT(IN_MAIN("atomic @C ! 1; atomic @C ? X; atomic @C.close; atomic @for X in C do"), blocks,
           blocks, blocks, blocks);
    EXPECT(IN_MAIN("when B do @C ! 1; when B do @C ? X; when B do @C.close"), blocks, blocks,
           blocks);
    EXPECT(IN_MAIN("atomic X := @C.length"), blocks);
    EXPECT(IN_MAIN("when @C.length > 0 do"), "may only read variables");
    EXPECT(IN_MAIN("atomic @select noguard: C ! 1 end"), blocks);
    EXPECT(IN_MAIN("atomic @select noguard: delay(1) then end"), blocks);
    EXPECT(PROGRAM(CHANNELS "procedure P; begin C ! 1 end;", "atomic @P"), blocks);
    EXPECT(PROGRAM(CHANNELS "function F; begin F := C.length end;", "atomic X := @F"), blocks);
}

TEST(atomic_statements_refuse_instances) {
    EXPECT(PROGRAM("monitor A[0:1]; procedure *P; begin atomic @A[0].P end; begin end;", ""),
           blocks);
    EXPECT(PROGRAM("monitor type M; begin end; procedure P; var X: M; begin end;", "atomic @P"),
           blocks);
    EXPECT(PROGRAM("synchroniser S; entry E; begin atomic write(@E.count) end;", ""), blocks);
}

TEST(where_a_select_may_stand) {
    EXPECT_CLEAN(IN_MAIN("pri select B: C ? X then select B: D ! X end; B: terminate end"));
    EXPECT(IN_MAIN("select B: delay(1) then @select B: C ! 1 end end"), misplaced);
    EXPECT(IN_MAIN("select B: C ! 1 else @select B: C ! 1 end end"), misplaced);
    EXPECT(IN_MAIN("@select B: accept E then end"), "select only in synchroniser");
    EXPECT_CLEAN(PROGRAM("synchroniser S; entry E; begin select noguard: accept E then after "
                         "select noguard: accept E then end end end;",
                         ""));
}

TEST(alternatives) {
    EXPECT(IN_MAIN("select @C ? X end"), "no guard");
    EXPECT(IN_MAIN("select for K := 1 to 2 do B: C ? @K end"), "'K'");
    EXPECT(IN_MAIN("select noguard: C ! 1 @else end"), "warning: else redundant");
    EXPECT_CLEAN(IN_MAIN("select noguard: C ? X; for K := 1 to X do noguard: D ! K else end"));
}

static bool has_options_in_frame(const char *source) {
    Program *program = compile(source);
    bool in_frame = program->selects[0].extent == ABSENT;
    program_free(program);
    return in_frame;
}

TEST(options_lie_in_the_frame_if_few_and_counted) {
    assert_true(has_options_in_frame(IN_MAIN("select for K := 1 to 64 do B: C ! K end")));
    assert_false(has_options_in_frame(IN_MAIN("select for K := 1 to 65 do B: C ! K end")));
    assert_false(has_options_in_frame(IN_MAIN("select for K := 1 to X do B: C ! K end")));
    assert_false(
        has_options_in_frame(IN_MAIN("select for K := -maxint to maxint do B: C ! K end")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(declarations),
        cmocka_unit_test(the_new_words_are_not_reserved),
        cmocka_unit_test(sending_and_receiving),
        cmocka_unit_test(channels_are_not_copied),
        cmocka_unit_test(no_channels_in_monitors),
        cmocka_unit_test(atomic_statements_refuse_channels),
        cmocka_unit_test(atomic_statements_refuse_instances),
        cmocka_unit_test(where_a_select_may_stand),
        cmocka_unit_test(alternatives),
        cmocka_unit_test(options_lie_in_the_frame_if_few_and_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
