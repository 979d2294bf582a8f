"""The files that commands read and write."""
import json
import os
import subprocess

from harness import HELLO, ROOT, USAGE, PealTest, environment

SCHEDULE = ROOT / "tests/stress/format_1.json"
OVER_A_STREAM = 65 << 20


class EndlessJsonTest(PealTest):
    def endless(self, start, filler):
        source = subprocess.Popen(["sh", "-c", 'printf %s "$0"; exec yes "$1"', start, filler],
                                  stdout=subprocess.PIPE)
        self.addCleanup(source.__exit__, None, None, None)
        self.addCleanup(source.kill)
        return source.stdout

    def test_a_stream_that_never_ends(self):
        report = self.peal("stress", "--json", "--runs", 1, self.program(HELLO))[0]
        for command, start, filler, complaint in [
            ("replay", '{"turns": [', '"' + "x" * 1000 + '",', "the limit is 64 MiB"),
            ("stress --merge", report, " " * 1000, "the limit is 64 MiB"),
            ("stress --merge", "", report, "seed 1 is in more than one report"),
        ]:
            with self.subTest(command):
                self.assertIn(complaint, self.peal(*command.split(), "-", status=USAGE,
                                                   stdin=self.endless(start, filler))[1])

    def test_a_file_may_hold_more_than_a_stream(self):
        (self.folder / "large").write_text(SCHEDULE.read_text() + " " * OVER_A_STREAM)
        self.assertEqual(self.peal("replay", "large", status=None),
                         self.peal("replay", SCHEDULE, status=None))
        os.truncate(self.folder / "large", (2 << 30) + 1)
        self.assertIn("the limit is 2 GiB", self.peal("replay", "large", status=USAGE)[1])

    def test_the_limit_is_for_each_report(self):
        file, padding = self.program(HELLO), " " * (OVER_A_STREAM // 2)
        shards = (self.peal("stress", "--json", "--seeds", seeds, file)[0] + padding
                  for seeds in ("1..2", "3..4"))
        merged = self.peal("stress", "--merge", "--json", "-", text="".join(shards))[0]
        self.assertEqual(json.loads(merged)["runs"], 4)


class WritingTest(PealTest):
    def test_no_link_leads_onto_a_program(self):
        self.program(HELLO)
        self.program("precious", "other.cln")
        (self.folder / "deep").mkdir()
        for link, target in [("near", "other.cln"), ("deep/up", "../near"), ("far", "deep/up"),
                             ("whole", self.folder / "other.cln"), ("loose", "unmade.CLN"),
                             ("p", "other.cln")]:
            (self.folder / link).symlink_to(target)
        for command in ("run p.cln --trace", f"replay {SCHEDULE.name} --trace", "build p.cln -o",
                        "stress p.cln --save", "verify p.cln --save", "compare p.cln --svg"):
            for link in "near", "far", "whole", "loose":
                with self.subTest(command=command, link=link):
                    self.assertIn("a link to one",
                                  self.peal(*command.split(), link, status=USAGE)[1])
        self.assertIn("a link to one", self.peal("build", "p.cln", status=USAGE)[1])
        self.assertEqual((self.folder / "other.cln").read_text(), "precious")

    def test_other_links_are_followed(self):
        (self.folder / "link").symlink_to("trace.json")
        self.peal(self.program(HELLO), "--trace", "link")
        self.assertGreater((self.folder / "trace.json").stat().st_size, 0)
        (self.folder / "loop").symlink_to("loop")
        self.assertIn("cannot write", self.peal("p.cln", "--trace", "loop", status=USAGE)[1])

    def test_a_compiler_that_makes_no_file(self):
        self.program(HELLO)
        (self.folder / "old").write_text("an earlier build")
        for output in "new", "old":
            self.assertIn("made no file", self.peal("build", "p.cln", "-o", output, status=USAGE,
                                                    env=environment(CC="true"))[1])
        self.assertFalse((self.folder / "new").exists())
        self.assertEqual((self.folder / "old").read_text(), "an earlier build")

    def test_a_build_replaces_an_executable_that_is_running(self):
        self.peal("build", self.program("program P; var N; begin read(N); write(N) end."))
        with subprocess.Popen([self.folder / "p"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as running:
            self.peal("build", self.program(HELLO))
            self.assertEqual(running.communicate(b"7")[0], b"7")
        self.assertEqual(subprocess.check_output([self.folder / "p"]), b"hello\n")
