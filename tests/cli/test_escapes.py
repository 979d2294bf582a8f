"""No byte of a source, a file's name or a saved report reaches the terminal as a command."""
import json
import os
import unicodedata

from harness import COMPILE_ERROR, DEADLOCK, HELLO, OK, RUN_TIME_ERROR, USAGE, PealTest, environment

EVIL = "\x1b]0;x\x07\x9b\u202eé語"
SHOWN = r"\x1B]0;x\x07\xC2\x9B\xE2\x80\xAEé語"
NAME = f"a{EVIL}.cln"
RACE = 5

FAILS = f"program P; var X; begin X := 0; write('{EVIL}'); X := 1 / X end."
STUCK = "program P; var S; procedure Q; begin wait(S) end; begin S := 0; cobegin Q coend end."
RACES = f"""program P; var X;
    procedure Q; begin X := X + 1; write('{EVIL}') end;
    begin cobegin Q; Q coend end."""


def poisoned(value, key=None):
    """A report whose every free text ends in an escape."""
    if isinstance(value, dict):
        return {name: poisoned(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [poisoned(item, key) for item in value]
    return value + EVIL if isinstance(value, str) and key not in ("kind", "id", "fingerprint",
                                                                  "hash") else value


class EscapeTest(PealTest):
    def said(self, *arguments, status, shown=SHOWN, streams=(1,), **options):
        outputs = self.peal(*arguments, status=status, **options)
        text = "".join(outputs[stream] for stream in streams)
        raw = {c for c in text if unicodedata.category(c) in ("Cc", "Cf")} - set("\n\t")
        self.assertEqual(raw, set(), ascii(text))
        self.assertIn(shown, text)
        return text

    def test_compile_errors_and_listings(self):
        file = self.program(f"(*$L+*) program P; begin (* {EVIL} *) Zed := 1; \u202e end.", NAME)
        listing, heading, source, marks, *_ = self.said(file, status=COMPILE_ERROR).splitlines()
        for line in listing, heading, source:
            self.assertIn(SHOWN, line)
        self.assertEqual(marks.index("^~~"), source.index("Zed") + 1)  # 語 is two columns wide

    def test_run_time_reports(self):
        err = self.said(self.program(FAILS, NAME), status=RUN_TIME_ERROR)
        self.assertEqual(err.count(SHOWN), 3)
        self.said(self.program(STUCK, NAME), status=DEADLOCK)
        self.said(self.program("program P; begin stackdump end.", NAME), status=OK)

    def test_the_program_s_own_output_is_untouched(self):
        self.assertEqual(self.peal(self.program(FAILS), status=RUN_TIME_ERROR)[0], EVIL)

    def test_names_that_are_not_utf_8_or_one_line(self):
        name = os.fsdecode(b"\x9b\xc0\x80\xed\xa0\x80\xf4\x90\x80\x80\xe2\x82\n.cln")
        self.said(self.program(STUCK, name), status=DEADLOCK,
                  shown=r"\x9B\xC0\x80\xED\xA0\x80\xF4\x90\x80\x80\xE2\x82\x0A.cln:")

    def test_a_name_too_long_to_show(self):
        self.said("check", "\x1b" * 9000, status=USAGE, shown=r"\x1B...: ")

    def test_complaints(self):
        file, nowhere = self.program(HELLO), f"{EVIL}/x.json"
        junk = self.program(EVIL, f"{EVIL}.json")
        for arguments in ([EVIL], [NAME], ["check", NAME], [file, "--workers", EVIL],
                          [file, f"--{EVIL}"], [file, "--trace", nowhere],
                          ["build", file, "-o", nowhere], ["verify", file, "--save", nowhere],
                          ["compare", file, "--svg", nowhere], ["replay", junk],
                          ["stress", "--merge", junk]):
            with self.subTest(ascii(arguments)):
                self.said(*arguments, status=USAGE)
        self.said(file, "--engine", "native", status=USAGE, env=environment(CC=EVIL))

    def test_searches_and_their_schedules(self):
        saved = f"{EVIL}.json"
        for source, status in (RACES, RACE), (FAILS, RUN_TIME_ERROR), (STUCK, DEADLOCK):
            file = self.program(source, NAME)
            for search in ["stress", "--runs", 20], ["verify", "--outcomes"]:
                with self.subTest(search, status=status):
                    self.said(*search, file, "--save", saved, status=status)
                    self.said("replay", saved, status=status)
                    report = json.loads(self.peal(*search, file, "--json", status=status)[0])
                    schedule = json.loads((self.folder / saved).read_text("utf-8"))
                    self.assertEqual((report["file"], schedule["file"]), (NAME, NAME))
                    self.assertIn(source.splitlines()[-1].strip(), schedule["source"])

    def test_a_merged_report(self):
        out, _ = self.peal("stress", "--runs", 20, "--json", self.program(RACES), status=RACE)
        shard = self.program(json.dumps(poisoned(json.loads(out))), "shard.json")
        self.said("stress", "--merge", shard, status=RACE)
        out, _ = self.peal("stress", "--merge", "--json", shard, status=RACE)
        self.assertEqual(json.loads(out)["file"], "p.cln" + EVIL)

    def test_a_comparison(self):
        files = self.program(HELLO), self.program(f"program P; begin write('{EVIL}') end.", NAME)
        flags = "--runs", 1, "--workers", 1, "--engine", "interp"
        self.said("compare", *files, *flags, status=None, shown="\ufffd]0;x", streams=(0, 1))
        self.said("compare", self.program(FAILS, NAME), *flags, status=None, streams=(0, 1))
