/* Each rule of the language: its phrase, its position, and the nearest thing that is allowed. */
#include "support.h"

#define IN_MONITOR(statements)                                                                     \
    PROGRAM("var G; monitor M; var V, A[1:2]; condition C, D[1:2];"                                \
            "procedure *P(X); begin " statements " end; begin V := 0; A[1] := 0 end;",             \
            "G := 0")
#define MONITOR                                                                                    \
    "monitor M; const *K = 2; var V, *S; condition C; procedure Q; begin end;"                     \
    "procedure *P; begin end; begin S := 1 end;"
#define IN_SERVER(statements)                                                                      \
    PROGRAM("synchroniser S; entry E, F(var X); procedure Q; begin end; begin " statements         \
            " end;",                                                                               \
            "")
#define SERVER "synchroniser S; entry E; procedure Q; begin end; begin accept E then end;"
#define IN_CLIENT(statements) PROGRAM(SERVER "procedure P; begin " statements " end;", "")

TEST(names) {
    EXPECT(PROGRAM("", "@X := 1"), "'X' is undeclared");
    EXPECT(PROGRAM("procedure P; begin @Q end; procedure Q; begin end;", ""), "declared later");
    EXPECT(PROGRAM("var X, @x;", ""), "'x' is redeclared");
    EXPECT(PROGRAM("procedure P(A); var @A; begin end;", ""), "redeclared");
    EXPECT_CLEAN(PROGRAM("var T, X; procedure P(P); var X; begin end;", ""));
    EXPECT_CLEAN(PROGRAM("var X; const N = 1; var Y; procedure P; begin end; const K = -N;", ""));
}

TEST(constants_and_bounds) {
    EXPECT(PROGRAM("var A[@2:1];", "A[1] := 0"), "invalid subrange");
    EXPECT_CLEAN(PROGRAM("const N = 2; var A[0:N - 1];", "A[0] := 1"));
    EXPECT(PROGRAM("var X; const N = @X;", "X := N"), "not a constant");
    EXPECT(PROGRAM("const N = @N;", ""), "undeclared");
    EXPECT_CLEAN(PROGRAM(MONITOR "var A[-M.K:+M.K], B[1:1];", ""));
}

TEST(types) {
    EXPECT(PROGRAM("var X;", "X := 1 @< 2"), "type conflict");
    EXPECT(PROGRAM("", "if @1 then; while @2 do; repeat until @3; assert(@4)"), "type conflict",
           "type conflict", "type conflict", "type conflict");
    EXPECT(PROGRAM("var A[1:2];", "A[@odd(1)] := 1"), "type conflict");
    EXPECT(PROGRAM("", "write((1 < 2) @+ 1, 1 @and true, (1 < 2) @= 1, not @'a', -@odd(1))"),
           "needs two numbers", "needs two Booleans", "cannot compare", "'not'", "a sign");
    EXPECT(PROGRAM("var X;", "X := @'ab'"), "must be an integer, and this is a string");
    EXPECT(PROGRAM("var A[1:2], X;", "X := @A; A := @1; X := @A(1)"), "needs a subscript",
           "needs a subscript", "square brackets");
    EXPECT(PROGRAM("var X;", "@X[1] := 1"), "unexpected subscript");
    EXPECT(PROGRAM("var X;", "X.@Y := 1"), "has no '.Y'");
    EXPECT_CLEAN(PROGRAM("", "write(1 < 2, (1 < 2) = odd(3), not not odd(1))"));
    EXPECT_CLEAN(IN_MONITOR("if C.queue and (C.queue = 1) then V := D[1].queue + C.qlength"));
}

