"""Commands, flags, files and exit statuses."""
import os

from harness import COMPILE_ERROR, DEADLOCK, HELLO, OK, RUN_TIME_ERROR, USAGE, PealTest, environment

LANGUAGE_FLAGS = ["--std", "--signal", "--nested", "--nested-backup"]
WRONG = "program Wrong; begin Missing := 1 end."
WORKERS = "program Count; begin writeln(workers) end."


class HelpTest(PealTest):
    def test_help_names_the_commands(self):
        out, err = self.peal("--help")
        self.assertRegex(out, r"\brun\b")
        self.assertRegex(out, r"\bcheck\b")
        self.assertEqual(err, "")

    def test_each_command_lists_its_flags(self):
        run_flags = ["--workers", "--seed", "--stats", "--race-free", "--max-processes", "--memory"]
        for command, flags in ("run", run_flags), ("check", []):
            out, _ = self.peal(command, "--help")
            for flag in flags + LANGUAGE_FLAGS:
                self.assertIn(flag, out)

    def test_help_states_the_limit_on_processes(self):
        self.assertRegex(self.peal("run", "--help")[0], "30000000")

    def test_version(self):
        self.assertRegex(self.peal("--version")[0], r"(?i)^peal \d+\.\d+\.\d+")


class UsageTest(PealTest):
    def refused(self, *arguments):
        out, err = self.peal(*arguments, status=USAGE)
        self.assertEqual(out, "")
        self.assertNotEqual(err, "")
        return err

    def test_nothing_to_do(self):
        for arguments in [], ["run"], ["check"], ["run", "--workers", "2"]:
            with self.subTest(arguments):
                self.refused(*arguments)

    def test_bad_flags_are_named(self):
        file = self.program(HELLO)
        for flags in (["--frobnicate"], ["--workers"], ["--workers", "0"], ["--workers", "-1"],
                      ["--workers", "two"], ["--workers", "2x"], ["--workers", ""],
                      ["--workers", "9" * 30], ["--seed", "x"], ["--seed", "9" * 30],
                      ["--std", "1985"], ["--signal", "loud"], ["--nested", "deep"],
                      ["--nested-backup", "maybe"], ["--max-processes", "-5"],
                      ["--memory", "lots"]):
            with self.subTest(flags):
                self.assertIn(flags[0], self.refused("run", file, *flags))

    def test_flags_are_spelt_in_full(self):
        file = self.program(HELLO)
        for flags in ["--work", 2], ["--work=2"], ["--work"]:
            self.assertIn("did you mean --workers?", self.refused("run", file, *flags))
        for flag in "--m", "-é", "-o":
            self.assertIn(f"has no flag {flag}\n", self.refused("run", file, flag, 1))

    def test_no_flag_writes_over_a_program(self):
        one, other = self.program(HELLO), self.program(HELLO, "other.cln")
        for command in "run --trace", "stress --save", "compare --svg", "build -o":
            self.assertIn("the name of a program", self.refused(*command.split(), other, one))
        self.assertEqual((self.folder / other).read_text(), HELLO)

    def test_a_file_that_cannot_be_written_is_refused_at_once(self):
        file = self.program("program P; begin repeat forever end.")
        for command in "stress --time 1000 --save", "build -o":
            for path in "no/file", ".":
                self.assertIn("peal: cannot write", self.refused(*command.split(), path, file))

    def test_workers_and_seed_exclude_each_other(self):
        self.refused("run", self.program(HELLO), "--workers", 2, "--seed", 1)

    def test_run_takes_one_file(self):
        self.refused("run", self.program(HELLO), self.program(HELLO, "other.cln"))

    def test_unreadable_files_are_named(self):
        (self.folder / "folder.cln").mkdir()
        for command in [], ["run"], ["check"]:
            for name in "absent.cln", "folder.cln":
                with self.subTest(command=command, name=name):
                    self.assertIn(name, self.refused(*command, name))


class RunTest(PealTest):
    def test_forms_of_the_command(self):
        file = self.program(WORKERS)
        for arguments in (["run", file, "--workers", 3], ["run", "--workers", 3, file],
                          ["run", "--workers=3", file], [file, "--workers", 3],
                          ["--workers", 3, file], ["run", "--workers", 3, "--", file]):
            with self.subTest(arguments):
                self.assertEqual(self.peal(*arguments), ("3\n", ""))

    def test_flags_may_follow_the_file_under_posixly_correct(self):
        self.assertEqual(self.peal(self.program(WORKERS), "--workers", 3,
                                   env=environment(POSIXLY_CORRECT="1")), ("3\n", ""))

    def test_file_alone(self):
        self.assertEqual(self.peal(self.program(HELLO, "my program.txt")), ("hello\n", ""))

    def test_program_from_standard_input(self):
        self.assertEqual(self.peal("run", "-", text=HELLO), ("hello\n", ""))
        self.assertEqual(self.peal("-", text=HELLO), ("hello\n", ""))
        self.assertIn("undeclared", self.peal("check", "-", text=WRONG, status=COMPILE_ERROR)[1])

    def test_default_workers_follow_the_affinity_mask(self):
        cores = os.sched_getaffinity(0)
        file = self.program(WORKERS)
        self.assertIn(int(self.peal(file)[0]), range(1, len(cores) + 1))
        out, _ = self.peal(file, preexec_fn=lambda: os.sched_setaffinity(0, {min(cores)}))
        self.assertEqual(out, "1\n")

    def test_exit_statuses(self):
        for statement, status in (("", OK), ("halt", OK), ("S := 1 / S", RUN_TIME_ERROR),
                                  ("S := T", COMPILE_ERROR), ("wait(S)", DEADLOCK)):
            with self.subTest(statement):
                file = self.program(f"program P; var S; begin S := 0; {statement} end.")
                self.assertEqual(self.peal(file, status=status)[0], "")


class CheckTest(PealTest):
    def test_does_not_run_the_program(self):
        self.assertEqual(self.peal("check", self.program(HELLO)), ("", ""))

    def test_reports_on_every_file(self):
        files = [self.program(WRONG, "a.cln"), self.program(HELLO, "b.cln"),
                 self.program(WRONG, "c.cln"), self.program(HELLO, "d.cln")]
        _, err = self.peal("check", *files, status=COMPILE_ERROR)
        self.assertEqual([file for file in files if f"{file}:1:" in err], ["a.cln", "c.cln"])

    def test_warnings_do_not_fail(self):
        _, err = self.peal("check", self.program("program P; var X; begin writeln(X) end."))
        self.assertRegex(err, r"^p\.cln:1:\d+: warning: .*may not be defined")

    def test_takes_the_language_flags(self):
        file = self.program(WORKERS)
        self.peal("check", file, "--signal", "wait", "--nested", "keep", "--nested-backup", "off")
        _, err = self.peal("check", "--std", 1984, file, status=COMPILE_ERROR)
        self.assertIn("not in the 1984 language", err)
