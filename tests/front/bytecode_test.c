/* The code for each construct. Every program here also passes through the verifier. */
#include <stdlib.h>

#include "support.h"

#define EXPECT_BODY(statements, opcodes)                                                           \
    EXPECT_CODE(PROGRAM("var G, A[1:9]; function F; begin F := 1 end;"                             \
                        "procedure P(X, Y); begin " statements " end;",                            \
                        ""),                                                                       \
                "P", opcodes " RETURN")

#define SERVER(statements)                                                                         \
    PROGRAM("function F; begin F := 1 end;"                                                        \
            "synchroniser S; entry E, Put(V, var R); begin " statements " end;",                   \
            "")

TEST(arithmetic) {
    EXPECT_BODY("X := X + 1; X := 2 * Y; X := X mod 3 - Y", "ADD_K MULTIPLY_K MODULO_K SUBTRACT");
    EXPECT_BODY("X := X / 0; X := X mod (-1)", "CONST DIVIDE CONST MODULO");
    EXPECT_BODY("X := X; X := Y; X := -Y", "MOVE NEGATE");
    EXPECT_BODY("write(X > Y, odd(X) or not odd(Y))", "LESS ODD ODD NOT OR WRITE");
}

static int64_t folded(const char *source) {
    Program *program = compile(source);
    assert_code(program, "T", "CONST WRITE RETURN");
    int64_t value = find_instruction(program, "T", OP_CONST)->k;
    program_free(program);
    return value;
}

TEST(folding) {
#define FOLDED(expression) folded(PROGRAM("const N = -7;", "write(" expression ")"))
    assert_int_equal(FOLDED("2 + 3 * 4 - 9 / 2"), 10);
    assert_int_equal(FOLDED("-7 mod 3"), -1);
    assert_int_equal(FOLDED("N / 2"), -3);
    assert_int_equal(FOLDED("odd(N) and (1 < 2) and (2 <= 2) and (1 <> 2) and not (1 = 2)"), 1);
    assert_int_equal(FOLDED("(1 > 1) or (1 >= 2)"), 0);
    EXPECT_BODY("X := 1 / 0", "CONST CONST DIVIDE");
    EXPECT_BODY("X := 9223372036854775807 + 1", "CONST ADD_K");
    EXPECT_BODY("X := (-9223372036854775807 - 1) / (-1)", "CONST CONST DIVIDE");
    EXPECT_BODY("X := -(-9223372036854775807 - 1)", "CONST NEGATE");
    EXPECT_BODY("X := random mod 6; X := random mod 2147483649", "RANDOM RANDOM MODULO_K");
}

TEST(order_of_evaluation) {
    EXPECT_BODY("A[G] := F", "GET CALL SET_AT");
    EXPECT_BODY("X := G + F", "GET CALL ADD");
    EXPECT_BODY("A[1] := X; A[10] := X", "SET CONST SET_AT");
    EXPECT_BODY("read(X, A[X]); readln(G$); read",
                "READ_NUMBER READ_NUMBER SET_AT READ_BYTE SET READ_LINE");
}

TEST(branches) {
    EXPECT_BODY("if X < Y then switch else if 1 < X then switch",
                "JUMP_AT_MOST GIVE_WAY JUMP JUMP_AT_MOST_K GIVE_WAY");
    EXPECT_BODY("if (F = 1) and not (X = Y) then", "CALL CONST EQUAL EQUAL NOT AND JUMP_EQUAL_K");
    EXPECT_BODY("if (F = 1) and (X = Y) then", "CALL JUMP_UNEQUAL_K JUMP_UNEQUAL");
    EXPECT_BODY("if (X = Y) or (A[X] = Y) then", "EQUAL GET_AT EQUAL OR JUMP_EQUAL_K");
}

TEST(loops) {
    EXPECT_BODY("for X := 1 to 3 do", "CONST CONST FOR_UP");
    EXPECT_BODY("for X := Y downto X do", "MOVE JUMP_LESS MOVE FOR_DOWN");
    EXPECT_BODY("for X := 1 to 3 do; signal(X)", "CONST CONST SET FOR_UP ADDRESS SIGNAL");
    EXPECT_BODY("while 1 = 1 do; repeat until X = 1", "LOOP JUMP_EQUAL_K LOOP");
}

