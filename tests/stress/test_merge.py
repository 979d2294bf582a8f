"""Sharing a search out, and joining the reports."""
import json
import shutil
import subprocess
import unittest

from harness import DEADLINE, DEADLOCK, HELLO, PEAL, USAGE
from hunting import HERE, HuntTest, example
from test_search import PHILOSOPHERS, timeless

INCOMPLETE = 6


class MergeTest(HuntTest):
    def shard(self, name, seeds, file=PHILOSOPHERS):
        report = self.report(file, "--seeds", seeds, status=None)
        (self.folder / name).write_text(json.dumps(report))
        return name

    def assert_is_whole(self, merged):
        whole = self.report(PHILOSOPHERS, "--runs", 1500, status=DEADLOCK)
        self.assertEqual(timeless(merged), timeless(whole))

    def test_shards_add_up_to_the_whole(self):
        shards = self.shard("b", "1001..1500"), self.shard("a", "1..1000")
        self.assert_is_whole(self.report("--merge", *shards, status=DEADLOCK))
        self.assertIn("1 hazard in 1500 runs (seeds 1..1500,",
                      self.peal("stress", "--merge", *shards, status=DEADLOCK)[1])

    def test_a_report_of_format_1_opens_whole(self):
        stored = HERE / "report_1.json"
        merged = self.report("--merge", stored, status=DEADLOCK)
        self.assert_has(merged, json.loads(stored.read_text()))

    @unittest.skipUnless(shutil.which("parallel"), "GNU parallel is not installed")
    def test_gnu_parallel(self):
        jobs = subprocess.run(
            ["parallel", "--will-cite", "--quote", PEAL, "stress", PHILOSOPHERS, "--json",
             "--workers", "1", "--seeds", "{}", ":::", "1..500", "501..1000", "1001..1500"],
            env={"HOME": str(self.folder), "PATH": "/usr/local/bin:/usr/bin:/bin"},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=DEADLINE)
        self.assert_is_whole(self.report("--merge", "-", text=jobs.stdout, status=DEADLOCK))

    def test_reports_that_do_not_belong_together(self):
        first = self.shard("a", "1..10")
        (self.folder / "empty").write_text("")
        (self.folder / "cut").write_text((self.folder / first).read_text()[:60])
        for other, complaint in [
            (self.shard("b", "10..20"), "seed 10 is in more than one report"),
            (self.shard("c", "11..20", example("lost_update")), "c: its program, flags or input"),
            ("empty", "empty: it is not JSON"), ("cut", "line 1, column 60"),
            ("absent", "cannot read absent"),
        ]:
            with self.subTest(other):
                self.assertIn(complaint,
                              self.peal("stress", "--merge", first, other, status=USAGE)[1])

    def clean_shards(self, *ranges):
        file = self.program(HELLO)
        return [self.shard(seeds, seeds, file) for seeds in ranges]

    def test_expected_seeds_that_are_missing(self):
        shards = self.clean_shards("21..30", "5..10")
        for flags, missing in [
            ("--seeds 5..30", [(11, 20)]), ("--runs 40", [(1, 4), (11, 20), (31, 40)]),
            ("--seeds 7..11", [(11, 11)]), ("--seeds 0..2", [(0, 2)]),
            ("--seeds 30..9223372036854775807", [(31, 2**63 - 1)]),
        ]:
            with self.subTest(flags):
                merged = self.report("--merge", *flags.split(), *shards, status=INCOMPLETE)
                self.assertEqual([(gap["first"], gap["last"]) for gap in merged["missing"]],
                                 missing)
                self.assertFalse(merged["complete"])

    def test_expected_seeds_that_are_all_there(self):
        shards = self.clean_shards("11..20", "1..10")
        for flags in "--runs 20", "--seeds 1..20", "--seeds 3..12":
            merged = self.report("--merge", *flags.split(), *shards)
            self.assertEqual((merged["complete"], merged["missing"]), (True, []))

    def test_a_gap_is_named_without_the_flag(self):
        shards = self.clean_shards("5..10", "21..30", "32..40")
        self.assertIn("missing from the reports: 11..20 31..31\n",
                      self.peal("stress", "--merge", *shards)[1])
        self.assertFalse(self.report("--merge", *shards)["complete"])

    def test_a_hazard_outranks_a_gap(self):
        merged = self.report("--merge", "--runs", 2000, self.shard("a", "1..1000"), status=DEADLOCK)
        self.assertEqual(merged["missing"], [{"first": 1001, "last": 2000}])

    def test_a_job_that_failed_left_an_empty_file(self):
        (self.folder / "empty").write_text("")
        for shards, gap in (self.clean_shards("1..10"), "11..20"), ([], "1..20"):
            said = self.peal("stress", "--merge", "--runs", 20, "empty", *shards,
                             status=INCOMPLETE)[1]
            self.assertIn("empty holds no report", said)
            self.assertIn(f"missing from the reports: {gap}\n", said)

    def test_a_seed_whose_run_was_abandoned_is_not_covered(self):
        report = self.report(self.program(HELLO), "--runs", 10)
        self.report("--merge", "--runs", 10, "-", text=json.dumps({**report, "abandoned": 1}),
                    status=INCOMPLETE)
