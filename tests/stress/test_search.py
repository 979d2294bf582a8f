"""The search itself: its seeds, limits and flags."""
import json
import re
import signal

from harness import COMPILE_ERROR, DEADLOCK, HELLO, OK, USAGE
from hunting import HuntTest, example
from test_seeds import EVERY_CHOICE

PHILOSOPHERS = example("philosophers")
LONG = "program Long; var K; begin repeat K := 1 - K forever end."


def timeless(report):
    return {**report, "seconds": 0}


class SearchTest(HuntTest):
    def test_a_seed_is_the_same_run_as_in_peal_run(self):
        file = self.program(EVERY_CHOICE)
        outcomes = self.report(file, "--allow-races", "--seeds", "0..11")["outcomes"]
        self.assertEqual({ending["output"] for ending in outcomes},
                         {self.peal(file, "--seed", seed)[0] for seed in range(12)})

    def test_the_report_does_not_depend_on_the_threads(self):
        one, four = (self.report(PHILOSOPHERS, "--runs", 2000, "--workers", workers,
                                 status=DEADLOCK) for workers in (1, 4))
        self.assertEqual(timeless(one), timeless(four))

    def test_endless_runs_are_cut_off(self):
        for body in "switch", "":
            file = self.program(f"program Endless; begin repeat {body} forever end.")
            self.assertIn("2 runs had not ended, and were cut off at 900 steps",
                          self.peal("stress", file, "--runs", 2, "--max-steps", 900)[1])
        report = self.report(file, "--runs", 2, "--max-steps", 900)
        self.assertEqual([report[key] for key in ("complete", "cut_off", "outcomes")],
                         [False, 2, []])

    def test_an_endless_program_gets_brief_runs_by_their_seeds(self):
        file = self.program("program Endless; begin repeat switch forever end.")
        whole, *halves = (self.report(file, "--seeds", seeds, "--max-steps", 20000)["brief"]
                          for seeds in ("1..100", "1..50", "51..100"))
        self.assertGreater(whole, 90)
        self.assertEqual(whole, sum(halves))
        self.assertEqual(self.report(file, "--seeds", "77..77", "--max-steps", 20000)["brief"], 0)

    def test_a_brief_run_misses_no_stuck_group(self):
        file = self.program("""
            program Unlucky;
            var Never;
            procedure Gambler; begin if random mod 10 = 0 then wait(Never) end;
            procedure Ticker; begin repeat switch forever end;
            begin cobegin Gambler; Ticker coend end.""")
        mixed = self.search_a_hundred(file, status=DEADLOCK)
        again = self.report(file, "--runs", mixed["runs"], "--max-steps", 1000, status=DEADLOCK)
        self.assertGreater(mixed["brief"], 0)
        self.assertIn(again["hazards"][0]["runs"] - mixed["hazards"][0]["runs"],
                      (0, mixed["abandoned"]))

    def search_a_hundred(self, file, status=OK):
        """Names no seeds, and interrupts the search once it has made so many runs."""
        user, terminal = self.terminal()
        process = self.start("stress", file, "--json", "--time", 1000, "--max-steps", 20000,
                             "--workers", 1, stderr=terminal,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        while not re.search(r"\d{3} runs", self.read_until(user, " runs")):
            continue
        process.send_signal(signal.SIGINT)
        return json.loads(self.finish(process, status=status)[0])

    def test_timing_that_may_hide_a_hazard_is_mentioned(self):
        sleepy = example("philosophers_who_sleep")
        self.assertIn("--any-timing tries", self.peal("stress", sleepy, "--runs", 300)[1])
        untimed = self.program("""
            program Untimed;
            synchroniser S; entry E; begin end;
            procedure Client; begin select S.E else switch end end;
            begin cobegin S; Client coend end.""")
        self.assertNotIn("--any-timing", self.peal("stress", untimed, "--runs", 1)[1])

    def test_time_limit(self):
        report = self.report(self.program(HELLO), "--time", "0.05")
        self.assertEqual(report["seeds"], [{"first": 1, "last": report["runs"]}])
        self.assertFalse(report["complete"])

    def test_a_run_that_outlasts_the_time_is_abandoned(self):
        report = self.report(self.program(LONG), "--time", "0.01", "--max-steps", 2**31 - 1,
                             "--workers", 1)
        self.assertEqual([report[key] for key in ("runs", "abandoned", "cut_off", "complete")],
                         [1, 1, 0, False])

    def test_ctrl_c_abandons_the_runs_in_hand(self):
        user, screen = self.terminal()
        process = self.start("stress", self.program(LONG), "--runs", 1, "--max-steps", 2**31 - 1,
                             stderr=screen,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.read_until(user, " runs, 0 found")
        process.send_signal(signal.SIGINT)
        self.read_until(user, "1 run had not ended when the search did")
        self.finish(process)

    def test_progress_on_a_terminal_and_a_report_after_ctrl_c(self):
        user, screen = self.terminal()
        process = self.start("stress", self.program(HELLO), "--time", 1000, stderr=screen,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.read_until(user, " runs, 0 found")
        process.send_signal(signal.SIGINT)
        self.read_until(user, "no hazard in")
        self.finish(process)

    def test_output_that_is_long_or_not_utf8(self):
        file = self.program("program B; var I; begin for I := 1 to 10000 do write(255$, 0$) end.")
        [ending] = self.report(file, "--runs", 2)["outcomes"]
        self.assertEqual((ending["length"], ending["output_hex"]), (20000, "ff00" * 8192))
        self.assertEqual(ending["output"], "\ufffd\0" * 8192)

    def test_outcomes_beyond_the_table_are_counted(self):
        report = self.report(self.program("program R; begin write(random) end."), "--runs", 1200)
        self.assertEqual((len(report["outcomes"]), report["unlisted"]), (1000, 200))

    def test_misuse(self):
        file = self.program(HELLO, "p.txt")
        for flags, complaint in [
            ("--seeds 5..4", "--seeds takes A..B"), ("--seeds 7", "--seeds takes A..B"),
            ("--seeds 1..9223372036854775808", "--seeds takes A..B"),
            ("--runs 0", "--runs takes a number"), ("--time nan", "--time takes"),
            ("--time 0", "--time takes"), ("--runs 1 --seeds 1..2", "give only one"),
            ("--merge --time 1", "--merge runs nothing"), (f"--save {file}", "the file being read"),
        ]:
            with self.subTest(flags):
                self.assertIn(complaint, self.peal("stress", file, *flags.split(), status=USAGE)[1])
        self.peal("stress", self.program("program Bad; begin X end."), status=COMPILE_ERROR)