TEST(costs) {
    Program *program = compile(PROGRAM("var G; procedure Spin; begin while G = 0 do begin end end;"
                                       "procedure Work; begin while G < 9 do G := G + 1 end;"
                                       "procedure Outer; begin Work end;",
                                       "Outer"));
    assert_int_equal(find_instruction(program, "Spin", OP_LOOP)->cost, 1000);
    assert_true(find_instruction(program, "Spin", OP_LOOP)->e);
    assert_int_equal(find_instruction(program, "Work", OP_LOOP)->cost, 6);
    assert_false(find_instruction(program, "Work", OP_LOOP)->e);
    assert_int_equal(find_instruction(program, "Outer", OP_CALL)->cost, 0);
    assert_int_equal(find_instruction(program, "T", OP_CALL)->cost, 2);
    program_free(program);
}

static int cost_of_calling(Pattern leaf, int statements) {
    char *source = expand(leaf, statements);
    Program *program = compile(source);
    int cost = find_instruction(program, "T", OP_CALL)->cost;
    program_free(program);
    free(source);
    return cost;
}

TEST(only_a_quick_leaf_is_free) {
#define LEAF(locals)                                                                               \
    (Pattern){"program T; procedure P;" locals "begin ", "switch;", "", "", "end; begin P end."}
    assert_int_equal(cost_of_calling(LEAF("var A[1:40];"), 100), 0);
    assert_int_equal(cost_of_calling(LEAF(""), 500), 501);
    assert_int_equal(cost_of_calling(LEAF("var A[1:4000];"), 0), 1002);
    assert_int_equal(cost_of_calling(LEAF("var A[1:200000000];"), 0), 30000);
}

TEST(locals_start_at_zero) {
#define LOCALS(statements) PROGRAM("procedure P; var X, Y; begin " statements " end;", "")
    EXPECT_CODE(LOCALS("X := 1; Y := X + Y"), "P", "CONST CONST ADD RETURN");
    EXPECT_CODE(LOCALS("X := 1; if X = 2 then Y := 1; X := Y"), "P",
                "CONST CONST JUMP_UNEQUAL_K CONST MOVE RETURN");
    EXPECT_CODE(LOCALS("X := 1; stackdump"), "P", "CONST CONST CONST DUMP_STACK RETURN");
    EXPECT_CODE(PROGRAM("function F; var A[1:2]; event E; begin end;", ""), "F",
                "CONST CLEAR RETURN");
}

TEST(links_exist_only_where_needed) {
    Program *program = compile(PROGRAM("procedure P(var R); procedure Free; begin end;"
                                       "procedure Late; forward; procedure Early; begin Late end;"
                                       "procedure Late; procedure Deep; begin R := 1 end;"
                                       "begin Deep end; begin Free; Early end;",
                                       ""));
    assert_int_equal(find_routine(program, "Free")->parameter_count, 0);
    assert_int_equal(find_routine(program, "Early")->parameter_count, 1);
    assert_code(program, "Early", "CALL RETURN");
    assert_code(program, "Deep", "GET GET CONST SET RETURN");
    program_free(program);
}

TEST(frames_are_small) {
    Program *program = compile(PROGRAM(
        "event E; monitor M; var Sum; procedure *Add(X); begin Sum := Sum + X end; begin end;"
        "procedure Member(Id); begin E.sync; M.Add(Id); E.sync; M.Add(Id) end;"
        "procedure Again; begin Again end;",
        "cobegin Again coend"));
    const Routine *member = find_routine(program, "Member");
    assert_int_equal(member->frame_slots, HEADER_SLOTS + 2 + HOLD_SLOTS);
    assert_int_equal(member->stack_slots,
                     member->frame_slots + find_routine(program, "Add")->frame_slots);
    assert_int_equal(find_routine(program, "Again")->stack_slots, STACK_UNBOUNDED);
    assert_int_not_equal(find_routine(program, "T")->stack_slots, STACK_UNBOUNDED);
    program_free(program);
}

static RoutineKind launched_kind(const char *source) {
    Program *program = compile(source);
    const Routine *routine = &program->routines[find_instruction(program, "T", OP_LAUNCH)->b];
    RoutineKind kind = routine->kind;
    assert_string_equal(routine->name, "P");
    program_free(program);
    return kind;
}

