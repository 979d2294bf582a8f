/* Which variables need sequentially consistent accesses, and which monitors are linked. */
#include <stdlib.h>
#include <string.h>

#include "support.h"

#define TWO(call) "cobegin " call "; " call " coend"
#define BUMP "procedure Bump(var R); begin R := R + 1 end;"

static const FrontOptions race_free = {.race_free = true};

/* The names of all the shared variables, in the order of the table. */
static void expect_shared_with(const FrontOptions *options, const char *source, const char *names) {
    Program *program = compile_with(options, source);
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    for (int32_t i = 0; i < program->variable_count; i++) {
        const Variable *variable = &program->variables[i];
        bool is_in_launcher = variable->routine != ABSENT &&
                              program->routines[variable->routine].kind == ROUTINE_LAUNCHER;
        if (variable->shared && !is_in_launcher)
            fprintf(out, "%s%s", ftell(out) ? " " : "", variable->name);
    }
    fclose(out);
    if (strcmp(text, names) != 0)
        fail_msg("shared: \"%s\", not \"%s\", in:\n%s", text, names, source);
    free(text);
    program_free(program);
}

static void expect_shared(const char *source, const char *names) {
    expect_shared_with(&default_options, source, names);
}

TEST(globals_that_processes_write) {
    expect_shared(PROGRAM("var W, R, A[1:2], S, I;"
                          "procedure P; begin W := R; A[1] := 1; signal(S); read(I) end;",
                          "R := 1;" TWO("P")),
                  "W A S I");
    expect_shared(PROGRAM("var G; procedure P; begin G := 1 end;", "P; P"), "");
    expect_shared(PROGRAM("var G; procedure W; begin G := 1 end; procedure R; begin write(G) end;",
                          "cobegin W; R coend"),
                  "G");
}

TEST(a_global_of_one_launch) {
#define WRITER "var G, I; procedure Q; begin G := 1 end; procedure P; begin Q end;"
    expect_shared(PROGRAM(WRITER "procedure Idle; begin end;", "cobegin P; Idle coend"), "");
    expect_shared(PROGRAM(WRITER, "for I := 1 to 2 do cobegin P coend"), "");
    expect_shared(PROGRAM(WRITER "procedure Run; begin cobegin P coend end;", "Run"), "");
    expect_shared(PROGRAM(WRITER, "cobegin P; Q coend"), "G");
    expect_shared(PROGRAM(WRITER, "cobegin for I := 1 to 2 do P coend"), "G");
    expect_shared(PROGRAM(WRITER "procedure Run; begin cobegin P coend end;", TWO("Run")), "G");
    expect_shared(
        PROGRAM(WRITER "procedure Look(var X); begin write(X) end;", "cobegin P; Look(G) coend"),
        "G X");
}

static int32_t slots_between(const Program *program, const char *first, const char *second) {
    const Variable *before = find_variable(program, first);
    return find_variable(program, second)->slot - (before->slot + before->length);
}

TEST(what_different_cores_write_lies_apart) {
    Program *program = compile(
        PROGRAM("var Fixed, A, A2, B, Own[1:4], Walked[1:4], Locks[1:4], Long[1:257];"
                "procedure P; begin A := Fixed; A2 := 1 end; procedure Q; begin B := 1 end;"
                "procedure Each(Id); var K;"
                "begin Own[Id + 1] := 1; Long[Id] := 1; Walked[K] := 1; wait(Locks[K]) end;",
                "Own[Fixed] := 1; cobegin P; Q; Each(1); Each(2) coend"));
    assert_int_equal(slots_between(program, "Fixed", "A"), GAP_SLOTS);
    assert_int_equal(slots_between(program, "A", "A2"), 0);
    assert_int_equal(slots_between(program, "A2", "B"), GAP_SLOTS);
    assert_int_equal(find_variable(program, "Own")->length, 4 * GAP_SLOTS);
    assert_int_equal(find_variable(program, "Locks")->length, 4 * GAP_SLOTS);
    assert_int_equal(find_variable(program, "Walked")->length, 4);
    assert_int_equal(find_variable(program, "Long")->length, 257);
    program_free(program);
}

