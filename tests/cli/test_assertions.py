"""A failed assertion shows its values as they were read, in every engine and under every tool."""
import re

from harness import RUN_TIME_ERROR, PealTest

ENGINES = [("--engine", "interp"), ("--engine", "native"), ("--seed", "1"),
           ("--seed", "1", "--engine", "native")]

# The input picks the assertion, so that the program is compiled to native code only once.
FRAME = """
    program Shown;
    const Limit = 5;
    var G, A[1:3], Which;
    monitor M;
      var *V; condition C[1:2];
      function *Get; begin Get := V end;
      procedure *Test(I); begin assert((C[I].qlength > 0) or C[2].queue) end;
    begin V := 9 end;
    function Sum(X, Y); begin Sum := X + Y end;
    function Bump(var X); begin X := X + 1; Bump := X end;
    procedure Test(I, var R); var L;
      procedure Inner; begin assert(L = I) end;
    begin L := -4; {} end;
    begin G := 7; A[1] := 10; A[2] := 20; A[3] := 30; read(Which); Test(2, G) end."""

CASES = {
    "assert(G = I + 1)": ": G = 7, I = 2",
    "assert(R < Limit)": ": R = 7",
    "Inner": ": L = -4, I = 2",
    "assert(A[I + 1] + A[1] = 0)": ": A[3] = 30, I = 2, A[1] = 10",
    "assert(A[A[1] / 10] = 0)": ": A[1] = 10",
    "assert(Sum(G * 2, 1) = Sum(I, Limit))": ": Sum(14, 1) = 15, G = 7, Sum(2, 5) = 7, I = 2",
    "assert(M.V <> M.Get)": ": M.V = 9, M.Get = 9",
    "M.Test(1)": ": C[1].qlength = 0, I = 1, C[2].queue = false",
    "assert((G > 0) and not odd(G))": ": G = 7",
    "assert(G = Bump(G) + G)": ": G = 7, Bump(G) = 8, G = 8",
    "assert(Bump(A[I]) = 0)": ": Bump(A[2]) = 21, I = 2",
    "assert(random mod 1 + activeinsystem > 5)": ": random mod 1 = 0, activeinsystem = 0",
    "assert(Limit < 0)": "",
    "assert(" + " + ".join(["G"] * 31) + " + I + L = 0)": ": G = 7, I = 2, ...",
    "assert(" + " + ".join(["G"] * 30) + " + I + L = 0)": ": G = 7, I = 2, L = -4",
}

TYPED_FRAME = """
    program Typed;
    type Colour = (Red, Green); Point = record X, Y: real end;
    var Which; C: char := 'a'; B: boolean; E: Colour; S: string := 'it''s';
      Grid: array [1..2, Colour] of integer; Points[1:2]: Point; Big[1:200];
    function Size(Text: string; A: array of integer); begin Size := length(Text) + high(A) end;
    function Spoil; begin S := ''; Spoil := 1 end;
    procedure Test(N; Open: array of integer); var P: Point;
    begin P.X := 1.5; case Which of {} end end;
    begin Grid[2, Green] := 4; Big[3] := 9; read(Which); Test(2, Big[3..4]) end."""

TYPED_CASES = {
    "assert(B or (C = 'b') or (E = Green))": ": B = false, C = 'a', E = Red",
    "assert(P.X < P.Y)": ": P.X = 1.5, P.Y = 0.0",
    "assert(Grid[N, succ(E)] = 0)": ": Grid[2, Green] = 4, N = 2, E = Red",
    "assert(S = 'no')": ": S = 'it''s'",
    "assert(S[N] = C)": ": S[2] = 't', N = 2, C = 'a'",
    "assert(S = format(Spoil))": ": S = 'it''s', Spoil = 1",
    "assert(P = Points[N])": ": P = (X = 1.5, Y = 0.0), Points[2] = (X = 0.0, Y = 0.0), N = 2",
    "assert(Grid[1] = Grid[N])": ": Grid[1] = [0, 0], Grid[2] = [0, 4], N = 2",
    "assert(Big <> Big)": "",
    "assert(Open[low(Open)] = length(S))": ": Open[3] = 9, low(Open) = 3, length(S) = 4",
    "assert(Size('ab', Big[1..N]) = 0)": ": Size('ab', Big[1..2]) = 4, N = 2",
    "assert(B and then (Grid[N + 1, E] = 0))": ": B = false",
    "assert(B or else (Grid[N, E] = 1))": ": B = false, Grid[2, Red] = 0, N = 2, E = Red",
}

# Only a change between the two readings of X can make it fail.
TORN = """
    program Torn;
    var X;
    procedure Reader; begin assert(X = X) end;
    procedure Writer; begin X := 1; X := 0 end;
    begin cobegin Reader; Writer coend end."""


class AssertionTest(PealTest):
    def test_values(self):
        self.check_cases(FRAME, "if Which = {} then {}", CASES)

    def test_values_of_each_type(self):
        self.check_cases(TYPED_FRAME, "{}: {}", TYPED_CASES)

    def check_cases(self, frame, arm, cases):
        file = self.program(frame.format(";\n".join(arm.format(*it) for it in enumerate(cases))))
        for engine in ENGINES:
            for number, (statement, values) in enumerate(cases.items()):
                with self.subTest(statement, engine=engine):
                    _, err = self.peal(file, *engine, text=str(number), status=RUN_TIME_ERROR)
                    self.assertIn(f"run-time error: assertion failed{values}\n", err)

    def test_in_a_loop_whose_checks_are_hoisted(self):
        file = self.program("""
            program Hot;
            var A[1:5000], I;
            begin A[4321] := 6; for I := 1 to 5000 do assert(A[I] * 2 < 10) end.""")
        for engine in ENGINES:
            _, err = self.peal(file, *engine, status=RUN_TIME_ERROR)
            self.assertIn("assertion failed: A[4321] = 6, I = 4321\n", err)

    def test_searches_show_what_was_read(self):
        for command in ("verify",), ("stress", "--runs", "300"):
            _, err = self.peal(*command, "--allow-races", "--save", "s.json", self.program(TORN),
                               status=RUN_TIME_ERROR)
            _, again = self.peal("replay", "s.json", status=RUN_TIME_ERROR)
            for report in err, again:
                self.assertRegex(report, r"assertion failed: (X = 0, X = 1|X = 1, X = 0)\n")

    def test_the_verifier_keeps_no_more_states_for_them(self):
        def states(statement):
            _, err = self.peal("verify", "--allow-races", "--workers", 1, self.program(f"""
                program Watch;
                var X, Y;
                procedure Writer(N); var K; begin for K := 1 to 3 do begin X := K; Y := N end end;
                procedure Reader; begin {statement} end;
                begin cobegin Writer(1); Writer(2); Reader coend end."""))
            return re.search(r"(\d+) states", err)[1]

        condition = "(X < 9) and (Y < 9) and (X < 8)"
        self.assertEqual(states(f"assert({condition})"), states(f"if {condition} then"))
