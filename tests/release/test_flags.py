"""Every released flag and exit status keeps its meaning."""
import json
import re
import subprocess

from harness import COMPILE_ERROR, DEADLINE, DEADLOCK, HELLO, OK, RUN_TIME_ERROR, USAGE, environment
from released import INCOMPLETE, RACE, STRESS, ReleaseTest, needs_tsan

LANGUAGE = "--std --signal --nested --nested-backup"
LIMITS = "--workers --max-processes --memory"
EXECUTABLE = f"--seed --stats --trace {LIMITS}"
SEARCH = f"--time --allow-races --save --json {LIMITS} {LANGUAGE}"
FLAGS = {
    "run": f"{EXECUTABLE} --engine --race-free {LANGUAGE}",
    "check": LANGUAGE,
    "build": f"--output --emit-c --sanitize --race-free {LANGUAGE}",
    "stress": f"--runs --seeds --max-steps --any-timing --merge --tsan --race-free {SEARCH}",
    "verify": f"--outcomes --liveness --no-reduction --max-states {SEARCH}",
    "replay": "--trace",
    "compare": f"--workers --runs --svg --json --engine --race-free {LANGUAGE}",
}

# What a program writes, on every schedule, under some flags.
DIALECTS = [
    ("disciplines.cln", "--signal urgent --std 1984", "wse"),
    ("disciplines.cln", "--signal wait", "wes"),
    ("disciplines.cln", "--signal return", "we"),
    ("disciplines.cln", "--signal continue", "sew"),
    ("no_backup.cln", "--nested release --nested-backup on", "nbhp0"),
    ("nesting.cln", "--nested-backup off", "nbhp1"),
    ("nesting.cln", "--nested keep", "nhpb1"),
    ("nesting.cln", "--nested global", "hnpb1"),
]
GREEDY = """
    program Greedy;
    procedure Deep(N); var Room[1:1000]; begin if N > 0 then Deep(N - 1); Room[1] := N end;
    begin Deep(1000) end."""
BUSHY = "program Bushy; var N; begin repeat N := N + random mod 16 forever end."
ENDLESS = "program Endless; var N; begin repeat N := N + 1 forever end."


class FlagTest(ReleaseTest):
    def execute(self, *arguments, status=OK):
        done = subprocess.run(list(map(str, arguments)), cwd=self.folder, env=environment(),
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              timeout=DEADLINE)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout, done.stderr

    def text_of(self, name):
        return (self.folder / name).read_text()

    def assert_lists(self, text, flags):
        self.assertLessEqual({*flags.split(), "--help"}, set(re.findall(r"--[\w-]+", text)))

    def assert_traces(self, start):
        start("--trace", "t.json")
        self.assertTrue(json.loads(self.text_of("t.json"))["traceEvents"])
        start("--trace", "t.html")
        self.assertIn("</html>", self.text_of("t.html"))


class CommonTest(FlagTest):
    def test_help_and_version(self):
        self.assertRegex(self.peal("--version")[0], r"^peal \d+\.\d+\.\d+\n$")
        for command, flags in FLAGS.items():
            self.assertIn(command, self.peal("--help")[0])
            self.assert_lists(self.peal(command, "--help")[0], flags)

    def test_ways_to_name_a_program(self):
        self.program(HELLO, "-p.cln")
        for arguments in (["./-p.cln"], ["run", "--", "-p.cln"], ["run", "-"],
                          ["run", "--seed=1", "./-p.cln"], ["./-p.cln", "--seed", "1"]):
            self.assertEqual(self.peal(*arguments, text=HELLO)[0], "hello\n")

    def test_usage_and_compile_errors(self):
        wrong = self.program("program Wrong; begin X := 1 end.")
        for command in FLAGS:
            with self.subTest(command):
                self.peal(command, "missing.cln", status=USAGE)
                self.peal(command, "crowd.cln", "--no-such-flag", status=USAGE)
                self.peal(command, wrong, status=USAGE if command == "replay" else COMPILE_ERROR)

    def test_statuses_of_runs(self):
        failing = self.program("program Failing; begin assert(1 = 2) end.")
        statuses = {"bytes.cln": OK, failing: RUN_TIME_ERROR, "never.cln": DEADLOCK}
        for command in ["run"], ["stress", "--runs", 1], ["verify"], ["compare", "--runs", 1]:
            for file, status in statuses.items():
                with self.subTest(command[0], file=file):
                    self.peal(*command, file, status=status)

    def test_limits(self):
        greedy = self.program(GREEDY)
        for command in ["run"], ["stress", "--runs", 1], ["verify"]:
            with self.subTest(command[0]):
                self.peal(*command, "crowd.cln", "--max-processes", 4, "--workers", 1)
                self.peal(*command, greedy, "--memory", 512)
        for command in ["run"], ["stress", "--runs", 1]:
            self.peal(*command, "crowd.cln", "--max-processes", 3, status=RUN_TIME_ERROR)
            self.peal(*command, greedy, "--memory", 2, status=RUN_TIME_ERROR)
        report = self.report("verify", self.program(BUSHY), "--memory", 8, status=INCOMPLETE)
        self.assertEqual(report["gaps"], ["memory"])


