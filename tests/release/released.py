"""The commands whose results record.py has stored, and what the tests of those share."""
import json
import shutil
import unittest
from pathlib import Path
from typing import NamedTuple

from harness import DEADLINE, DEADLOCK, OK, RUN_TIME_ERROR, SANITIZED, PealTest

HERE = Path(__file__).resolve().parent
RACE, INCOMPLETE = 5, 6
SEEDS = [*range(1, 11), 2 ** 32 + 1, 2 ** 63 - 1]
INPUT = b"3 5 \xe9\n"  # not UTF-8, so that the keys for exact bytes appear

needs_tsan = unittest.skipIf(SANITIZED or not shutil.which("clang"),
                             "needs clang and a plain build of Peal")


class Case(NamedTuple):
    """A command that runs in a copy of programs/, with INPUT."""

    name: str
    status: int
    command: str

    @property
    def words(self):
        return self.command.split()

    @property
    def report_file(self):
        return HERE / "reports" / f"{self.name}.json"

    @property
    def schedule_file(self):
        return HERE / "schedules" / f"{self.name}.json"

    @property
    def report(self):
        return json.loads(self.report_file.read_text())


def stress(name, status, arguments):
    return Case(f"stress_{name}", status, f"stress {arguments} --seeds 1..200")


def verify(name, status, arguments):
    return Case(f"verify_{name}", status, f"verify {arguments} --workers 1")


STRESS = [
    stress("race", RACE, "race.cln"),
    stress("barrier", RACE, "barrier.cln --max-steps 5000"),
    stress("deadlock", DEADLOCK, "deadlock.cln"),
    stress("stuck", DEADLOCK, "stuck.cln --max-steps 40"),
    stress("rollback", OK, "rollback.cln"),
    stress("choices", RUN_TIME_ERROR, "choices.cln --allow-races"),
    stress("input", RUN_TIME_ERROR, "input.cln"),
    stress("time_out", DEADLOCK, "time_out.cln --any-timing"),
    stress("language", RUN_TIME_ERROR,
           "stolen.cln --std 1984 --signal continue --nested global --nested-backup off"),
    stress("limits", RUN_TIME_ERROR, "crowd.cln --max-processes 3 --memory 64"),
]
VERIFY = [
    verify("race", RACE, "race.cln --outcomes"),
    verify("barrier", RACE, "barrier.cln"),
    verify("deadlock", DEADLOCK, "deadlock.cln"),
    verify("stuck", DEADLOCK, "stuck.cln"),
    verify("starvation", DEADLOCK, "starvation.cln --liveness"),
    verify("livelock", DEADLOCK, "livelock.cln --liveness --allow-races"),
    verify("choices", RUN_TIME_ERROR, "choices.cln --allow-races"),
    verify("input", RUN_TIME_ERROR, "input.cln --outcomes"),
    verify("time_out", DEADLOCK, "time_out.cln"),
    verify("stopped", RUN_TIME_ERROR, "stopped.cln"),
    verify("language", RUN_TIME_ERROR, "stolen.cln --signal continue --nested keep"),
]
# These save no schedule.
OTHERS = [
    verify("incomplete", INCOMPLETE, "starvation.cln --max-states 2"),
    Case("compare", OK, "compare crowd.cln disciplines.cln --workers 1,2 --runs 2 --engine interp"),
    Case("compare_failure", DEADLOCK,
         "compare disciplines.cln never.cln bytes.cln --workers 1 --runs 2 --engine interp"),
]
TSAN = [
    Case("tsan_race", RACE, "stress --tsan race.cln --runs 2"),
    Case("tsan_clean", OK, "stress --tsan bytes.cln --runs 2"),
]


def findings(report):
    return report["hazards"] + report.get("warnings", [])


class ReleaseTest(PealTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(HERE / "programs", self.folder, dirs_exist_ok=True)

    def report(self, *arguments, status=OK):
        """It does not use `finish`, to which a report of --tsan looks like a fault of Peal's."""
        process = self.start(*arguments, "--json")
        out, err = process.communicate(INPUT, timeout=DEADLINE)
        if status is not None:
            self.assertEqual(process.returncode, status, err)
        return json.loads(out)