TEST(calls) {
    EXPECT(PROGRAM("procedure P(A); begin end;", "@P; @P(1, 2); @delay"),
           "wrong number of parameters", "takes 1, not 2", "wrong number of parameters");
    EXPECT(PROGRAM("function F; begin F := 1 end;", "@F; @F := 2; @clock"), "not a procedure",
           "cannot alter", "not a procedure");
    EXPECT(PROGRAM("var X; procedure P; begin end;", "X := @P; X := @stopme; @X"), "has no value",
           "has no value", "not a procedure");
    EXPECT(PROGRAM("const N = 1; var X; procedure P(var A); begin end;", "P(@1); P((@X)); P(@N)"),
           "needs a variable", "needs a variable", "cannot alter 'N'");
    EXPECT_CLEAN(PROGRAM("function F; procedure Q; begin F := 1 end; begin Q end;", "write(F)"));
}

TEST(forward_declarations) {
    EXPECT(PROGRAM("procedure @P; forward;", "P"), "missing routine");
    EXPECT(PROGRAM("procedure @P; forward; procedure Q; procedure P; begin end; begin end;", ""),
           "missing routine");
    EXPECT(PROGRAM("procedure P(A); forward; procedure P(var @A); begin end;", ""),
           "disagrees with earlier list");
    EXPECT(PROGRAM("procedure P(A); forward; procedure @P; begin end;", "P"),
           "disagrees with earlier list");
    EXPECT(PROGRAM("procedure P; forward; function @P; begin P := 1 end;", ""), "redeclared");
    EXPECT_CLEAN(PROGRAM("procedure P(A); forward; procedure P(B); begin write(B) end;", "P(1)"));
}

TEST(what_may_be_written) {
    EXPECT(PROGRAM("const N = 1;", "@N := 2; read(@N); wait(@1); signal(@N)"), "cannot alter",
           "cannot read", "cannot read", "cannot read");
    EXPECT(PROGRAM("var I; procedure P(var A); begin end;",
                   "for I := 1 to 2 do begin @I := 1; read(@I); P(@I); wait(@I);"
                   "for @I := 1 to 2 do end; I := 3"),
           "cannot alter", "cannot alter", "cannot alter", "cannot alter", "cannot alter");
    EXPECT(PROGRAM("var I; procedure P; begin for @I := 1 to 2 do end;", ""),
           "declared at wrong level");
    EXPECT(PROGRAM("procedure P(var I); begin for @I := 1 to 2 do end;", ""), "plain variable");
    EXPECT(IN_MONITOR("@G := 1; read(@G); for @G := 1 to 2 do"), "cannot alter", "cannot alter",
           "cannot alter");
    EXPECT(PROGRAM(MONITOR, "@M.S := 1; signal(@M.S)"), "cannot alter", "cannot alter");
    EXPECT_CLEAN(IN_MONITOR("for X := G to 2 do M.V := X"));
}

TEST(cobegin) {
    EXPECT(PROGRAM(MONITOR SERVER "var X; function F; begin F := 1 end;",
                   "cobegin @M.P; @F; @S.E; @X := 1; @writeln; @delay(1) coend"),
           "only procedure calls allowed", "only procedure calls allowed",
           "only procedure calls allowed", "only procedure calls allowed",
           "only procedure calls allowed", "only procedure calls allowed");
    EXPECT(PROGRAM(SERVER, "@S"), "synchroniser call only in cobegin");
    EXPECT(IN_MONITOR("@cobegin coend"), "cannot stand in a monitor");
    EXPECT(IN_SERVER("@cobegin coend"), "cannot stand in a synchroniser");
    EXPECT(
        PROGRAM(SERVER, "cobegin S priority @0; S priority 1; S priority 16; S priority @17 coend"),
        "out of range", "out of range");
    EXPECT_CLEAN(IN_CLIENT("cobegin ; S; ; P; coend"));
}