class LanguageTest(FlagTest):
    def check_dialects(self, outputs, *more):
        self.program("(*$B-*)" + self.text_of("nesting.cln"), "no_backup.cln")
        for file, flags, wanted in DIALECTS:
            with self.subTest(flags):
                self.assertEqual(outputs(file, *flags.split(), *more), [wanted])

    def searched(self, *arguments):
        return [outcome["output"] for outcome in self.report(*arguments)["outcomes"]]

    def test_run(self):
        self.check_dialects(lambda *words: [self.peal("run", *words)[0]], "--race-free")

    def test_build(self):
        def built(*words):
            self.peal("build", *words, "-o", "built")
            return [self.execute("./built")[0]]
        self.check_dialects(built, "--race-free")

    def test_stress(self):
        self.check_dialects(lambda *words: self.searched("stress", "--runs", 20, *words),
                            "--race-free")

    def test_verify(self):
        self.check_dialects(lambda *words: self.searched("verify", "--outcomes", *words))

    def test_compare(self):
        def compared(*words):
            report = self.report("compare", "--runs", 1, "--engine", "interp", *words)
            return [program["output"] for program in report["programs"]]
        self.check_dialects(compared, "--race-free")

    def test_check(self):
        for _, flags, _ in DIALECTS:
            self.assertEqual(self.peal("check", "race.cln", "never.cln", *flags.split())[0], "")
        hidden = self.program("""
            program Hidden;
            monitor M; condition C; procedure Wake; begin C.qsignal end; begin Wake end;
            begin end.""")
        self.peal("check", hidden)
        self.peal("check", "race.cln", hidden, "--signal", "return", status=COMPILE_ERROR)

    def test_1984_has_no_events(self):
        for command in FLAGS.keys() - {"replay"}:
            self.peal(command, "crowd.cln", "--std", "1984", status=COMPILE_ERROR)


class RunTest(FlagTest):
    PROBE = """
        program Probe;
        var N, I;
        procedure Say(K); begin write(K) end;
        procedure Deep(K); var Room[1:1000]; begin if K > 0 then Deep(K - 1); Room[1] := K end;
        begin write(workers, ' '); cobegin for I := 1 to 5 do Say(I) coend; Deep(1000) end."""

    def check_flags(self, start):
        self.assertEqual(start("--workers", 3)[0][:2], "3 ")
        self.assertEqual([start("--seed", seed)[0] for seed in (1, 2)], ["1 32145", "1 14523"])
        counts = dict(re.findall(r"^(\w[\w -]*?)  +(\S+)$", start("--stats")[1], re.M))
        self.assertEqual(counts["processes"], "5")
        self.assertLessEqual({"engine", "workers", "switches", "steals", "monitor entries",
                              "hand-overs", "rendezvous", "blocked ms"}, counts.keys())
        start("--max-processes", 4, status=RUN_TIME_ERROR)
        start("--memory", 2, status=RUN_TIME_ERROR)
        start("--no-such-flag", status=USAGE)
        self.assert_traces(start)

    def test_run(self):
        file = self.program(self.PROBE)
        self.check_flags(lambda *flags, **how: self.peal("run", file, *flags, **how))

    def test_an_executable(self):
        self.peal("build", self.program(self.PROBE, "probe.cln"))
        self.check_flags(lambda *flags, **how: self.execute("./probe", *flags, **how))
        self.assert_lists(self.execute("./probe", "--help")[0], EXECUTABLE)

    def test_engines(self):
        for flag, used in ("native", "native"), ("interp", "interp"), ("auto", "native"):
            self.assertRegex(self.peal("crowd.cln", "--engine", flag, "--stats")[1],
                             rf"engine +{used}")
        self.peal("bytes.cln", "--engine", "native", env=environment(CC="no-such-compiler"),
                  status=USAGE)

    def test_build(self):
        self.peal("build", "never.cln", "--output", "stuck")
        self.execute("./stuck", status=DEADLOCK)
        code = self.peal("build", "never.cln", "--emit-c")[0]
        self.assertIn('"never.cln"', code)
        self.peal("build", "never.cln", "--emit-c", "-o", "never.c")
        self.assertEqual(self.text_of("never.c"), code)

    @needs_tsan
    def test_sanitize(self):
        self.peal("build", "race.cln", "--sanitize", "thread")
        self.assertIn("ThreadSanitizer", self.execute("./race", status=RACE)[1])


