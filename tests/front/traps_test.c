/* Warnings of code that is valid but does not do what it seems to, and silence about its kin. */
#include "support.h"

#define LOST "warning: lost assignment"
#define BY_VALUE "warning: semaphore passed by value"
#define ROLLS "warning: nested call can roll back"

/* P is called with two variables. */
#define CALLED(routines) PROGRAM("var A, B; " routines, "A := 1; B := 2; P(A, B)")
#define SERVED(entry, accept)                                                                      \
    PROGRAM("synchroniser S; entry " entry "; begin repeat accept " accept " forever end; "        \
            "procedure P; var V; begin V := 1; S.E(V) end;",                                       \
            "cobegin S; P coend")

TEST(lost_assignments) {
    EXPECT(CALLED("procedure P(var X, Y); var T; begin T := X; X := Y; @Y := T end;"),
           "'Y' is a copy, so 'B', which line 1 passes, does not change hint: each 'var' covers "
           "only one name: write 'var Y'");
    EXPECT(CALLED("procedure P(X, Y); begin @X := X + Y end;"), "hint: write 'var X'");
    EXPECT(CALLED("procedure P(var X, Y); begin read(X, @Y) end;"), LOST);
    EXPECT(CALLED("procedure P(var X, Y); begin if X > 0 then @Y := 1 else Y := 2 end;"), LOST);
    EXPECT(
        CALLED(
            "procedure P(var X, Y); begin while X > 0 do begin X := X - 1; @Y := Y + 1 end end;"),
        LOST);
    EXPECT(
        CALLED(
            "procedure P(var X, Y); begin repeat read(X); if X > Y then @Y := X until X = 0 end;"),
        LOST);
    EXPECT(CALLED("procedure P(var X, Y); procedure Q; begin @Y := X end; begin Q end;"), LOST);
    EXPECT(CALLED("procedure R(var Z); begin Z := Z + 1 end; procedure Q(var Z); begin R(Z) end; "
                  "procedure P(var X, Y); begin Q(X); Q(@Y) end;"),
           LOST);
    EXPECT(SERVED("E(X)", "E(Y) then begin write(Y); @Y := 5 end"),
           "'var X' on line 1, and in each accept");
}

TEST(a_copy_may_be_a_working_variable) {
    EXPECT_CLEAN(CALLED("procedure P(var X, Y); begin while Y > 0 do Y := Y - 1 end;"));
    EXPECT_CLEAN(CALLED("procedure P(var X, Y); begin repeat X := X + Y; Y := 2 until X > 9 end;"));
    EXPECT_CLEAN(CALLED("procedure P(var X, Y); begin if Y < 0 then Y := -Y; X := Y end;"));
    EXPECT_CLEAN(CALLED("procedure P(var X, Y); begin for Y := 1 to 3 do X := X + 1 end;"));
    EXPECT_CLEAN(
        CALLED("procedure P(var X, Y); procedure Q; begin X := Y end; begin Y := 1; Q end;"));
    EXPECT_CLEAN(CALLED("function F(N); begin write(N); F := N + 1 end; procedure P(var X, Y); "
                        "begin repeat Y := F(Y) forever end;"));
    EXPECT_CLEAN(CALLED("procedure Q(var Z); begin while Z > 0 do Z := Z / 10 end; procedure P(var "
                        "X, Y); begin Q(Y) end;"));
    EXPECT_CLEAN(
        PROGRAM("var I; procedure P(N); begin N := 0 end;", "for I := 1 to 2 do P(I); P(3)"));
    EXPECT_CLEAN(CALLED("procedure P(var X, Y); begin (*$W-*) Y := X (*$W+*) end;"));
    EXPECT_CLEAN(SERVED("E(var X)", "E(var Y) then Y := 5"));
}

#define LOCKED(routines) PROGRAM("var Lock; " routines, "Lock := 1; cobegin P(Lock); P(Lock) coend")
#define TAKE "procedure Take(var S); begin wait(S) end; "

TEST(semaphores_passed_by_value) {
    EXPECT(LOCKED("procedure P(@S); begin wait(S); signal(S) end;"), BY_VALUE);
    EXPECT(LOCKED("procedure P(@S); begin S := 0; signal(S) end;"), "hint: write 'var S'");
    EXPECT(LOCKED("procedure P(@S); procedure Q; begin wait(S) end; begin Q end;"), BY_VALUE);
    EXPECT(LOCKED(TAKE "procedure Q(var S); begin Take(S) end; procedure P(@S); begin Q(S) end;"),
           BY_VALUE);
    EXPECT(LOCKED("procedure Q(@S); begin wait(S) end; procedure P(var S); begin Q(S) end;"),
           BY_VALUE);
    EXPECT(LOCKED("procedure Q(@S); begin wait(S) end; procedure P(@S); begin Q(S) end;"), BY_VALUE,
           BY_VALUE);
    EXPECT(LOCKED(TAKE "procedure P(@S); begin signal(Lock); cobegin Take(S) coend end;"),
           BY_VALUE);
    EXPECT(SERVED("E(X)", "E(@Y) then signal(Y)"), "'var X' on line 1, and in each accept");
}