TEST(monitors) {
    EXPECT(PROGRAM("procedure P; monitor @M; begin end; begin end;", ""),
           "monitors in main block only");
    EXPECT(PROGRAM("var *@X; procedure *@P; begin end;", ""),
           "starred identifiers only in monitors", "starred identifiers only in monitors");
    EXPECT(PROGRAM("monitor M; procedure P; const *@K = 1; begin end; begin end;", ""),
           "starred identifiers only in monitors");
    EXPECT(PROGRAM(MONITOR, "write(M.@V); M.@Q; M.@C.qsignal"),
           "only starred identifiers accessible", "only starred identifiers accessible",
           "only starred identifiers accessible");
    EXPECT(PROGRAM("condition @C, D;", "C.qwait"), "condition variables only in monitors");
    EXPECT(IN_MONITOR("@wait(V); @signal(C)"), "no semaphores in monitors",
           "no semaphores in monitors");
}

TEST(conditions) {
    static const char misuse[] = "incorrect condition variable usage";
    EXPECT(IN_MONITOR("@C := 1; V := @C; @C; C.@wait; C.@queue; V := C.@qwait; V.@qsignal"), misuse,
           misuse, misuse, misuse, misuse, misuse, misuse);
    EXPECT(IN_MONITOR("@D.qwait; @C[1].qwait; @C.qpwait; @C.qwait(1)"), "needs a subscript",
           "unexpected subscript", "wrong number of parameters", "wrong number of parameters");
    EXPECT(IN_MONITOR("C.@qsignalall"), "signal continue");
    EXPECT_WITH(&(FrontOptions){.signal = SIGNAL_CONTINUE},
                IN_MONITOR("C.qsignalall; M.D[1].qsignalall"), NULL);
}

TEST(save_and_restore) {
    static const char foreign[] = "only current monitor variables may be saved";
    EXPECT(IN_MONITOR("save(@G, @X, @C, @1, V, A, A[X]); restore"), foreign, foreign, foreign,
           foreign);
    EXPECT(PROGRAM("var X;", "@save(X); @restore"), "save/restore only in monitor",
           "save/restore only in monitor");
    EXPECT(PROGRAM("monitor M; begin @restore end;", ""), "save/restore only in monitor");
}

TEST(signal_return) {
    EXPECT(
        PROGRAM("monitor M signal return; condition C;"
                "procedure Hidden; begin @C.qsignal end; procedure *Called; begin @C.qsignal end;"
                "procedure *Fine; begin Called; C.qsignal end; begin end;",
                "M.Fine"),
        "no starred routine", "called by it");
}

TEST(await) {
    EXPECT_CLEAN(IN_MONITOR("await V > 0; await (V > 0); await (V > 0) or (X > 0); await -V < 0;"
                            "await (V + 1) * 2 = X; await not odd(V)"));
    EXPECT(IN_MONITOR("await @V"), "type conflict");
    EXPECT(PROGRAM("", "@await 1 = 1"), "only in a monitor's routines");
    EXPECT(PROGRAM("monitor M; function F; begin F := 1; @await F = 1 end; begin end;", ""),
           "may not call a function");
}

TEST(synchronisers) {
    static const char illegal[] = "entry point call in illegal position";
    EXPECT(PROGRAM("procedure P; synchroniser @S; begin end; begin end;", ""),
           "synchroniser only in main block");
    EXPECT(PROGRAM("synchroniser S; synchronizer @R; begin end; begin end;", ""),
           "no nested synchronisers");
    EXPECT(PROGRAM("procedure P; entry @E, F; begin accept E then end;", ""),
           "entry points only in synchronisers");
    EXPECT(IN_CLIENT("S.@Q"), "only entry points accessible");
    EXPECT(PROGRAM(SERVER "monitor M; begin @S.E end;", "@S.E"), illegal, illegal);
    EXPECT_WITH(&options_1984, IN_SERVER("@E; @S.E"), illegal, illegal);
    EXPECT_CLEAN(IN_SERVER("E; S.E"));
}