class SearchTest(FlagTest):
    def test_seeds_and_runs(self):
        for flags, first, last in (["--runs", 7], 1, 7), (["--seeds", "5..9"], 5, 9):
            report = self.report("stress", "crowd.cln", *flags, "--workers", 2)
            self.assertEqual(report["seeds"], [{"first": first, "last": last}])
            self.assertEqual(report["runs"], last - first + 1)

    def test_max_steps(self):
        report = self.report("stress", self.program(ENDLESS), "--runs", 3, "--max-steps", 50)
        self.assertEqual((report["max_steps"], report["cut_off"]), (50, 3))

    def test_time(self):
        report = self.report("stress", "crowd.cln", "--runs", 10 ** 12, "--time", "0.1",
                             status=None)
        self.assertTrue(report["stopped_early"])
        report = self.report("verify", self.program(ENDLESS), "--time", "0.1", status=INCOMPLETE)
        self.assertEqual(report["gaps"], ["time"])

    def test_any_timing(self):
        self.peal("stress", "time_out.cln", "--runs", 200)
        self.peal("stress", "time_out.cln", "--runs", 200, "--any-timing", status=DEADLOCK)

    def test_allow_races_and_save(self):
        for command in ["stress", "--runs", 20], ["verify"]:
            saved = f"{command[0]}.json"
            self.peal(*command, "race.cln", "--allow-races")
            self.peal(*command, "race.cln", "--save", saved, status=RACE)
            self.peal("replay", saved, status=RACE)

    def test_outcomes_and_reduction(self):
        reduced, whole = (self.report("verify", "race.cln", "--outcomes", *flags, status=RACE)
                          for flags in ([], ["--no-reduction"]))
        for report in reduced, whole:
            self.assertEqual([each["output"] for each in report["outcomes"]], ["1\n", "2\n"])
        self.assertLess(reduced["states"], whole["states"])

    def test_liveness(self):
        self.peal("verify", "starvation.cln")
        self.peal("verify", "starvation.cln", "--liveness", status=DEADLOCK)

    def test_max_states(self):
        report = self.report("verify", "starvation.cln", "--max-states", 2, status=INCOMPLETE)
        self.assertEqual(report["gaps"], ["states"])

    def test_replay_draws(self):
        case = STRESS[0]
        self.assert_traces(
            lambda *flags: self.peal("replay", case.schedule_file, *flags, status=case.status))


class CompareTest(FlagTest):
    def test_flags(self):
        for engine, used in ("interp", "interp"), ("native", "native"), ("auto", "native"):
            report = self.report("compare", "crowd.cln", "--workers", "1,3", "--runs", 2,
                                 "--engine", engine, "--svg", f"{engine}.svg")
            self.assertEqual(report["programs"][0]["engine"], used)
            timed = [(each["workers"], len(each["seconds"])) for each in report["results"]]
            self.assertEqual(timed, [(1, 2), (3, 2)])
            self.assertIn("</svg>", self.text_of(f"{engine}.svg"))