TEST(launchers) {
#define LAUNCHED(block) launched_kind(PROGRAM("procedure P(X); " block ";", "cobegin P(1) coend"))
    assert_int_equal(LAUNCHED("var A[1:62]; begin end"), ROUTINE_PROCEDURE);
    assert_int_equal(LAUNCHED("var A[1:63]; begin end"), ROUTINE_LAUNCHER);
    assert_int_equal(LAUNCHED("begin X := 2 end"), ROUTINE_LAUNCHER);
    assert_int_equal(LAUNCHED("procedure Q; begin signal(X) end; begin end"), ROUTINE_LAUNCHER);
}

TEST(enrolment) {
    Program *program =
        compile(PROGRAM("event E, F; procedure P(event G); begin G.arrive; G.await end;",
                        "cobegin enroll E, E; P(F) enroll F, E priority 2 coend"));
    assert_code(program, "T", "COBEGIN ADDRESS ADDRESS ADDRESS CONST LAUNCH COEND DISBAND RETURN");
    assert_code(program, "P", "EVENT_ARRIVE EVENT_AWAIT RETURN");
    assert_int_equal(program->lists[find_instruction(program, "T", OP_LAUNCH)->e], 2);
    program_free(program);
}

TEST(monitors) {
    Program *program = compile(
        PROGRAM("var Before[1:2]; monitor M signal return; var V, A[3:4]; condition C, D[5:7];"
                "procedure *Keep(I); begin save(A, A[I]); D[I].qpwait(I); restore end;"
                "function *Wake; begin C.qsignal; Wake := C.queue end;"
                "procedure *Until1; begin await V = 1; Keep(1) end; begin end; var After[1:2];"
                "procedure P; begin M.Until1 end;",
                ""));
    assert_code(program, "Keep", "SAVE SAVE SAVE_OTHERS QWAIT RESTORE RETURN");
    assert_code(program, "Wake", "CONST QSIGNAL RETURN QLENGTH NOT NOT RETURN");
    assert_code(
        program, "Until1",
        "GET JUMP_EQUAL_K AWAIT GET JUMP_EQUAL_K AWAIT_AGAIN LOOP AWAIT_OVER CONST CALL RETURN");
    assert_code(program, "P", "ENTER CALL FORGET LEAVE RETURN");
    const Instruction *wait = find_instruction(program, "Keep", OP_QWAIT);
    assert_int_equal(wait->c,
                     find_variable(program, "M")->slot + find_variable(program, "D")->slot);
    assert_true(wait->e == 3 && wait->k == 5);
    assert_int_equal(program->monitors[0].first_slot, find_variable(program, "V")->slot);
    assert_int_equal(program->monitors[0].slot_count, 3);
    program_free(program);
}

TEST(selects) {
    EXPECT_CODE(SERVER("accept Put(V, var R) then R := V"), "S",
                "SELECT DISPATCH ACCEPT SET REPLY RETURN");
    EXPECT_CODE(SERVER("select odd(F): delay(F) then switch; odd(F): terminate else stopme end"),
                "S",
                "CALL ODD CONST JUMP_EQUAL_K CALL CALL ODD SELECT DISPATCH GIVE_WAY JUMP END END "
                "RETURN");
    EXPECT_CODE(PROGRAM("synchroniser S; entry E; begin end;"
                        "procedure P; begin S.E; select S.E else switch end; delay(1) end;",
                        ""),
                "P", "CALL_ENTRY CONST TRY_ENTRY JUMP_REFUSED JUMP GIVE_WAY CONST DELAY RETURN");
}

static bool retests(const char *source) {
    Program *program = compile(source);
    bool result = program->selects[0].mark != ABSENT;
    assert_int_equal(program->uses[OP_MARK], result);
    program_free(program);
    return result;
}

TEST(the_retest_rule) {
#define WHILE_ACTIVE(body) retests(SERVER("while activeinsystem > 1 do " body))
    assert_true(WHILE_ACTIVE("accept E then"));
    assert_true(WHILE_ACTIVE("begin ; begin end; begin accept E then end; switch end"));
    assert_true(
        WHILE_ACTIVE("select clock > 1: accept E then write(F); noguard: delay(1) then end"));
    assert_true(WHILE_ACTIVE("select noguard: accept E then; noguard: delay(F) then end"));
    assert_false(WHILE_ACTIVE("begin switch; accept E then end"));
    assert_false(WHILE_ACTIVE("select F > 1: accept E then end"));
    assert_false(WHILE_ACTIVE("select random mod 2 = 1: accept E then end"));
    assert_false(retests(SERVER("while readyinsystem > 1 do accept E then")));
    assert_false(retests(SERVER("while activeinsystem > F do accept E then")));
}

