"""peal compare, as a user meets it. report_test.c checks the reports' figures and wording."""
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from harness import (COMPILE_ERROR, DEADLOCK, HELLO, OK, RUN_TIME_ERROR, SANITIZED, USAGE,
                     PealTest, environment)

QUICK = "--engine", "interp", "--runs", 2
ADDER = """program Adder; var N, X, K, Sum;
    begin read(N); for K := 1 to N do begin read(X); Sum := Sum + X end; writeln(Sum) end."""
TALKERS = """program Talkers;
    synchroniser Server; var K; entry Ask; begin for K := 1 to 100 do accept Ask then end;
    procedure Client; var K; begin delay(5); for K := 1 to 100 do Server.Ask end;
    begin cobegin Server; Client coend end."""


def body(statements):
    return f"program P; var X; begin {statements} end."


class CompareTest(PealTest):
    def programs(self, *sources):
        return [self.program(source, f"{name}.cln") for name, source in zip("abc", sources)]

    def compare(self, *sources, flags=(), **options):
        return self.peal("compare", *self.programs(*sources), *QUICK, *flags, **options)

    def report(self, *sources, flags=(), **options):
        return json.loads(self.compare(*sources, flags=("--json", *flags), **options)[0])

    def test_every_program_is_timed_on_every_number_of_workers(self):
        report = self.report(HELLO, TALKERS, flags=("--workers", "3,1", "--runs", 3))
        self.assertEqual([(r["file"], r["workers"], len(r["seconds"])) for r in report["results"]],
                         [("a.cln", 3, 3), ("b.cln", 3, 3), ("a.cln", 1, 3), ("b.cln", 1, 3)])
        talkers = report["results"][1]
        self.assertEqual((talkers["rendezvous"], talkers["processes"]), (100, 2))
        self.assertGreaterEqual(talkers["switches"], 100)
        self.assertGreaterEqual(talkers["median"], 0.005)
        self.assertGreaterEqual(talkers["blocked_seconds"], 0.005)
        fixture = json.loads((Path(__file__).parent / "format_1.json").read_text())
        self.assertEqual(report.keys(), fixture.keys())
        self.assertEqual(talkers.keys(), fixture["results"][0].keys())

    def test_the_workers_are_real_and_default_to_the_cpus(self):
        out, _ = self.compare(body("writeln(workers)"), flags=("--workers", "1,3"))
        self.assertIn("The outputs of a.cln differ from run to run.", out)
        one_cpu = {min(os.sched_getaffinity(0))}
        report = self.report(HELLO, preexec_fn=lambda: os.sched_setaffinity(0, one_cpu))
        self.assertEqual([result["workers"] for result in report["results"]], [1])

    def test_every_run_gets_all_of_the_input(self):
        report = self.report(ADDER, ADDER, text="50000 " + "3 " * 50000)
        self.assertEqual(report["outputs"], "same")
        self.assertEqual([program["output"] for program in report["programs"]], ["150000\n"] * 2)

    def test_input_that_no_program_reads_is_not_waited_for(self):
        process = self.start("compare", self.program(HELLO), *QUICK)
        self.assertNotIn("hello", self.read_until(process.stdout, "Medians of 2 runs"))
        self.finish(process)

    def test_outputs_are_compared_in_full(self):
        long = "for X := 1 to 30000 do writeln(X); "
        for one, other, likeness, words in [
            ("writeln(1); writeln(2)", "write(1); writeln; writeln(2)", "same", "the same output"),
            ("writeln(1); writeln(2)", "writeln(2); writeln(1)", "reordered", "only in the order"),
            ("writeln(1)", "write(1)", "different", "differ, first at line 1"),
            ("writeln(1)", "", "different", "b.cln: (nothing more)"),
            (long + "write(1)", long + "write(2)", "different", "differ, at line 1041 or later"),
        ]:
            with self.subTest(other):
                flags = "--workers", 1
                self.assertIn(words, self.compare(body(one), body(other), flags=flags)[0])
                self.assertEqual(self.report(body(one), body(other), flags=flags)["outputs"],
                                 likeness)

    def test_a_program_that_fails_drops_out(self):
        out, err = self.compare(body("wait(X)"), HELLO, flags=("--workers", "1,2"), status=DEADLOCK)
        self.assertEqual(err.count("a.cln failed on"), 1)
        self.assertRegex(out, r"a\.cln +deadlock\nb\.cln +[\d.]+ .?s ")
        report = self.report(body("X := 1 / (workers - 2)"), body("wait(X)"),
                             flags=("--workers", "1,2"), status=RUN_TIME_ERROR)
        self.assertEqual([result["status"] for result in report["results"]],
                         ["ok", "deadlock", "division by zero", "deadlock"])

    def test_nothing_runs_until_all_compile(self):
        out, err = self.compare(body("Y := 1"), HELLO, body("Z := 1"), status=COMPILE_ERROR)
        self.assertEqual(out, "")
        self.assertRegex(err, r"(?s)a\.cln:1:.*undeclared.*c\.cln:1:.*undeclared")
        _, err = self.compare(HELLO, flags=["gone.cln"], status=USAGE)
        self.assertIn("cannot read gone.cln", err)

    def test_language_flags_apply(self):
        _, err = self.compare(TALKERS, flags=("--std", 1984), status=COMPILE_ERROR)
        self.assertIn("not in the 1984 language", err)

    def test_compiling_is_not_timed_even_without_a_cache(self):
        """The only way to last a second is to include the compiler's sleep."""
        real = shutil.which("clang" if SANITIZED else "cc")
        compiler = self.folder / self.program(f'#!/bin/sh\nsleep 1\nexec {real} "$@"\n', "slow-cc")
        compiler.chmod(0o755)
        out, _ = self.peal("compare", self.program(HELLO), "--json", "--runs", 1, "--workers", 1,
                           env=environment(CC=str(compiler), XDG_CACHE_HOME="", HOME=""))
        report = json.loads(out)
        self.assertEqual(report["programs"][0]["engine"], "native")
        self.assertLess(report["results"][0]["median"], 1)

    def test_without_a_compiler(self):
        options = {"env": environment(CC="no-such-compiler")}
        out, err = self.compare(HELLO, flags=("--engine", "auto"), **options)
        self.assertIn("Medians of 2 runs, interpreted", out)
        self.assertEqual(err.count("note: a.cln is interpreted, because"), 1)
        out, err = self.compare(HELLO, flags=("--engine", "native"), status=USAGE, **options)
        self.assertEqual(out, "")
        self.assertIn("no-such-compiler", err)

    def test_file_names_stay_text_in_the_chart(self):
        names = ['<script>alert("&amp;")<script>]]>.cln', "größe 語.cln", "\x1b[1m\udcff.cln"]
        out, _ = self.peal("compare", *(self.program(HELLO, name) for name in names), *QUICK,
                           "--workers", 1, "--svg", "chart.svg")
        chart = ElementTree.parse(self.folder / "chart.svg")
        self.assertEqual({element.tag.split("}")[1] for element in chart.iter()},
                         {"svg", "title", "rect", "path", "text", "g"})
        self.assertLessEqual({*names[:2], "\ufffd[1m\ufffd.cln"},
                             {element.text for element in chart.iter()})
        self.assertNotIn("\x1b", out)

    def test_a_chart_that_cannot_be_written_is_refused_before_the_runs(self):
        for path, why in [("no/chart.svg", "No such file"), ("a.cln", "the name of a program"),
                          (".", "Is a directory")]:
            _, err = self.compare(body("repeat forever"), flags=("--svg", path), status=USAGE)
            self.assertIn(why, err)

    def test_the_chart_never_overwrites_a_program(self):
        file = self.program(HELLO, "hello.txt")
        _, err = self.peal("compare", file, "--svg", f"./{file}", status=USAGE)
        self.assertIn("the file being read", err)
        self.assertEqual((self.folder / file).read_text(), HELLO)

    def test_a_full_disk_is_reported(self):
        out, err = self.compare(HELLO, flags=("--svg", "/dev/full"), status=USAGE)
        self.assertIn("cannot write the chart to /dev/full", err)
        self.assertIn("Medians", out)
        with open("/dev/full", "w") as full:
            _, err = self.compare(HELLO, stdout=full, status=USAGE)
        self.assertIn("cannot write the report", err)

    def test_progress_is_shown_only_on_a_terminal(self):
        self.assertEqual(self.compare(HELLO)[1], "")
        user, terminal = self.terminal()
        self.compare(HELLO, flags=("--workers", 1), stderr=terminal, status=OK)
        self.assertIn("warming up", self.read_until(user, "round 2 of 2, 1 worker: a.cln\r\x1b[K"))

    def interrupt(self, source, cue, number, *echoes):
        """Peal is stopped while the signals are sent, so it finds them all waiting."""
        user, terminal = self.terminal()
        process = self.start("compare", self.program(source), *QUICK, "--runs", 100000, "--json",
                             "--svg", "chart.svg", stdin=subprocess.DEVNULL, stderr=terminal)
        self.read_until(user, cue)
        for each in signal.SIGSTOP, number, *echoes, signal.SIGCONT:
            process.send_signal(each)
        return json.loads(self.finish(process, status=-number)[0])

    def test_ctrl_c_reports_the_rounds_so_far(self):
        report = self.interrupt(body("delay(20)"), "round 3 of", signal.SIGINT)
        self.assertFalse(report["complete"])
        self.assertGreaterEqual(report["runs"], 2)
        self.assertTrue((self.folder / "chart.svg").exists())

    def test_a_signal_that_comes_double_still_leaves_the_report(self):
        report = self.interrupt(body("delay(20)"), "round 2 of", signal.SIGINT, signal.SIGTERM)
        self.assertGreaterEqual(report["runs"], 1)

    def test_a_signal_ends_a_program_that_would_run_for_ever(self):
        report = self.interrupt(body("repeat forever"), "warming up", signal.SIGTERM)
        self.assertEqual({result["status"] for result in report["results"]}, {"not timed"})
        self.assertFalse((self.folder / "chart.svg").exists())
