"""Each program in programs/ says which hazards it has, worst first. They must be found, and be
shown again by their commands and by replay."""
import os
import subprocess

from harness import DEADLINE, DEADLOCK, PEAL, RUN_TIME_ERROR, environment
from hunting import HERE, INCOMPLETE, RACE, STATUS, HuntTest, annotation, example


class HazardTest(HuntTest):
    def run_command(self, command):
        path = os.path.dirname(PEAL) + os.pathsep + os.environ["PATH"]
        return subprocess.run(command, shell=True, cwd=self.folder, env=environment(PATH=path),
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              timeout=DEADLINE)

    def check_program(self, path):
        kinds = annotation(path, "hazard")
        status = INCOMPLETE if annotation(path, "never") else STATUS[kinds[0]]
        report = self.report(path, *annotation(path, "flags"), "--runs", 300, "--max-steps", 2000,
                             "--save", "s.json", status=status)
        found = report["hazards"] + report["warnings"]
        self.assertEqual({hazard["kind"] for hazard in found} or {"none"}, set(kinds))
        for hazard in found:
            again = self.run_command(hazard["command"])
            self.assertEqual(again.returncode, status, hazard["command"])
            self.assertIn(hazard["message"].split(": ")[1], again.stderr)
        if found:
            _, told = self.peal("replay", "s.json", status=status)
            self.assertTrue(told.startswith(found[0]["message"]), told)

    def test_programs(self):
        for path in sorted((HERE / "programs").glob("*.cln")):
            with self.subTest(path.name):
                self.check_program(path)

    def test_a_race_at_the_end_of_a_long_chain_of_servers(self):
        file = self.program("""
            program Chain;
            var I;
            procedure Pass(N, var R); forward;
            synchroniser Link; entry Go(N, var R);
            begin accept Go(N, var R) then if N = 0 then R := 1 else Pass(N - 1, R) end;
            procedure Pass(N, var R); begin Link.Go(N, R) end;
            procedure Late(var R); begin delay(1000); R := 2 end;
            procedure Owner; var L; begin cobegin Pass(299, L); Late(L) coend end;
            begin cobegin for I := 1 to 300 do Link; Owner coend end.""")
        self.assertIn("two accesses to L\n", self.peal("stress", file, "--runs", 1, status=RACE)[1])

    def test_a_race_names_the_element_and_both_accesses(self):
        _, told = self.peal("stress", example("race_on_a_local"), "--runs", 1, status=RACE)
        self.assertIn("two accesses to Mine[2]\n", told)
        for number in 2, 3:
            self.assertRegex(told, rf"Assign\(Mine\[2\]\) #{number} at .+:3 writes Mine\[2\] := 1")

    def test_allow_races(self):
        report = self.report(example("lost_update"), "--allow-races", "--runs", 200)
        self.assertEqual({ending["output"] for ending in report["outcomes"]}, {"1\n", "2\n"})
        self.assertEqual(sum(ending["runs"] for ending in report["outcomes"]), 200)

    def test_a_schedule_is_shrunk_to_the_fewest_switches(self):
        story = self.report(example("philosophers"), "--runs", 1000,
                            status=DEADLOCK)["hazards"][0]["story"]
        switches = sum(a["process"] != b["process"] for a, b in zip(story, story[1:]))
        self.assertEqual(switches, 6)

    def test_every_stuck_process_is_listed_and_no_other(self):
        message = self.report(example("stuck_in_every_way"), "--runs", 1, "--max-steps", 500,
                              status=DEADLOCK)["hazards"][0]["message"]
        self.assertEqual([line.split()[0] for line in message.splitlines()[1:]],
                         ["S", "Sleeper", "Holder", "Holder", "Caller", "Ignored", "Member"])

    def test_a_rollback_alone_is_a_warning(self):
        source = example("backup_undoes_update").read_text().replace("= 2)", "> 0)")
        file = self.program(source)
        self.assertIn("Bank.Balance went from 2 back to 1",
                      self.peal("stress", file, "--runs", 200)[1])
        self.assertEqual(self.report(file, "--runs", 200, "--nested-backup", "off")["warnings"], [])

    def test_an_error_outranks_a_deadlock_and_that_a_race(self):
        source = """
            program All;
            var X, Never;
            procedure Add; begin X := X + 1 end;
            begin cobegin Add; Add coend; if X = 1 then wait(Never); assert(X = WANTED) end."""
        for wanted, status in ("1", RUN_TIME_ERROR), ("2", DEADLOCK):
            self.report(self.program(source.replace("WANTED", wanted)), "--runs", 200,
                        status=status)

    def test_twenty_thousand_processes(self):
        source = """
            program Crowd;
            const N = 20000;
            var Mutex, Total, Cell[1:N], I;
            event E;
            procedure P(K);
            begin
              wait(Mutex); Total := Total + 1; signal(Mutex);
              Cell[K] := K; E.sync; assert(Cell[K mod N + 1] > 0); LAST
            end;
            begin Mutex := 1; cobegin enroll E; for I := 1 to N do P(I) coend end."""
        safe = self.program(source.replace("LAST", ""))
        self.assertTrue(self.report(safe, "--runs", 1)["complete"])
        racy = self.program(source.replace("LAST", "if K = 12345 then Cell[K] := 1"))
        message = self.report(racy, "--runs", 1, status=RACE)["hazards"][0]["message"]
        self.assertIn("accesses to Cell[12345]", message)

    def test_the_command_brings_the_input_and_quotes_the_name(self):
        file = self.program("program In; var N; begin read(N); write(1 / (N + 5)) end.", "it's.cln")
        report = self.report(file, "--runs", 3, text="-5 %'\\\n", status=RUN_TIME_ERROR)
        [hazard] = report["hazards"]
        self.assertEqual(hazard["runs"], 3)
        self.assertEqual(self.run_command(hazard["command"]).stderr, hazard["message"])
