"""peal build --sanitize thread and peal stress --tsan."""
import json
import os
import re
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from harness import DEADLINE, DEADLOCK, OK, ROOT, SANITIZED, USAGE, PealTest, environment

RACE, INCOMPLETE = 5, 6

SPIN = "program Spin; begin repeat forever end."

LOST_UPDATE = """
    program Lost;
    var Count[1:2];
    procedure Bump(var X);
    begin X := X + 1 end;
    procedure Add(Id); begin Bump(Count[2]) end;
    begin cobegin Add(1); Add(2) coend end."""

# Each way of synchronising passes X on once.
HANDOFFS = """
    program Handoffs;
    var X, Turn, Id, Known;
    event E;
    monitor Inner;
      var *Flag, Open;
      condition C;
      procedure *Pass; begin if Open = 0 then C.qwait end;
      procedure *Release; begin Open := 1; C.qsignal end;
      procedure *Raise; begin Flag := 1 end;
    begin end;
    monitor Outer; procedure *Pass; begin Inner.Pass end; begin end;
    synchroniser S; entry Go; begin accept Go then X := X + 1 end;
    procedure Step; begin X := X + 1 end;
    procedure First;
    begin
      Id := me; signal(Known); Step; signal(Turn); Outer.Pass; Step; S.Go; Step;
      E.arrive; E.await; suspendme; Step; Inner.Raise
    end;
    procedure Second;
    begin
      wait(Known); wait(Turn); Step; Inner.Release; E.sync; cobegin Step coend; makeready(Id);
      while Inner.Flag = 0 do switch;
      Step; stopconcurrency
    end;
    begin cobegin S; First enroll E; Second enroll E coend; writeln(X) end."""