TEST(the_main_program_needs_no_ordering) {
    Program *program = compile(PROGRAM("var G; procedure P; begin G := G + 1 end;"
                                       "procedure Alone; begin G := 2 end;",
                                       "G := 1; Alone;" TWO("P")));
    assert_code(program, "P", "GET_SHARED ADD_K SET_SHARED RETURN");
    assert_code(program, "Alone", "CONST SET RETURN");
    assert_non_null(find_instruction(program, "T", OP_SET));
    program_free(program);
}

TEST(var_parameters) {
    expect_shared(PROGRAM(BUMP "procedure P; var L; begin Bump(L) end;", TWO("P")), "");
    expect_shared(PROGRAM("var G;" BUMP "procedure Via(var V); begin Bump(V) end;"
                          "procedure P; var L; begin Bump(L); Via(G) end;",
                          TWO("P")),
                  "G R V");
    expect_shared(PROGRAM("var G; procedure Look(var X); begin write(X) end;", TWO("Look(G)")), "");
    expect_shared(PROGRAM(BUMP "procedure Fork(var F); begin " TWO(
                              "Bump(F)") " end;"
                                         "procedure P(V); var L; begin Fork(L); Fork(V) end;",
                          "P(1)"),
                  "R F V L");
    expect_shared(PROGRAM("var G; procedure P(var X); forward;"
                          "procedure Q; begin P(G) end; procedure P(var Y); begin Y := 1 end;",
                          TWO("Q")),
                  "G Y");
}

TEST(locals_of_a_parent) {
    expect_shared(
        PROGRAM("procedure P; var L; procedure Q; begin L := 1 end; begin Q end;", TWO("P")), "");
    expect_shared(PROGRAM("procedure P(N); var L, Own; procedure Q; begin L := N end;"
                          "procedure Child; begin Q end; procedure Mine; begin Own := 1 end;"
                          "begin Mine;" TWO("Child") " end;",
                          "P(1)"),
                  "L");
    expect_shared(PROGRAM("procedure P(var X); procedure Child; begin X := 1 end;"
                          "begin " TWO("Child") " end; procedure Q; var L; begin P(L) end;",
                          "Q"),
                  "X L");
    expect_shared(
        PROGRAM("function F; procedure Child; begin F := 1 end; begin " TWO("Child") " end;",
                "write(F)"),
        "F");
}

TEST(rendezvous) {
#define SERVER "synchroniser S; entry E(var A); begin accept E(var B) then B := 1 end;"
    expect_shared(
        PROGRAM(SERVER "procedure P; var L; begin S.E(L) end;", "cobegin S; S; P; P coend"), "");
    expect_shared(
        PROGRAM("var G;" SERVER "procedure P; begin S.E(G) end;", "cobegin S; P; P coend"), "G B");
    expect_shared(
        PROGRAM(
            BUMP "procedure Fork(var F); begin " TWO(
                "Bump(F)") " end;"
                           "synchroniser S; entry E(var A); begin accept E(var B) then Fork(B) end;"
                           "procedure P; var L; begin S.E(L) end;",
            "cobegin S; P coend"),
        "R F B L");
}

TEST(monitor_variables) {
    expect_shared(PROGRAM("monitor M; var V, *Seen, *Unseen;" BUMP
                          "procedure *Q; begin Bump(V); Seen := 1; Unseen := 1 end; begin end;"
                          "procedure P; begin M.Q; write(M.Seen) end;",
                          TWO("P") "; write(M.Unseen)"),
                  "Seen");
    expect_shared(PROGRAM(BUMP "monitor M; var V; procedure Via(var X); begin Bump(X) end;"
                               "procedure *Q; begin Via(V) end; begin end;"
                               "procedure P; begin M.Q end;",
                          TWO("P")),
                  "R V X");
    expect_shared(PROGRAM("var G; monitor M; procedure *Get(var X); begin X := 1 end; begin end;"
                          "procedure P; begin M.Get(G) end;",
                          TWO("P")),
                  "G X");
}

