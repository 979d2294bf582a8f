"""A seed gives the output and status that it gave in the release."""
import json

from harness import SANITIZED, PealTest
from released import HERE, SEEDS

PROGRAMS = [json.loads(line) for line in (HERE / "seeds.jsonl").read_text().splitlines()]
TRIED = 2 if SANITIZED else len(SEEDS)  # a sanitizer makes each run slow to start


class SeedTest(PealTest):
    def ending(self, program, seed):
        process = self.start("run", self.program(program["source"]), *program["flags"],
                             "--seed", seed)
        out, _ = self.finish(process, program["input"], status=None)
        return process.returncode, out

    def test_seeds(self):
        self.assertTrue(PROGRAMS)
        for program in PROGRAMS:
            with self.subTest(program["name"], flags=program["flags"]):
                released = [tuple(program["endings"][index]) for index in program["by_seed"]]
                self.assertEqual([self.ending(program, seed) for seed in SEEDS[:TRIED]],
                                 released[:TRIED])
