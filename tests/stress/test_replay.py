"""Schedule files: what they hold, and what replay makes of old and damaged ones."""
import json

from harness import COMPILE_ERROR, HELLO, OK, RUN_TIME_ERROR, USAGE
from hunting import HERE, RACE, HuntTest, example

# Never write this file again: it shows that schedules which users have saved still work.
FORMAT_1 = HERE / "format_1.json"


class ReplayTest(HuntTest):
    def replay_changed(self, status, **changes):
        schedule = {**json.loads(FORMAT_1.read_text()), **changes}
        schedule = {key: value for key, value in schedule.items() if value is not None}
        return self.peal("replay", "-", text=json.dumps(schedule), status=status)[1]

    def test_format_1(self):
        out, err = self.peal("replay", FORMAT_1, status=RUN_TIME_ERROR)
        self.assertEqual(out, "42\n")
        self.assertTrue(err.startswith("sum.cln:8: run-time error: assertion failed"), err)

    def test_a_schedule_survives_extra_steps(self):
        source = json.loads(FORMAT_1.read_text())["source"]
        padded = source.replace("(* padding goes here *)", "switch; switch; switch;")
        self.assertNotEqual(padded, source)
        self.assertNotIn("no longer", self.replay_changed(RUN_TIME_ERROR, source=padded))

    def test_a_schedule_that_leads_elsewhere_says_so(self):
        self.assertIn("no longer leads to the error", self.replay_changed(OK, source=HELLO))
        self.assertIn("does not compile", self.replay_changed(COMPILE_ERROR, source="program"))

    def test_a_run_that_leads_nowhere_and_never_ends_is_inconclusive(self):
        endless = "program Endless; begin repeat switch forever end."
        self.assertIn("the run did not end", self.replay_changed(6, source=endless))

    def test_the_file_holds_the_program_its_flags_and_its_bytes(self):
        file = self.program(b"""
            program Bytes; (* \xe9 *)
            var Byte, Bytecount;
            begin read(Byte$); Bytecountess := 255; write(1 / (Byte - Bytecount)) end.""")
        (self.folder / "input").write_bytes(b"\xff\0")
        with open(self.folder / "input") as stdin:
            self.peal("stress", file, "--std", 1984, "--runs", 1, "--save", "s.json", stdin=stdin,
                      status=RUN_TIME_ERROR)
        (self.folder / file).unlink()
        self.assertIn("division by zero", self.peal("replay", "s.json", status=RUN_TIME_ERROR)[1])

    def test_saving_nothing_or_nowhere(self):
        self.assertIn("was not written",
                      self.peal("stress", self.program(HELLO), "--runs", 1, "--save", "s.json")[1])
        self.assertFalse((self.folder / "s.json").exists())
        self.assertIn("cannot write the schedule to no/s.json", self.peal(
            "stress", example("lost_update"), "--runs", 1, "--save", "no/s.json", status=USAGE)[1])

    def test_the_trace_marks_both_accesses(self):
        self.peal("stress", example("lost_update"), "--runs", 1, "--save", "s.json", status=RACE)
        for name in "t.json", "t.html":
            self.peal("replay", "s.json", "--trace", name, status=RACE)
            for access in "first", "second":
                self.assertIn(f"data race: the {access} access", (self.folder / name).read_text())
        self.assertIn("cannot write the trace",
                      self.peal("replay", "s.json", "--trace", "no/t.html", status=USAGE)[1])

    def test_damage_is_named(self):
        flags = json.loads(FORMAT_1.read_text())["flags"]
        for changes, complaint in [
            ({"format": 3}, "it has format 3"),
            ({"format": None}, "it is not a schedule file"),
            ({"source": None}, "source is missing"),
            ({"turns": {}}, "turns must be a list"),
            ({"turns": [7]}, "turns[0] must be an object"),
            ({"turns": [{"process": -1, "steps": 1}]}, "turns[0].process must be a whole number"),
            ({"turns": [{"process": 0, "steps": 1, "line": 3}]}, "turns[0].column is missing"),
            ({"choices": [{"process": 1, "value": "x"}]}, "choices[0].value must be"),
            ({"input_hex": "f"}, "input_hex must be pairs"),
            ({"hazard": {"kind": "race", "id": "12"}}, "hazard.id must be 16 hexadecimal"),
            ({"flags": {**flags, "signal": "loud"}}, "flags.signal must be a word"),
        ]:
            with self.subTest(complaint):
                self.assertIn(complaint, self.replay_changed(USAGE, **changes))

    def test_a_file_cut_anywhere_is_refused(self):
        whole = FORMAT_1.read_text().rstrip()
        for length in range(0, len(whole), 97):
            self.assertRegex(self.peal("replay", "-", text=whole[:length], status=USAGE)[1],
                             r"damaged: line \d+, column \d+")
        self.assertIn("Is a directory", self.peal("replay", ".", status=USAGE)[1])

    def test_processes_that_do_not_exist_are_passed_over(self):
        saved = json.loads(FORMAT_1.read_text())
        ghost = {"process": 2 ** 32 - 1, "steps": 1, "value": 0}
        self.assertNotIn("no longer", self.replay_changed(
            RUN_TIME_ERROR, turns=[ghost, *saved["turns"]], choices=[ghost, *saved["choices"]]))