TEST(writing_back_counts_as_writing) {
#define READER(statements)                                                                         \
    PROGRAM("monitor N; procedure *R; begin end; begin end;"                                       \
            "monitor M; var *K, V; procedure *Q; begin " statements " end; begin K := 1 end;"      \
            "procedure P; begin M.Q; write(M.K) end;",                                             \
            TWO("P"))
    expect_shared(READER(""), "");
    expect_shared(READER("save(K); restore"), "K");
    expect_shared(READER("N.R"), "K");
    expect_shared(READER("N.R (*$B-*)"), "");
}

#define CELL "var *V, *Quiet, Own; procedure *Q; begin V := 1; Own := 1 end; begin Quiet := 1 end;"

TEST(variables_of_instances) {
    expect_shared(PROGRAM("monitor A[0:1];" CELL "procedure P; begin A[0].Q end;", TWO("P")), "");
    expect_shared(PROGRAM("monitor A[0:1];" CELL
                          "procedure P; begin A[0].Q; write(A[1].V, A[1].Quiet) end;",
                          TWO("P")),
                  "V");
    expect_shared(PROGRAM("monitor A[0:1]; var *V; procedure *Q; begin V := A[0].V end; begin end;"
                          "procedure P; begin A[me mod 2].Q end;",
                          TWO("P")),
                  "V");
    expect_shared(PROGRAM("monitor type M;" CELL "procedure P(var X: M); begin X.Q; write(X.V) end;"
                          "procedure Owner; var X: M; begin " TWO("P(X)") " end;",
                          "Owner"),
                  "V");
}

static bool rewrites_guarded(const char *source) {
    Program *program = compile(source);
    bool rewrites = program->rewrites_guarded;
    program_free(program);
    return rewrites;
}

#define WATCHED_ARRAY(statements)                                                                  \
    PROGRAM(                                                                                       \
        "monitor A[0:1]; var *V; procedure *R; begin end; procedure *Q; begin V := 1;" statements  \
        " end; begin end;"                                                                         \
        "procedure P; begin A[0].Q; when A[1].V > 0 do end;",                                      \
        TWO("P"))

TEST(rewriting_what_an_atomic_statement_reads) {
    assert_false(rewrites_guarded(WATCHED_ARRAY("")));
    assert_true(rewrites_guarded(WATCHED_ARRAY("save(V); restore")));
    assert_false(rewrites_guarded(WATCHED_ARRAY("A[1].R")));
    assert_true(rewrites_guarded(WATCHED_ARRAY("A[1].R (*$B+*)")));
    assert_true(rewrites_guarded(PROGRAM(
        "monitor type M(N); var *V; procedure *Q; begin save(V); V := N; restore end; begin end;"
        "procedure P(var X: M(1)); begin X.Q; atomic write(X.V) end;"
        "procedure Owner; var X: M(1); begin " TWO("P(X)") " end;",
        "Owner")));
}

TEST(race_freedom) {
    expect_shared_with(&race_free,
                       PROGRAM("var G, S, T;" BUMP "procedure Up(var U); begin signal(U) end;"
                               "monitor M; var *K; procedure *Q; begin K := 1 end; begin end;"
                               "procedure P; begin M.Q; Bump(G); G := M.K; wait(S); Up(T) end;",
                               TWO("P")),
                       "S T U K");
}

