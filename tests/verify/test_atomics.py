"""What the searches make of atomic variables, `atomic` and `when`."""
import json

from crosscheck import kinds
from harness import DEADLOCK, ROOT, RUN_TIME_ERROR
from verifying import INCOMPLETE, RACE, VerifyTest

TREIBER = ROOT / "examples/treiber_stack.cln"

PAIR = """
    program Pair;
    var X, Y, Data; Flag: atomic boolean;
    procedure A; var Old; begin %s end;
    procedure B; var Old; begin %s end;
    begin cobegin A; B coend end."""


class AtomicsTest(VerifyTest):
    def both(self, first, second, status=0):
        """Returns what verify and stress say, each of which must give that status."""
        file = self.program("(*$W-*)" + PAIR % (first, second))
        out, err = self.peal("stress", file, "--runs", 20, "--max-steps", 2000, status=status)
        return self.words(file, status=status), out + err

    def test_the_stack_needs_its_tag(self):
        self.assertTrue(self.report(TREIBER)["complete"])
        self.assertIn("sets Top := 2 by cas",
                      self.words(TREIBER, "-D", "Tagged=false", status=RUN_TIME_ERROR))

    def test_what_does_not_race(self):
        for pair in [("Data := 1; Flag := true", "if Flag then Old := Data"),
                     ("Data := 1; Old := ord(exchange(Flag, true))",
                      "if cas(Flag, true, false) then Old := Data"),
                     ("atomic inc(X)", "atomic inc(X)"),
                     ("Data := 1; atomic X := 1", "atomic Old := X; if Old = 1 then Old := Data"),
                     ("Data := 1; X := 1", "when X = 1 do ; Old := Data")]:
            with self.subTest(pair):
                self.both(*pair)

    def test_what_races(self):
        for name, *pair in [("Data", "Flag := true; Data := 1", "if Flag then Old := Data"),
                            ("Y", "atomic begin X := 1; Y := 1; Data := 1 end", "Old := Y"),
                            ("Y", "when X = 0 do Old := Y", "Y := 1"),
                            ("X", "when X >= 0 do X := 2", "X := 1")]:
            with self.subTest(pair):
                for report in self.both(*pair, status=RACE):
                    self.assertIn(f"nothing orders these two accesses to {name}\n", report)

    def test_a_story_tells_the_parts(self):
        for report in self.both("atomic begin X := Y + 1; write('a', X) end; assert(false)",
                                "atomic Y := X - X", status=RUN_TIME_ERROR):
            self.assertIn("takes an atomic step: reads Y (0), writes X := 1, reads X (1), "
                          "prints 'a1'", report)

    def test_a_lock_that_is_never_freed_is_polled_for(self):
        for take in ["while exchange(Flag, true) do", "repeat until cas(Flag, false, true)",
                     "repeat atomic begin Old := X; X := 1 end until Old = 0"]:
            with self.subTest(take):
                for report in self.both(take, take, status=DEADLOCK):
                    self.assertIn("polls for ever", report)

    def test_a_when_is_stuck_only_if_nobody_could_write_what_it_reads(self):
        busy = "repeat atomic Y := 1 - Y forever"
        for report in self.both("when X = 1 do", busy, status=DEADLOCK):
            self.assertIn("waits in a when for a change of X", report)
        self.both("repeat when X = 1 do X := 0 forever",
                  "repeat when X = 0 do X := 1 forever")

    def test_liveness(self):
        def hazards(first, second):
            file = self.program("(*$W-*)" + PAIR % (first, second))
            return kinds(self.report(file, "--liveness", status=None))
        lock = "repeat while exchange(Flag, true) do ; X := 1 - X; Flag := false forever"
        self.assertEqual(hazards(lock, lock), {"starvation"})
        self.assertEqual(hazards("repeat when X = 0 do X := 1 forever",
                                 "repeat when X = 1 do X := 0 forever"), set())
        self.assertEqual(hazards("when X = 1 do", "repeat X := 1; X := 0 forever"), {"starvation"})

    def test_no_proof_of_what_was_not_searched(self):
        for gap, body in [("atomic", "repeat inc(Old) forever"),
                          ("draws", "repeat Old := random mod 256 until Old > 0")]:
            with self.subTest(gap):
                file = self.program(f"program P; var Old; begin atomic {body} end.")
                report = self.report(file, "--max-states", 1, status=INCOMPLETE)
                self.assertIn(gap, report["gaps"])

    def test_a_statement_without_end_is_cut_off(self):
        file = self.program("(*$W-*)" + PAIR % ("atomic while X = 0 do Y := 1 - Y", "Old := 1"))
        out, _ = self.peal("stress", "--json", file, "--runs", 2, "--max-steps", 1000,
                           status=INCOMPLETE)
        self.assertEqual(json.loads(out)["hazards"], [])
