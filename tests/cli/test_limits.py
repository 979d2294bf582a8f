"""The manual's table of limits, under a cap on memory and CPU time such as a marking server sets.

tests/front/limits_test.c has the exact edges of the compiler's limits, and test_resources.py those
that flags can move.
"""
import resource
import unittest

from harness import COMPILE_ERROR, OK, RUN_TIME_ERROR, SANITIZED, USAGE, PealTest
from large_program import large_program

CPU_SECONDS = 20

# Each call takes about 8 KB, and all the processes are at their deepest together.
DIVERS = """
    program Divers;
    var I;
    event Bottom;
    procedure Dive(N); var Pad[1:1020]; begin if N > 1 then Dive(N - 1) else Bottom.sync end;
    begin cobegin enroll Bottom; for I := 1 to {count} do Dive(128 * {megabytes}) coend end."""


def body(text, declarations="var X;"):
    return f"(*$W-*) program P; {declarations} begin {text} end."


@unittest.skipIf(SANITIZED, "sanitizers cannot run in a limited address space")
class LimitsTest(PealTest):
    def capped(self, *arguments, status, megabytes=512):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
            resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        return self.peal(*arguments, status=status, preexec_fn=cap)

    def test_far_past_a_limit_of_the_compiler_comes_one_message(self):
        far = 200000
        for source, limit in [
            (body("X := " + "(" * far), "2000 statements and brackets"),
            (body("begin " * far), "2000 statements and brackets"),
            (body("X := X" + " + X" * far), "2000"),
            (body("", "procedure Q; " * far), "100 routines"),
            (body("", "var A[1:9000000000000000000];"), "268435456"),
            (body("", "monitor M; condition C[1:9000000000]; begin end;"), "16777216"),
            (body("cobegin enroll E" + ", E" * far + "; coend", "event E;"), "100"),
            (body("", f"var {'N' * far};"), "255 characters"),
        ]:
            with self.subTest(source[:50]):
                _, err = self.capped("check", self.program(source), status=COMPILE_ERROR)
                self.assertEqual(err.count("error:"), 1, err)
                self.assertIn(limit, err)

    def test_endless_source(self):
        self.assertIn("64 MiB", self.capped("/dev/zero", status=COMPILE_ERROR)[1])

    def test_endless_input_to_a_search(self):
        with open("/dev/zero") as endless:
            _, err = self.peal("stress", self.program(body("read(X)")), stdin=endless, status=USAGE)
        self.assertIn("256 MiB", err)

    def test_a_large_program_compiles_or_runs_out_of_memory_cleanly(self):
        file = self.program(large_program(100000))
        self.assertEqual(self.capped("check", file, status=OK), ("", ""))
        self.assertIn("out of memory",
                      self.capped("check", file, status=RUN_TIME_ERROR, megabytes=64)[1])

    def test_an_array_must_fit_in_memory(self):
        source = body("A[{0}] := 7; write(A[{0}])", "var A[1:{0}];")
        self.assertEqual(self.capped(self.program(source.format(10 ** 7)), status=OK)[0], "7")
        self.assertIn("out of memory",
                      self.capped(self.program(source.format(2 ** 28)), status=RUN_TIME_ERROR)[1])

    def assert_stacks(self, fitting, overflowing):
        for (count, megabytes), status in (fitting, OK), (overflowing, RUN_TIME_ERROR):
            file = self.program(DIVERS.format(count=count, megabytes=megabytes))
            _, err = self.capped(file, "--workers", 1, "--memory", 2000, "--engine", "interp",
                                 status=status, megabytes=4000)
            self.assertEqual("stack overflow" in err, status != OK)

    def test_one_stack(self):
        self.assert_stacks((1, 250), (1, 260))

    def test_all_stacks(self):
        self.assert_stacks((5, 200), (5, 210))

    def test_endless_recursion_meets_the_cap(self):
        file = self.program(body("Q", "procedure Q; begin Q end;"))
        self.assertIn("stack overflow", self.capped(file, status=RUN_TIME_ERROR, megabytes=128)[1])

    def test_workers(self):
        """There is no room for so many threads' stacks, and the run makes do with fewer."""
        file = self.program(body("cobegin for X := 1 to 2000 do Q coend; write(workers)",
                                 "var X; procedure Q; var I; begin for I := 1 to 9999 do end;"))
        self.assertEqual(self.capped(file, "--workers", 1024, status=OK)[0], "1024")
        self.assertIn("1 to 1024", self.capped(file, "--workers", 1025, status=USAGE)[1])