TEST(semaphores_that_are_shared) {
    EXPECT_CLEAN(LOCKED(TAKE "procedure P(var S); begin Take(S) end;"));
    EXPECT_CLEAN(LOCKED("procedure P(N); begin wait(Lock); write(N) end;"));
    EXPECT_CLEAN(
        LOCKED(TAKE "procedure P(Seats); begin cobegin Take(Seats); Take(Seats) coend end;"));
    EXPECT_CLEAN(LOCKED(
        "procedure P(Seats); procedure Q; begin wait(Seats) end; begin cobegin Q; Q coend end;"));
    EXPECT_CLEAN("(*$W-*)" LOCKED("procedure P(S); begin wait(S) end;"));
    EXPECT_CLEAN(SERVED("E(var X)", "E(var Y) then signal(Y)"));
}

#define LOG "monitor Log; procedure *Note; begin end; begin end; "
#define BANK(pay, add)                                                                             \
    "monitor Bank; var V; procedure *Pay; begin " pay " end; "                                     \
    "procedure *Add; begin " add " end; begin V := 0 end; "
#define CLIENTS                                                                                    \
    "var I; procedure Payer; begin Bank.Pay end; procedure Adder; begin Bank.Add end; "            \
    "procedure Noter; begin Log.Note end; procedure Both; begin Payer; Adder end;"
#define ALL "cobegin Payer; Adder; Noter coend"
#define PLAIN(mark) PROGRAM(LOG BANK(mark "Log.Note", "V := 1") CLIENTS, ALL)

TEST(backups_that_roll_back) {
    EXPECT(PLAIN("@"),
           "may change 'Bank.V' on line 1, and the backup undoes that hint: write (*$B-*), use "
           "--nested-backup off or --nested keep, or make this call outside 'Bank'");
    EXPECT_WITH(&(FrontOptions){.backup = BACKUP_ON}, "(*$B-*)" PLAIN("@"), ROLLS);
    EXPECT(PROGRAM(LOG "procedure Via; begin Log.Note end; " BANK("@Via", "V := 1") CLIENTS, ALL),
           ROLLS);
    EXPECT(PROGRAM(LOG "procedure Set(var X); begin X := 1 end; " BANK("@Log.Note", "Set(V)")
                       CLIENTS,
                   ALL),
           ROLLS);
    EXPECT(PROGRAM(LOG "monitor Desk; procedure *Pass; begin Log.Note end; begin end; " BANK(
                       "@Desk.Pass", "V := 1") CLIENTS,
                   ALL),
           ROLLS);
    EXPECT(PROGRAM(LOG BANK("V := 1; @Log.Note", "") CLIENTS,
                   "cobegin for I := 1 to 2 do Payer; Noter coend"),
           ROLLS);
    EXPECT(PROGRAM("monitor Log signal wait; condition C; procedure *Note; begin C.qsignal end; "
                   "procedure *Rest; begin C.qwait end; begin end; " BANK(
                       "@Log.Note", "Log.Rest; V := 1") CLIENTS,
                   "cobegin Payer; Adder coend"),
           ROLLS);
}

TEST(backups_that_cannot) {
    EXPECT_CLEAN("(*$B-*)" PLAIN(""));
    EXPECT_CLEAN("(*$W-*)" PLAIN(""));
    EXPECT_WITH(&(FrontOptions){.backup = BACKUP_OFF}, PLAIN(""), NULL);
    EXPECT_WITH(&(FrontOptions){.nested = NESTED_KEEP}, PLAIN(""), NULL);
    EXPECT_WITH(&(FrontOptions){.nested = NESTED_GLOBAL}, PLAIN(""), NULL);
    /* Nobody else writes. */
    EXPECT_CLEAN(PROGRAM(LOG BANK("V := 1; Log.Note", "write(V)") CLIENTS, ALL));
    EXPECT_CLEAN(PROGRAM(LOG BANK("Log.Note", "V := 1") CLIENTS,
                         "Adder; cobegin Payer; Payer; Noter coend"));
    EXPECT_CLEAN(PROGRAM(
        LOG "procedure Show(var X); begin write(X) end; " BANK("Log.Note", "Show(V)") CLIENTS,
        ALL));
    /* Nobody else can have Log. */
    EXPECT_CLEAN(
        PROGRAM(LOG BANK("Log.Note", "V := 1") CLIENTS, "Noter; cobegin Both; Both coend"));
    EXPECT_CLEAN(PROGRAM(LOG BANK("Log.Note", "V := 1") CLIENTS
                         "procedure Solo; begin Payer; Noter end;",
                         "cobegin Solo; Adder coend"));
    EXPECT_CLEAN(
        PROGRAM(LOG BANK("Log.Note", "V := 1") CLIENTS, "Payer; cobegin Adder; Noter coend"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lost_assignments),
        cmocka_unit_test(a_copy_may_be_a_working_variable),
        cmocka_unit_test(semaphores_passed_by_value),
        cmocka_unit_test(semaphores_that_are_shared),
        cmocka_unit_test(backups_that_roll_back),
        cmocka_unit_test(backups_that_cannot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
