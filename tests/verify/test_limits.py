"""A search that did not cover everything says so, with status 6."""
import os
import signal
import unittest

from harness import DEADLINE, RUN_TIME_ERROR, SANITIZED
from verifying import INCOMPLETE, RACE, VerifyTest

COUNTERS = """
    program Counters;
    var Count, Mutex;
    procedure Add; begin repeat wait(Mutex); Count := Count + 1; signal(Mutex) forever end;
    begin Mutex := 1; cobegin Add; Add coend end."""
WITHOUT_END = {
    "shared counter": COUNTERS,
    "private counter": "program P; var N; begin repeat N := N + 1; assert(N > 0) forever end.",
    "output": "program P; begin repeat write('x') forever end.",
}


class LimitsTest(VerifyTest):
    def assert_incomplete(self, source, *flags, cause):
        file = self.program(source)
        words = self.words(file, *flags, status=INCOMPLETE)
        self.assertNotIn("verified", words.lower())
        self.assertRegex(words, r"\d states?\b")
        self.assertIn(cause, words)
        report = self.report(file, *flags, status=INCOMPLETE)
        self.assertEqual((report["complete"], report["hazards"]), (False, []))
        return report

    def test_max_states(self):
        report = self.assert_incomplete(COUNTERS, "--max-states", 500, "--workers", 1,
                                        cause="--max-states")
        self.assertAlmostEqual(report["states"], 500, delta=50)

    def test_an_error_stops_a_search_that_is_still_learning(self):
        file = self.program("""
            program TwoStage;
            var LockX, LockY, X, Y, K;
            procedure Writer;
            begin wait(LockX); X := 1; signal(LockX); wait(LockY); Y := X + 1; signal(LockY) end;
            procedure Reader; var Saw;
            begin
              wait(LockX); Saw := X; signal(LockX);
              if Saw = 1 then begin wait(LockY); assert(Y = 2); signal(LockY) end
            end;
            begin LockX := 1; LockY := 1; cobegin for K := 1 to 20 do Writer; Reader coend end.""")
        report = self.report(file, "--allow-races", status=RUN_TIME_ERROR)
        self.assertEqual((report["complete"], report["gaps"]), (False, ["hazard"]))
        self.assertLess(report["states"], 100000)

    def test_first_stops_at_a_lesser_hazard(self):
        file = self.program("""
            program Both;
            var X;
            procedure Add; var K; begin for K := 1 to 5 do X := X + 1 end;
            begin cobegin Add; Add coend; assert(X = 10) end.""")
        self.report(file, status=RUN_TIME_ERROR)
        self.assertEqual(self.report(file, "--first", status=RACE)["gaps"], ["hazard"])

    def test_max_processes_is_a_limit_on_every_schedule(self):
        file = self.program("""
            program Crowd;
            procedure Leaf; begin end;
            procedure Fork; begin cobegin Leaf; Leaf coend end;
            begin cobegin Fork; Fork coend end.""")
        self.report(file, "--max-processes", 6)
        self.assertIn("the limit is 5",
                      self.words(file, "--max-processes", 5, status=RUN_TIME_ERROR))

    def test_time(self):
        for name, source in WITHOUT_END.items():
            with self.subTest(name):
                self.assert_incomplete(source, "--outcomes", "--time", 0.05, cause="--time")

    def test_time_runs_out_even_within_a_state(self):
        crowd = """
            program P;
            var X, I;
            procedure Add; begin X := X + 1 end;
            begin cobegin for I := 1 to 9000 do Add coend end."""
        report = self.assert_incomplete(crowd, "--allow-races", "--time", 0.01, cause="--time")
        self.assertLess(report["transitions"], 9000)

    def test_memory(self):
        self.assert_incomplete(COUNTERS, "--memory", 2, cause="--memory")

    @unittest.skipIf(SANITIZED, "a sanitizer takes memory of its own")
    def test_the_search_keeps_within_its_memory(self):
        wide = COUNTERS.replace("Count,", "Count, I, Wide[1:300],").replace(
            "begin Mutex", "begin for I := 1 to 300 do Wide[I] := I * 1000003; Mutex").replace(
            "Count + 1;", "Count + 1; Wide[Count mod 300 + 1] := Count;")
        for flags in (), ("--liveness",):
            process = self.start("verify", self.program(wide), "--memory", 48, "--time", DEADLINE,
                                 *flags)
            _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(os.WEXITSTATUS(status), INCOMPLETE)
            self.assertLess(usage.ru_maxrss / 1024, 48 + 16)

    def test_too_many_processes_is_not_blamed_on_memory(self):
        file = self.program("program Bomb; procedure P; begin cobegin P; P coend end; begin P end.")
        self.assertEqual(self.report(file, status=INCOMPLETE)["gaps"], ["processes"])

    def test_a_wide_random_is_only_sampled(self):
        for value in "random", "random mod 1000000", "random / 2 mod 2":
            with self.subTest(value):
                self.assert_incomplete(f"program P; begin write({value}) end.", cause="random")

    def test_the_clock_is_only_sampled(self):
        self.assert_incomplete("program P; begin delay(5); assert(clock < 1000) end.",
                               cause="clock")

    def test_the_clock_goes_on_after_a_delay_of_centuries(self):
        self.assert_incomplete("""
            program P;
            const Age = 10000000000000;
            begin delay(Age); delay(Age); assert(clock = 2 * Age) end.""", cause="clock")

    def test_a_narrow_random_is_covered(self):
        file = self.program("program P; const K = 6; begin write(random mod K) end.")
        outcomes = self.report(file, "--outcomes")["outcomes"]
        self.assertEqual(sorted(ending["output"] for ending in outcomes), list("012345"))

    def test_a_random_that_only_times_a_delay_is_covered(self):
        for time in "random", "random mod 1000", "(random mod 500) * 10 + 5":
            with self.subTest(time):
                self.report(self.program(f"program P; begin delay({time}) end."))
        for body in "X := random mod 1000; delay(X); write(X)", "delay(random mod 1000 - 5)":
            with self.subTest(body):
                self.assert_incomplete(f"program P; var X; begin {body} end.", cause="random")

    def test_a_recursive_fork_without_conflicts_takes_few_states(self):
        file = self.program("""
            program Forks;
            var A[1:40], I, R;
            procedure Fib(N, var Out); var X, Y;
            begin
              if N < 2 then Out := N
              else begin cobegin Fib(N - 1, X); Fib(N - 2, Y) coend; Out := X + Y end
            end;
            procedure Raise(Low, High); var K;
            begin
              for K := Low to High do A[K] := A[K] + 1;
              K := (Low + High) / 2;
              if Low < High then cobegin Raise(Low, K); Raise(K + 1, High) coend
            end;
            begin Fib(9, R); Raise(1, 40); assert((R = 34) and (A[1] = 7)) end.""")
        self.assertTrue(self.report(file, "--max-states", 100)["complete"])

    def test_a_hazard_outranks_a_limit(self):
        file = self.program(COUNTERS.replace("Count + 1;", "Count + 1; assert(random mod 2 = 0);"))
        report = self.report(file, "--outcomes", "--max-states", 2000, status=RUN_TIME_ERROR)
        self.assertFalse(report["complete"])

    def test_progress_on_a_terminal_and_a_report_after_ctrl_c(self):
        user, screen = self.terminal()
        process = self.start("verify", self.program(COUNTERS), "--workers", 2, stderr=screen,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.read_until(user, " states")
        process.send_signal(signal.SIGINT)
        self.assertNotIn("verified", self.read_until(user, "interrupted"))
        self.finish(process, status=INCOMPLETE)

    def test_no_progress_line_in_a_pipe(self):
        words = self.words(self.program(COUNTERS), "--time", 0.4, status=INCOMPLETE)
        self.assertNotRegex(words, "[\r\x1b]")
