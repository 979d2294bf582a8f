"""The flags of `peal check`: --werror, and --json with its format."""
import json
import shutil
import os
from pathlib import Path

from harness import COMPILE_ERROR, HELLO, OK, ROOT, USAGE, PealTest

FORMAT_1 = Path(__file__).with_name("check_format_1.json")

WARNED = """
    program Pair;
    var A, B;
    procedure Swap(var X, Y); var T; begin T := X; X := Y; Y := T end;
    begin A := 1; B := 2; Swap(A, B) end."""

WRONG = """
    program Wrong;
    var Total;
    begin
      (* é *) Total := (Total + 1) <
        2;
      Total := 'text';
      Total := 1
      Total := 2
    end."""


class WerrorTest(PealTest):
    def test_a_warning_fails_only_with_it(self):
        files = self.program(WARNED), self.program(HELLO, "hello.cln")
        plain = self.peal("check", *files)
        self.assertIn("warning: lost assignment", plain[1])
        self.assertEqual(self.peal("check", "--werror", *files, status=COMPILE_ERROR), plain)

    def test_what_has_no_warning_passes(self):
        files = self.program(HELLO), self.program("(*$W-*)" + WARNED, "quiet.cln")
        self.assertEqual(self.peal("check", "--werror", *files), ("", ""))

    def test_an_unreadable_file_outranks_it(self):
        self.peal("check", "--werror", "absent.cln", self.program(WARNED), status=USAGE)

    def test_the_examples_pass_and_only_one_needs_silencing(self):
        files = list(shutil.copytree(ROOT / "examples", self.folder / "copy").rglob("*.cln"))
        for path in files:
            path.write_bytes(path.read_bytes().replace(b"$W-", b""))
        out, _ = self.peal("check", "--werror", "--json", *files, status=COMPILE_ERROR)
        only, = json.loads(out)["diagnostics"]
        self.assertRegex(only["file"] + only["message"], r"undone_deposit\.cln.*roll back")


class JsonTest(PealTest):
    def report(self, *arguments, status=OK, **options):
        out, err = self.peal("check", "--json", *arguments, status=status, **options)
        self.assertEqual(err, "")
        return json.loads(out)

    def test_format_1(self):
        files = [self.program(source, name) for name, source in
                 [("wrong.cln", WRONG), ("hello.cln", HELLO), ("warned.cln", WARNED)]]
        out, err = self.peal("check", "--json", "absent.cln", *files, status=USAGE)
        self.assert_has(json.loads(out), json.loads(FORMAT_1.read_text()), ("message", "hint"))
        self.assertRegex(err, r"\Apeal: cannot read absent.cln: .*\n\Z")

    def test_nothing_to_say(self):
        self.assertEqual(self.report("-", text=HELLO), {
            "format": 1, "files": [{"file": "<stdin>", "result": "passed"}], "diagnostics": []})

    def test_with_werror(self):
        report = self.report("--werror", self.program(WARNED), status=COMPILE_ERROR)
        self.assertEqual(report["files"][0]["result"], "failed")
        self.assertEqual(report["diagnostics"][0]["severity"], "warning")

    def test_a_name_keeps_its_bytes(self):
        file = self.program(WARNED, "a\x1b.cln")
        self.assertEqual(self.report(file)["diagnostics"][0]["file"], file)
        report = self.report(self.program(WARNED, os.fsdecode(b"\xff")))
        self.assertEqual([report[key][0]["file_hex"] for key in ("files", "diagnostics")],
                         ["ff", "ff"])

    def test_a_name_too_long_is_cut_between_characters(self):
        file = self.program(f"program P; begin a{'語' * 200} := 1; write(b{'é' * 200}) end.")
        self.assertTrue(self.report(file, status=COMPILE_ERROR)["diagnostics"])

    def test_listings_stay_out_of_it(self):
        out, err = self.peal("check", "--json", self.program("(*$L+*)" + HELLO))
        self.assertEqual(json.loads(out)["diagnostics"], [])
        self.assertIn(HELLO, err)

    def test_a_report_that_cannot_be_written(self):
        with open("/dev/full", "wb") as full:
            _, err = self.peal("check", "--json", self.program(HELLO), stdout=full, status=USAGE)
        self.assertIn("cannot write the report", err)
