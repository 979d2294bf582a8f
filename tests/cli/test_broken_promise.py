"""A program that races in spite of --race-free may go wrong, but cannot corrupt the runtime."""
import os
import unittest

from harness import OK, ROOT, RUN_TIME_ERROR, PealTest

SAFETY = ROOT / "tests" / "programs" / "safety"


@unittest.skipIf("thread" in os.environ.get("PEAL_SANITIZE", ""), "the races are real")
class BrokenPromiseTest(PealTest):
    def test_nothing_leaves_its_room(self):
        for name, last_word in ("racing_strings", "intact"), ("racing_records", "done"):
            for engine in "interp", "native":
                with self.subTest(name=name, engine=engine):
                    process = self.start(SAFETY / f"{name}.cln", "--race-free", "--workers", 4,
                                         "--engine", engine, "-D", "Rounds=100000")
                    out, err = self.finish(process, status=None)
                    self.assertNotIn("assertion failed", err)
                    self.assertIn((process.returncode, out),
                                  [(OK, last_word + "\n"), (RUN_TIME_ERROR, "")])