@unittest.skipIf(SANITIZED or not shutil.which("clang"), "needs clang and a plain build of Peal")
class TsanTest(PealTest):
    def stress(self, source, *flags, status=OK, text="", **options):
        """The harness would take a report for a fault of Peal's own."""
        process = self.start("stress", "--tsan", self.program(source), *flags, **options)
        out, err = (data.decode() for data in process.communicate(text.encode(), DEADLINE))
        self.assertEqual(process.returncode, status, err)
        return out, err

    def test_atomics_give_order(self):
        program = """
            program Orders;
            var A, B, C, Count, Go; Flag: atomic boolean;
            procedure First;
            begin A := 1; Flag := true; B := 1; Go := 1; C := 1; atomic inc(Count); %s end;
            procedure Second;
            begin
              while not Flag do ;
              inc(A); when Go = 1 do ;
              inc(B); when Count = 1 do inc(Count);
              inc(C)
            end;
            begin cobegin First; Second coend end."""
        self.stress(program % "", "--runs", 2)
        self.stress(program % "A := Count", "--runs", 2, status=RACE)

    def test_a_race_on_one_worker_is_reported_with_its_lines(self):
        self.peal("build", "--sanitize", "thread", "--race-free", self.program(LOST_UPDATE))
        done = subprocess.run([self.folder / "p", "--workers", "1"], capture_output=True, text=True,
                              timeout=DEADLINE)
        self.assertEqual(done.returncode, RACE)
        self.assertRegex(done.stderr, r"Previous write .*\n +#0 Bump\w* .*p\.cln:4")
        self.assertRegex(done.stderr, r"p\.cln:4: data race on Count\[2\], which Add\([12]\)")

    def test_races_are_on_scalars_and_neighbours_have_none(self):
        source = (ROOT / "tests/stress/data_races.cln").read_text()
        self.peal("build", "--sanitize", "thread", self.program(source))
        cases = re.findall(r"(\d+): \(\* (\S+) \*\)", source)
        self.assertTrue(cases)
        for number, scalar in cases:
            with self.subTest(number):
                racy, safe = (subprocess.run([self.folder / "p", "--workers", "1"], text=True,
                                             input=f"{number} {gap}", capture_output=True,
                                             timeout=DEADLINE) for gap in (0, 1))
                self.assertEqual((racy.returncode, safe.returncode, safe.stderr), (RACE, OK, ""))
                self.assertEqual(set(re.findall(r"data race on (\S+),", racy.stderr)), {scalar})

    def test_the_languages_synchronisation_orders_accesses(self):
        out, _ = self.stress(HANDOFFS, "--runs", "12", "--json")
        report = json.loads(out)
        self.assertEqual((report["runs"], report["hazards"]), (12, []))
        self.assertEqual(report["outcomes"], [{"status": "ok", "output": "8\n"}])

    def test_the_process_counts_order_what_they_show(self):
        source = ROOT / "tests/stress/programs/safe_counts_show_starts_and_wakes.cln"
        self.stress(source.read_bytes(), "--runs", 12)

    def test_an_access_just_after_a_release_races(self):
        late = HANDOFFS.replace("Step; signal(Turn);", "signal(Turn); Step;")
        self.assertIn("data race on X", self.stress(late, "--runs", "24", status=RACE)[1])

    def test_a_program_that_never_ends_is_cut_off(self):
        _, err = self.stress(SPIN, "--time", "0.1",
                             preexec_fn=lambda: signal.signal(signal.SIGTERM, signal.SIG_IGN))
        self.assertIn("not all to the end", err)

    def test_a_campaign_in_which_no_run_ends_is_inconclusive(self):
        source = "program Slow; var K; begin for K := 1 to 1000000000000 do switch end."
        out, _ = self.stress(source, "--time", "0.1", "--json", status=INCOMPLETE)
        self.assertTrue(json.loads(out)["inconclusive"])

    def test_a_race_with_a_process_that_ended_long_before(self):
        source = """
            program Crowd;
            const N = 20000;
            var X, Own[1:N], I;
            event E;
            procedure P(K); begin Own[K] := K; E.sync; if K = 7 then X := 1 end;
            procedure Late; begin delay(300); X := 2 end;
            begin cobegin Late; for I := 1 to N do P(I) enroll E coend end."""
        for compiler in filter(shutil.which, ["clang", "gcc"]):
            told = self.stress(source, "--runs", 1, "--time", DEADLINE, status=RACE,
                               env=environment(CC=compiler))[1]
            self.assertIn("data race on X", told)

    def test_restore_orders_what_it_writes(self):
        source = ROOT / "tests/stress/programs/safe_restore_orders.cln"
        self.stress(source.read_bytes(), "--runs", 12)

    def test_a_rollback_is_a_warning(self):
        source = (ROOT / "tests/stress/programs/backup_loses_money.cln").read_text()
        for old, new in [("X end; begin end", "X; delay(9) end; begin end"),
                         ("A.Pay(1)", "delay(1); A.Pay(1)"),
                         ("A.Deposit(1)", "delay(2); A.Deposit(1)")]:
            source = source.replace(old, new)
        self.assertIn("rolled-back update", self.stress(source, "--runs", 2)[1])

    def test_a_signal_ends_the_run_in_hand_and_leaves_no_files(self):
        scratch = self.folder / "tmp"
        scratch.mkdir()
        process = self.start("stress", "--tsan", self.program(SPIN), "--time", 1000,
                             env=environment(TMPDIR=str(scratch)))
        self.wait_until(lambda: len(list(scratch.iterdir())) == 1
                        and list(scratch.glob("*/program")), "the executable")
        process.terminate()
        self.finish(process, status=-signal.SIGTERM)
        self.assertEqual(list(scratch.iterdir()), [])

    def test_a_signal_to_every_process_of_the_job_leaves_a_report(self):
        process = self.start("stress", "--tsan", self.program(SPIN), "--time", 1000, "--json")
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")

        def runs():
            try:
                return [int(child) for child in children.read_text().split()
                        if Path(f"/proc/{child}/comm").read_text() == "program\n"]
            except (FileNotFoundError, ProcessLookupError):
                return []  # the compiler has just ended
        self.wait_until(runs, "a run")
        [first] = runs()
        os.kill(first, signal.SIGTERM)
        self.wait_until(lambda: runs() not in ([], [first]), "the next run")
        process.terminate()
        report = json.loads(self.finish(process, status=-signal.SIGTERM)[0])
        self.assertEqual((report["complete"], report["cut_off"]), (False, 2))

    def test_a_signal_during_the_build_leaves_a_report(self):
        compiler = self.folder / "slow-cc"
        compiler.write_text("#!/bin/sh\ntouch begun\nsleep 1000\n")
        compiler.chmod(0o700)
        process = self.start("stress", "--tsan", self.program(SPIN), "--json",
                             env=environment(CC=str(compiler)))
        self.wait_until((self.folder / "begun").exists, "the compiler")
        process.terminate()
        report = json.loads(self.finish(process, status=-signal.SIGTERM)[0])
        self.assertEqual((report["complete"], report["runs"]), (False, 0))

    def test_a_sanitizer_that_fails_is_no_clean_result(self):
        _, err = self.stress(LOST_UPDATE, status=USAGE,
                             env=environment(TSAN_OPTIONS="suppressions=/no/such/file"))
        self.assertIn("could not run to its end", err)

    def test_every_run_gets_the_input(self):
        source = "program P; var S; begin read(S); wait(S); wait(S); wait(S) end."
        self.stress(source, "--runs", "3", text="3\n")
        self.assertIn("deadlock", self.stress(source, text="2\n", status=DEADLOCK)[1])

    def test_flags_for_seeded_searches_are_refused(self):
        self.assertIn("--save", self.stress(LOST_UPDATE, "--save", "s.json", status=USAGE)[1])
