/* The rules of types, each with the message that its breach gets. */
#include "support.h"

#define COLOURS "type Colour = (Red, Green); Fruit = (Apple, Pear); var C: Colour;"
#define POINTS "type Point = record X, Y: integer end; var P: Point; Q: record X, Y: integer end;"

TEST(a_conflict_names_both_types) {
    EXPECT(PROGRAM("var N; S: string; C: char; B: boolean;",
                   "N := @1.5; S := @N; C := @'ab'; C := @65; B := @1"),
           "must be an integer, and this is a real hint: to make an integer",
           "must be a string, and this is an integer hint: to make a string",
           "must be a char, and this is a string", "'chr(X)'", "'true' or 'false'");
    EXPECT(PROGRAM(COLOURS, "C := @Apple; C := C @+ 1; if C @= Pear then"),
           "of type Colour, and this is of type Fruit", "'succ' and 'pred'",
           "left side is of type Colour and its right is of type Fruit");
    EXPECT(PROGRAM("var A[1:3], B[0:2]: real; W: array [1..2] of char;", "A := @B; W := @'ab'"),
           "array [1..3] of real, and this is of type array [0..2] of real", "is no string");
}

TEST(only_records_and_enumerations_are_types_of_their_own) {
    EXPECT(PROGRAM(POINTS, "P := @Q"), "a type of its own");
    EXPECT_CLEAN(PROGRAM("type Row = array [1..2] of string[5]; var A: Row; B[1:2]: string[5];"
                         "procedure P(var R: array [1..2] of string[5]); begin end;",
                         "P(A); P(B); A := B"));
}

TEST(operators) {
    EXPECT(
        PROGRAM(
            "",
            "write(1.5 @mod 2, 1.5 @div 2, 1 @shl 1.0, 'ab' @- 'a', 'ab' @+ 1, 1 @and then true)"),
        "needs integers", "needs integers", "needs integers", "needs numbers", "'format(X)'",
        "needs two Booleans");
    EXPECT(PROGRAM(POINTS, "if P @< P then write(@P)"), "only with '=' and '<>'",
           "write each field");
    EXPECT(PROGRAM("var X := 1;", "if @not X = 1 then; if (not X) = 1 then"),
           "warning: this 'not' inverts");
}

TEST(declarations) {
    EXPECT(PROGRAM("type Node = record Next: @Node end; var N: Node;", "N.Next := N"),
           "cannot contain itself");
    EXPECT(PROGRAM("type R = record X: real; @X: char end; C = (Red, @Red);", ""), "redeclared",
           "redeclared");
    EXPECT(PROGRAM("var A: array [@real] of char; B: array [@3] of char; C: @array of char;", ""),
           "ordinal type", "both its ends", "only a parameter");
    EXPECT(PROGRAM("var D: @6..1; E: 'a'..@5; S: string[@0]; F: @1.0..2.0;", ""),
           "invalid subrange", "the last bound", "at least 1 byte", "a bound must be");
    EXPECT(PROGRAM("var N := 3; A[1:@N]; monitor M; var B[1:@N]; begin end;"
                   "procedure P; type Row = array [1..@N] of real; var R: record A: array [1..@N] "
                   "of real end; begin end;",
                   ""),
           "not a constant", "not a constant", "not a constant", "not a constant");
    EXPECT(PROGRAM("var X: char := @1; Y := @Y;", ""), "the first value must be a char",
           "undeclared");
}

TEST(constants_that_cannot_be_worked_out) {
    EXPECT(PROGRAM("const A = 1 @div 0; B = maxint @+ 1; C = @sqrt(-1); D = chr(@300); E = "
                   "@random; F = 1.0 @/ 0;",
                   ""),
           "division by zero", "overflow", "out of range", "out of range", "when the program runs",
           "division by zero");
}

TEST(references_need_the_exact_type) {
    EXPECT(
        PROGRAM("var D: 1..6; S: string[9]; procedure P(var N: integer; var T: string); begin end;",
                "P(@D, @S)"),
        "'N' is an integer, and 'D' is of type 1..6", "'S' is of type string[9]");
    EXPECT(PROGRAM("var A[1:2]: 1..6; procedure P(X: array of integer); begin @X[1] := 1 end;",
                   "P(@A); write(@A[1..2])"),
           "read-only without 'var'", "exactly that type", "a slice can only");
    EXPECT(
        PROGRAM(
            "procedure P(var A, B: integer); begin end; procedure Q(var A, B); begin end; var N;",
            "Q(N, 1); P(N, @1)"),
        "needs a variable");
}

TEST(semaphores) {
    EXPECT_CLEAN(
        PROGRAM("var N; S: semaphore := 1; procedure P(var X: semaphore; var Y); begin end;",
                "P(N, S); N := S; S := N + 1"));
    EXPECT(PROGRAM(
               "var R: record Lock: binarysem end; X: real; procedure P(@S: semaphore); begin end;",
               "R := @R; wait(@X)"),
           "pass it as 'var S'", "holds a semaphore", "this is a real");
}

TEST(statements) {
    EXPECT(
        PROGRAM("var X;",
                "case X of 1: ; @1: ; 2: ; @2..3: ; @'a': ; @X: ; @9..8: end; case @1.5 of 1: end"),
        "the label 1 is redeclared", "the label 2 is redeclared", "a label of this case",
        "not a constant", "invalid subrange", "what a case chooses by");
    EXPECT(PROGRAM("", "@break; @continue; @exit(1)"), "only in a loop", "only in a loop",
           "only a function");
    EXPECT(PROGRAM("synchroniser S; entry E; begin repeat accept E then begin repeat break "
                   "forever; @break end forever end;",
                   ""),
           "may not leave an accept");
    EXPECT(PROGRAM(COLOURS "X: real;",
                   "for @X := 1 to 2 do; for C := @0 to Green do inc(@C); read(@C)"),
           "the variable of a for statement", "of type Colour", "read-only in its body",
           "what is read");
    EXPECT(PROGRAM(POINTS, "P.@Why := 1; write(1:@1.5, @'ab':1:2)"), "'Why' is undeclared in 'P'",
           "a width", "with decimals");
}

TEST(a_declaration_hides_a_statement_word) {
    EXPECT(PROGRAM("var Case := 1;", "@case 1 of 1: end"), "hidden here");
    EXPECT(PROGRAM("var Exit := 1; Real: integer; X: @real;", "@exit"), "not a type",
           "not a procedure");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_conflict_names_both_types),
        cmocka_unit_test(only_records_and_enumerations_are_types_of_their_own),
        cmocka_unit_test(operators),
        cmocka_unit_test(declarations),
        cmocka_unit_test(constants_that_cannot_be_worked_out),
        cmocka_unit_test(references_need_the_exact_type),
        cmocka_unit_test(semaphores),
        cmocka_unit_test(statements),
        cmocka_unit_test(a_declaration_hides_a_statement_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
