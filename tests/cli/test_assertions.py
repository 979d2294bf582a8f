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
    "M.Test(1)": ": C[1].qlength = 0, I = 1, C[2].queue = 0",
    "assert((G > 0) and not odd(G))": ": G = 7",
    "assert(G = Bump(G) + G)": ": G = 7, Bump(G) = 8, G = 8",
    "assert(Bump(A[I]) = 0)": ": Bump(A[2]) = 21, I = 2",
    "assert(random mod 1 + activeinsystem > 5)": ": random mod 1 = 0, activeinsystem = 0",
    "assert(Limit < 0)": "",
    "assert(" + " + ".join(["G"] * 31) + " + I + L = 0)": ": G = 7, I = 2, ...",
    "assert(" + " + ".join(["G"] * 30) + " + I + L = 0)": ": G = 7, I = 2, L = -4",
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
        file = self.program(FRAME.format(";\n".join(
            f"if Which = {number} then {statement}" for number, statement in enumerate(CASES))))
        for engine in ENGINES:
            for number, (statement, values) in enumerate(CASES.items()):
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