TEST(text_is_merged) {
    Program *program =
        compile(PROGRAM("", "writeln('a', 'b', 1, 2$, 'c'); write; write(''); halt"));
    assert_code(program, "T", "CONST CONST WRITE HALT RETURN");
    assert_int_equal(program->piece_count, 4);
    assert_string_equal(program->pieces[0].text, "ab");
    assert_ptr_equal(program->pieces[2].type, &type_char);
    assert_string_equal(program->pieces[3].text, "c\n");
    program_free(program);
}

TEST(sites) {
    Program *program = compile("program T; var A[1:2], I;\nbegin\n  I := 1 / A[I]\nend.");
    const Site *load = &program->sites[find_instruction(program, "T", OP_GET_AT) - program->code];
    const Site *divide = load + 1, *end = load + 2;
    assert_true(load->line == 3 && load->column == 12);
    assert_string_equal(program->variables[load->variable].name, "A");
    assert_true(divide->line == 3 && divide->column == 10 && divide->variable == ABSENT);
    assert_true(end->line == 4 && end->column == 1);
    program_free(program);
}

TEST(refined_for_verifying) {
    const char *source = PROGRAM("var X; procedure P; begin repeat X := 1; delay(random mod 9) "
                                 "forever end; procedure Q; begin stopconcurrency end;",
                                 "cobegin P; Q coend");
    Program *plain = compile(source);
    Program *refined = compile_with(&(FrontOptions){.purpose = FOR_VERIFYING}, source);
    assert_code(plain, "P", "CONST SET RANDOM DELAY LOOP RETURN");
    assert_code(refined, "P", "CONST SET_SHARED RANDOM DELAY LOOP RETURN");
    assert_int_equal(find_instruction(plain, "P", OP_RANDOM)->k, 9);
    assert_int_equal(find_instruction(refined, "P", OP_RANDOM)->k, 2);
    assert_true(find_instruction(plain, "P", OP_LOOP)->cost < LAP_COST);
    assert_int_equal(find_instruction(refined, "P", OP_LOOP)->cost, ENDLESS_LAP_COST);
    program_free(plain);
    program_free(refined);
}

TEST(what_an_assertion_shows_costs_nothing) {
    EXPECT_CODE(PROGRAM("var A[1:2], I;", "A[1] := 1; I := 1; assert(A[I + 1] + A[1] > I)"), "T",
                "CONST SET CONST ADD_K GET_AT GET ADD LESS ASSERT RETURN");
    for (int length = 55; length < 70; length++) {
        int32_t routines[2];
        for (int asserts = 0; asserts < 2; asserts++) {
            char source[200];
            snprintf(source, sizeof source,
                     PROGRAM("procedure P; var A[1:%d]; begin %s(A[1] + A[2] > A[3]) end;",
                             "cobegin P coend"),
                     length, asserts ? "assert" : "write");
            Program *program = compile(source);
            routines[asserts] = program->routine_count;
            program_free(program);
        }
        assert_int_equal(routines[0], routines[1]); /* both have a launcher, or neither */
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic),
        cmocka_unit_test(folding),
        cmocka_unit_test(order_of_evaluation),
        cmocka_unit_test(branches),
        cmocka_unit_test(loops),
        cmocka_unit_test(costs),
        cmocka_unit_test(only_a_quick_leaf_is_free),
        cmocka_unit_test(locals_start_at_zero),
        cmocka_unit_test(links_exist_only_where_needed),
        cmocka_unit_test(frames_are_small),
        cmocka_unit_test(launchers),
        cmocka_unit_test(enrolment),
        cmocka_unit_test(monitors),
        cmocka_unit_test(selects),
        cmocka_unit_test(the_retest_rule),
        cmocka_unit_test(text_is_merged),
        cmocka_unit_test(sites),
        cmocka_unit_test(what_an_assertion_shows_costs_nothing),
        cmocka_unit_test(refined_for_verifying),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
