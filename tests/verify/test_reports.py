"""Verdicts, stories, JSON and saved schedules."""
import json

from harness import COMPILE_ERROR, DEADLOCK, HELLO, ROOT, RUN_TIME_ERROR, USAGE
from verifying import HERE, RACE, VerifyTest

LOST_UPDATE = ROOT / "examples/lost_update.cln"
BANK = ROOT / "examples/tutorial/bank.cln"
EVERY_KIND = """
    program EveryKind;
    var X, Never;
    procedure Writer; begin X := 1; X := 2 end;
    procedure Reader; var T; begin T := X; if T = 0 then wait(Never); assert(T <> %d) end;
    begin cobegin Writer; Reader coend end."""


class ReportsTest(VerifyTest):
    def test_a_right_program_is_verified(self):
        self.assertRegex(self.words(self.program(HELLO)), r"verified.*\d+ states?")

    def test_a_wrong_one_is_not(self):
        self.assertNotIn("verified", self.words(BANK, status=DEADLOCK))

    def test_races_count_unless_allowed(self):
        self.assertRegex(self.words(LOST_UPDATE, status=RACE), "data race.*Balance")
        self.assertIn("verified", self.words(LOST_UPDATE, "--allow-races"))

    def test_the_worst_kind_gives_the_status(self):
        for fatal, status, found in [(1, RUN_TIME_ERROR, ["error", "deadlock", "race"]),
                                     (9, DEADLOCK, ["deadlock", "race"])]:
            report = self.report(self.program(EVERY_KIND % fatal), "--outcomes", status=status)
            self.assertEqual(list(dict.fromkeys(h["kind"] for h in report["hazards"])), found)

    def test_outcomes_are_listed_as_text(self):
        words = self.words(LOST_UPDATE, "--outcomes", "--allow-races")
        for output in 5, 10, 15:
            self.assertRegex(words, rf'ok +"{output}\\n"')

    def test_the_story_tells_the_variables_that_changed(self):
        words = self.words(self.program("""
            program Story;
            var Total, Cell[1:2];
            monitor M;
              var Stock;
              procedure *Add(N); begin Stock := Stock + N; assert(Stock < 42) end;
            begin end;
            procedure User(I); begin Cell[I] := 10 * I + 7; M.Add(Cell[I]) end;
            begin cobegin User(1); User(2) coend end."""), status=RUN_TIME_ERROR)
        for change in r"Cell\[1\] :?= 17", r"Cell\[2\] :?= 27", "Stock :?= (17|27)":
            self.assertRegex(words, change)

    def test_the_story_takes_the_short_way(self):
        [hazard] = self.report(self.program("""
            program Short;
            var X, S;
            procedure Wander; begin repeat wait(S); X := (X + 1) mod 50; signal(S) forever end;
            procedure Check; begin wait(S); assert(X <> 1); signal(S) end;
            begin S := 1; cobegin Wander; Check coend end."""), status=RUN_TIME_ERROR)["hazards"]
        self.assertLess(len(hazard["story"]), 15)

    def test_a_saved_schedule_replays_and_is_drawn(self):
        self.words(BANK, "--save", "s.json", status=DEADLOCK)
        for name in "t.html", "t.json":
            told = self.peal("replay", "s.json", "--trace", name, status=DEADLOCK)[1]
            self.assertNotIn("no longer", told)
            self.assertIn("waits on semaphore Lock[2]", (self.folder / name).read_text())

    def test_a_schedule_holds_input_choices_and_time_outs(self):
        file = self.program("""
            program Choices;
            var N;
            synchroniser S; entry E; begin accept E then end;
            procedure Client;
            begin select S.E; delay(5000) then assert(random mod 7 <> N) end; stopconcurrency end;
            begin read(N); writeln(N); cobegin S; Client coend end.""")
        self.words(file, "--save", "s.json", text="5", status=RUN_TIME_ERROR)
        self.assertEqual(self.peal("replay", "s.json", status=RUN_TIME_ERROR)[0], "5\n")

    def test_saving_nothing_or_nowhere(self):
        self.assertIn("was not written", self.words(self.program(HELLO), "--save", "s.json"))
        self.assertFalse((self.folder / "s.json").exists())
        self.assertIn("cannot write", self.words(BANK, "--save", "no/s.json", status=USAGE))

    def test_json_keeps_format_1(self):
        """Keys may be added, but scripts rely on those in the file."""
        report = self.report(self.program(BANK.read_bytes(), "bank.cln"), "--outcomes",
                             status=DEADLOCK)
        report["outcomes"].sort(key=lambda ending: ending["status"])
        self.assert_has(report, json.loads((HERE / "format_1.json").read_text()),
                        prose=("message", "deed"))
        self.assertGreaterEqual(report["transitions"], report["states"] - 1)

    def test_reduction_reduces(self):
        file = self.program("""
            program Apart;
            var Cell[1:3], I;
            procedure Count(I); var K; begin for K := 1 to 3 do Cell[I] := Cell[I] + 1 end;
            begin cobegin for I := 1 to 3 do Count(I) coend end.""")
        self.assertLess(4 * self.report(file)["states"],
                        self.report(file, "--no-reduction")["states"])

    def test_misuse(self):
        file = self.program(HELLO, "p.txt")
        for flags, complaint in [
            ("--max-states 0", "--max-states takes"), ("--memory 0", "--memory takes"),
            ("--time 0", "--time takes"), ("--seed 1", "no flag --seed"),
            (f"--save {file}", "the file being read"),
        ]:
            with self.subTest(flags):
                self.assertIn(complaint, self.words(file, *flags.split(), status=USAGE))
        self.assertIn("cannot read", self.words("absent.cln", status=USAGE))
        self.words(self.program("program Bad; begin X end."), status=COMPILE_ERROR)