TEST(monitor_groups) {
    Program *program = compile(PROGRAM("procedure Plain; begin end; procedure Late; forward;"
                                       "monitor A; procedure *P; begin Plain; Late end; begin end;"
                                       "monitor B; procedure *P; begin Plain end; begin end;"
                                       "monitor C; procedure *P; begin end; begin end;"
                                       "monitor D; procedure *P; begin C.P end; begin end;"
                                       "procedure Both; begin A.P; B.P end;"
                                       "procedure Fork; begin cobegin Both coend end;"
                                       "monitor E; procedure *P; begin Fork end; begin end;"
                                       "procedure Late; begin C.P end;",
                                       "Both"));
    const int32_t groups[] = {0, 1, 0, 0, 4};
    for (int32_t i = 0; i < program->monitor_count; i++)
        assert_int_equal(program->monitors[i].group, groups[i]);
    program_free(program);
}

/* The loads and stores of P, each as "plain" or "shared", in the order of the code. */
static void expect_accesses(const char *declarations, const char *launches, const char *kinds) {
    char source[1024], text[256] = "", *end = text;
    snprintf(source, sizeof source,
             PROGRAM("type Pair = record A, B: integer end; %s", "cobegin %s coend"), declarations,
             launches);
    Program *program = compile(source);
    const Routine *routine = find_routine(program, "P");
    for (const Instruction *in = &program->code[routine->entry]; in->op != OP_RETURN; in++)
        if (is_load(in) || is_store(in))
            end = stpcpy(end, is_shared_access(in) ? " shared" : " plain");
    assert_string_equal(text + (end > text), kinds);
    program_free(program);
}

TEST(each_field_is_judged_by_itself) {
    expect_accesses("var R: Pair; procedure P; begin R.A := R.B end;", "P; P", "plain shared");
    expect_accesses(
        "var R: Pair; procedure P; begin R.A := 1 end; procedure Q; begin R.B := 1 end;", "P; Q",
        "plain");
    expect_accesses("var R[1:2]: Pair; procedure P(I); begin R[I].A := R[I].B end;", "P(1); P(2)",
                    "plain shared");
    expect_accesses("var R: record X, Y: Pair end; procedure P; begin R.Y.A := R.X.A + R.Y.B end;",
                    "P; P", "plain plain shared");
}

TEST(a_whole_record_stands_for_all_its_fields) {
    expect_accesses("var R: Pair; procedure P; begin write(R.B) end; procedure Q; var L: Pair; "
                    "begin R := L end;",
                    "P; Q", "shared");
    expect_accesses(
        "var R: Pair; procedure P; var L: Pair; begin L := R end; procedure Q; begin R.B := 1 end;",
        "P; Q", "plain shared");
}

TEST(fields_are_followed_through_references) {
    expect_accesses("var R: Pair; procedure P(var X: Pair); begin X.A := X.B end;", "P(R); P(R)",
                    "plain shared");
    expect_accesses("var R: Pair;" BUMP "procedure P; begin write(R.A, R.B) end;", "P; Bump(R.B)",
                    "plain shared");
    expect_accesses("var R: record N: integer; Row: array [1..2] of Pair end;"
                    "procedure Q(var X: array of Pair); begin X[1].B := 1 end;"
                    "procedure P; begin write(R.N, R.Row[1].A, R.Row[1].B) end;",
                    "P; Q(R.Row[1..2])", "plain plain shared");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(globals_that_processes_write),
        cmocka_unit_test(a_global_of_one_launch),
        cmocka_unit_test(what_different_cores_write_lies_apart),
        cmocka_unit_test(the_main_program_needs_no_ordering),
        cmocka_unit_test(var_parameters),
        cmocka_unit_test(locals_of_a_parent),
        cmocka_unit_test(rendezvous),
        cmocka_unit_test(monitor_variables),
        cmocka_unit_test(writing_back_counts_as_writing),
        cmocka_unit_test(variables_of_instances),
        cmocka_unit_test(rewriting_what_an_atomic_statement_reads),
        cmocka_unit_test(race_freedom),
        cmocka_unit_test(monitor_groups),
        cmocka_unit_test(each_field_is_judged_by_itself),
        cmocka_unit_test(a_whole_record_stands_for_all_its_fields),
        cmocka_unit_test(fields_are_followed_through_references),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