TEST(accept_and_select) {
    EXPECT(IN_SERVER("accept @Q then; accept @Zed then"), "entry point expected",
           "entry point expected");
    EXPECT(IN_CLIENT("@accept E then"), "only in a synchroniser");
    EXPECT(IN_SERVER("accept F(@X) then; accept @E(X) then"), "disagrees with earlier list",
           "disagrees with earlier list");
    EXPECT(IN_SERVER("accept E then @accept E then"), "no nested accept statements");
    EXPECT(IN_SERVER("accept F(var Y) then Y := 1; @Y := 2"), "undeclared");
    EXPECT(IN_CLIENT("@select noguard: accept E then; 1 = 1: accept F then end"),
           "select only in synchroniser");
    EXPECT(IN_CLIENT("select @P else end"), "select only in synchroniser");
    EXPECT(IN_SERVER("select noguard: @Q end"), "accept expected");
    EXPECT(IN_SERVER("select @1: accept E then end"), "type conflict");
    EXPECT(IN_SERVER("select 1 = 2: accept E then else @select noguard: terminate end end"),
           "select statement in illegal position");
    EXPECT_CLEAN(
        IN_SERVER("select 1 = 2: accept E then if 1 = 1 then Q else Q; else accept E then; end"));
    EXPECT_CLEAN(IN_CLIENT("select S.E else P; end; select S.E; delay(1) then P end"));
}

TEST(events) {
    EXPECT(PROGRAM("event E; var X;", "@E := 1; X := @E; E.@wait; @E; X.@sync"), "cannot alter",
           "has no value", "sync, arrive", "sync, arrive", "has no '.sync'");
    EXPECT(PROGRAM("var X; procedure P(event E); begin end;",
                   "P(@X); P(@1); cobegin enroll @X; coend"),
           "type conflict", "type conflict", "type conflict");
    EXPECT(PROGRAM("monitor M; event @E; begin end;", ""), "in a monitor");
}

TEST(added_words_are_not_reserved) {
    EXPECT_CLEAN(
        PROGRAM("var Event, Not, Div, Case, Process, Type, Terminate; event Sync, Priority;"
                "procedure Enroll; begin Sync.sync end; procedure Await(A, B); begin end;",
                "Not := 1; Event := Not - 1; Await(1, 2); Case := 1; Div := Case;"
                "cobegin Enroll enroll Sync priority Not coend;"
                "cobegin enroll Priority; Enroll priority 2 coend"));
    EXPECT(PROGRAM("var Not;", "if @not odd(1) then"), "is hidden here");
}

TEST(warnings) {
    EXPECT(IN_MONITOR("@save(V); C.qwait"), "warning: missing restore");
    EXPECT(IN_SERVER("select noguard: accept E then @else end"), "warning: else redundant");
    EXPECT(PROGRAM("var X, S;", "write(@X, X); wait(@S)"), "warning: 'X' may not be defined",
           "warning: 'S' may not be defined");
    EXPECT(PROGRAM("function @F; begin end;", "write(F)"), "never assigns its result");
    EXPECT(PROGRAM("monitor M; var X; procedure *Set(X); begin M.@X := X end; begin end;", ""),
           "warning: inside its monitor 'M.X' just means 'X'");
    EXPECT_CLEAN(
        PROGRAM("var Count, S, Out, In, Unused; procedure P(var A); begin end;",
                "Count := Count + 1; wait(S); signal(S); P(Out); read(In); write(Out, In)"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names),
        cmocka_unit_test(constants_and_bounds),
        cmocka_unit_test(types),
        cmocka_unit_test(calls),
        cmocka_unit_test(forward_declarations),
        cmocka_unit_test(what_may_be_written),
        cmocka_unit_test(cobegin),
        cmocka_unit_test(monitors),
        cmocka_unit_test(conditions),
        cmocka_unit_test(save_and_restore),
        cmocka_unit_test(signal_return),
        cmocka_unit_test(await),
        cmocka_unit_test(synchronisers),
        cmocka_unit_test(accept_and_select),
        cmocka_unit_test(events),
        cmocka_unit_test(added_words_are_not_reserved),
        cmocka_unit_test(warnings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
