/* The rules of monitor arrays and types, synchroniser arrays and entry families. */
#include "support.h"

#define MEMBERS " var *V, Hidden; procedure *P; begin V := 1 end; begin end;"
#define ARRAY "monitor A[0:2];" MEMBERS
#define TYPE "monitor type Cell;" MEMBERS
#define BUFFER "monitor type Buffer(N); var S[1:N]; procedure *P; begin end; begin end;"
#define NODES "synchroniser S[1:2]; entry E, F[1:3](X); begin end;"
#define IN_CLIENT(statements) PROGRAM(NODES "procedure Client; begin " statements " end;", "")
#define IN_SERVER(statements)                                                                      \
    PROGRAM("synchroniser S; var K; entry E, F[1:3](X); begin " statements " end;", "")

static const char no_subscript[] = "needs a subscript", not_copied[] = "cannot be copied";

TEST(monitor_arrays) {
    EXPECT_CLEAN(PROGRAM(ARRAY, "A[1].P; write(A[2].V)"));
    EXPECT(PROGRAM(ARRAY, "A.@P"), no_subscript);
    EXPECT(PROGRAM(ARRAY, "@A[1].V := 2"), "read-only outside its own instance");
    EXPECT(PROGRAM(ARRAY, "write(A[1].@Hidden)"), "starred");
    EXPECT(PROGRAM("monitor A[0:1, @0:1]; begin end;", ""), "only one dimension");
    EXPECT(PROGRAM("monitor A[0:1]; begin @index := 1 end;", ""), "index");
    EXPECT(PROGRAM("monitor A[0:1]; var *V; begin @A[0].V := 1 end;", ""), "read-only");
    EXPECT(PROGRAM("monitor M; begin write(@index) end;", ""), "index");
}

TEST(monitor_types) {
    EXPECT_CLEAN(PROGRAM(TYPE "var R: record Cells: array [1..2] of Cell end;", "R.Cells[1].P"));
    EXPECT(PROGRAM(TYPE, "Cell.@P"), "needs an instance");
    EXPECT(PROGRAM("monitor M; begin end; var X: @M;", ""), "declare it as 'monitor type M'");
    EXPECT(PROGRAM(TYPE "monitor M; var @X: Cell; begin end;", ""), "no monitors in monitors");
    EXPECT(PROGRAM(TYPE "monitor M; procedure P; var @X: Cell; begin end; begin end;", ""),
           "no monitors in monitors");
    EXPECT(PROGRAM("monitor type Loop; var @X: Loop; begin end;", ""), "no monitors in monitors");
    EXPECT(PROGRAM("procedure P; monitor type @M; begin end; begin end;", ""),
           "monitors in main block only");
}

TEST(instances_are_not_copied) {
    EXPECT(PROGRAM(TYPE "var X, Y: Cell;", "X := @Y"), not_copied);
    EXPECT(PROGRAM(TYPE "var X, Y: record M: Cell end;", "if X = @Y then"), not_copied);
    EXPECT(PROGRAM(TYPE "procedure P(@X: Cell); begin end;", ""), not_copied);
    EXPECT(PROGRAM(TYPE "function F: @Cell; begin end;", ""), not_copied);
    EXPECT(PROGRAM(TYPE "var C: channel of @Cell;", ""), not_copied);
}

TEST(arguments_of_monitor_types) {
    EXPECT_CLEAN(PROGRAM(
        BUFFER "var B: Buffer(2); procedure Q(var X: Buffer(1 + 1)); begin X.P end;", "Q(B)"));
    EXPECT(PROGRAM(BUFFER "var B: Buffer(2); procedure Q(var X: Buffer(3)); begin end;", "Q(@B)"),
           "Buffer(3)");
    EXPECT(PROGRAM(BUFFER "var B: @Buffer;", ""), "Buffer");
    EXPECT(PROGRAM(BUFFER "var K; var B: Buffer(@K);", ""), "constant");
    EXPECT(PROGRAM("monitor type M(var @N); begin end;", ""), "are constants");
    EXPECT(PROGRAM("monitor type Unused(N); begin @Wrong := N end;", ""), "Wrong");
    EXPECT(PROGRAM("monitor type M(N); var V; begin V := @N end; var X: M(1); Y: @M(true);", ""),
           "type conflict", "'M(true)' cannot be made");
}

TEST(backup_is_off_unless_asked_for) {
    static const struct {
        const char *source;
        bool backup;
    } cases[] = {
        {PROGRAM("monitor M; begin end;", ""), true},
        {PROGRAM(ARRAY, ""), false},
        {PROGRAM(TYPE, ""), false},
        {PROGRAM(ARRAY, "(*$B+*)"), true},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Program *program = compile(cases[i].source);
        assert_int_equal(program->backup, cases[i].backup);
        program_free(program);
    }
}

TEST(only_a_call_through_an_instance_enters) {
    Program *program =
        compile(PROGRAM("monitor A[0:1]; procedure *P; begin end;"
                        "procedure Own; begin P end; procedure Other; begin A[0].P end; begin end;",
                        ""));
    assert_code(program, "Own", "CALL RETURN");
    assert_int_equal(find_instruction(program, "Other", OP_ENTER)->d, 0);
    assert_true(program->monitors[0].is_linked);
    program_free(program);
}

TEST(synchroniser_arrays) {
    EXPECT_CLEAN(PROGRAM(NODES "var K;", "cobegin for K := 1 to 2 do S[K] coend"));
    EXPECT(PROGRAM(NODES, "cobegin @S coend"), no_subscript);
    EXPECT(IN_CLIENT("S.@E"), no_subscript);
    EXPECT(PROGRAM("synchroniser S[0:1, @0:1]; entry E; begin end;", ""), "only one dimension");
}

TEST(entry_families) {
    EXPECT_CLEAN(IN_SERVER("accept F[K](X) then K := F[X].count + E.count"));
    EXPECT(IN_CLIENT("@S[1].F(1)"), no_subscript);
    EXPECT(IN_SERVER("accept @F(X) then"), no_subscript);
    EXPECT(IN_SERVER("K := @E; K := @E.size"), "has no value", "no value but '.count'");
    EXPECT(IN_CLIENT("write(@S[1].E.count)"), "private to 'S'");
    EXPECT(PROGRAM("synchroniser S; entry E[0:1, @0:1]; begin end;", ""), "only one dimension");
}

TEST(call_priorities) {
    EXPECT_CLEAN(IN_CLIENT("S[1].E priority 1; select S[1].F[1](0) priority 16 then else end"));
    EXPECT(IN_CLIENT("S[1].E priority @0; S[1].E priority @17"), "from 1 to 16", "from 1 to 16");
    EXPECT(IN_CLIENT("Client priority @2"), "only an entry call");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(monitor_arrays),
        cmocka_unit_test(monitor_types),
        cmocka_unit_test(instances_are_not_copied),
        cmocka_unit_test(arguments_of_monitor_types),
        cmocka_unit_test(backup_is_off_unless_asked_for),
        cmocka_unit_test(only_a_call_through_an_instance_enters),
        cmocka_unit_test(synchroniser_arrays),
        cmocka_unit_test(entry_families),
        cmocka_unit_test(call_priorities),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
