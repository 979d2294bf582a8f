#!/usr/bin/env python3
"""Require both race detectors to agree with `peal verify`, wherever its search is complete.

Neither `peal stress` nor an executable built with `--sanitize thread` may report a race where
verify proves that there is none, and each must find one where verify does. Two things differ by
design, as docs/verify.md and docs/hazards.md say:

- The detectors also report a pair of accesses that only something other than synchronisation keeps
  apart. Such a program says (*! unsynchronised WHAT KEEPS THEM APART *), and then verify must find
  no race and both detectors one.
- The sanitizer's runs cannot hold a process up at will, so it need not find a race that stress
  finds only with --any-timing.
"""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS / "verify"))
from generate import INPUT, generate  # noqa: E402

CORPUS = [TESTS / "programs", TESTS / "stress/programs", TESTS / "verify/programs",
          TESTS / "detectors/programs", TESTS.parent / "examples"]
LANGUAGE_FLAG = re.compile(r"(--std|--signal|--nested|--nested-backup) (\w+)")
MEMORY = ["--memory", "256"]
VERIFY_LIMITS = ["--max-states", 20000, "--time", 2]
STRESS_LIMITS = ["--runs", 200, "--max-steps", 5000]
STRESS_LIMITS_IF_CLEAN = [*STRESS_LIMITS, "--time", 0.5]  # a slow machine must not hide a race
SEEDS_IF_CLEAN, SEEDS_IF_RACY = 6, 200
ENDLESS_SECONDS, PATIENCE = 0.5, 120


class Broken(Exception):
    """A tool gave no verdict."""


@dataclass(frozen=True)
class Subject:
    path: Path
    flags: tuple
    stdin: str
    unsynchronised: bool

    def __str__(self):
        return " ".join([os.path.relpath(self.path), *self.flags])


def subjects_of(path):
    """One for each set of language flags that the program names."""
    text = path.read_text()

    def notes(key):
        return re.findall(rf"\(\*! {key} ?(.*?) \*\)", text)

    if "cobegin" not in text.lower() or notes("error") or notes("exit") == ["3"]:
        return []
    stdin = "".join(notes("stdin")).encode().decode("unicode_escape")
    if path.parent == TESTS / "verify/programs":
        stdin = INPUT
    dialects = {sum(LANGUAGE_FLAG.findall(flags), ()) for flags in notes("flags") or [""]}
    return [Subject(path, flags, stdin, bool(notes("unsynchronised")))
            for flags in sorted(dialects)]


def generated_subject(folder, seed):
    program, path = generate(seed), Path(folder) / f"generated{seed}.cln"
    path.write_text(program.source)
    return Subject(path, tuple(program.flags), INPUT, False)


def has(report, kind):
    return any(hazard["kind"] == kind for hazard in report["hazards"])


def has_race(report):
    return has(report, "race")


class Trial:
    """Asks the three tools about one subject."""

    def __init__(self, peal, subject):
        self.peal, self.subject = peal, subject

    def command(self, name, *flags):
        words = [self.peal, name, self.subject.path, *self.subject.flags, *flags]
        return subprocess.run(list(map(str, words)), input=self.subject.stdin.encode(),
                              capture_output=True, timeout=PATIENCE)

    def report(self, name, *flags):
        done = self.command(name, "--json", "--workers", 1, *MEMORY, *flags)
        if not done.stdout:
            raise Broken(f"{name} exits with {done.returncode}: {done.stderr.decode()}")
        return json.loads(done.stdout)

    def verify(self):
        report = self.report("verify", *VERIFY_LIMITS)
        if "hazard" in report["gaps"] or has(report, "error"):  # it stopped there
            report = self.report("verify", "--outcomes", *VERIFY_LIMITS)
        return report

    def sanitized_run_races(self, executable, flags, may_not_end):
        with tempfile.TemporaryFile() as log:
            try:
                status = subprocess.run(
                    [executable, *MEMORY, *flags], input=self.subject.stdin.encode(),
                    stderr=log, stdout=subprocess.DEVNULL,
                    timeout=ENDLESS_SECONDS if may_not_end else PATIENCE).returncode
            except subprocess.TimeoutExpired:
                if not may_not_end:
                    raise
                status = 0
            log.seek(0)
            said = log.read().decode(errors="replace")
        if status not in (0, 1, 4, 5):
            raise Broken(f"the sanitized executable exits with {status} on {flags}: {said}")
        return status == 5 or "ThreadSanitizer: data race" in said

    def sanitizer_finds_race(self, expected, endless):
        seeds = SEEDS_IF_RACY if expected else 1 if endless else SEEDS_IF_CLEAN
        with tempfile.TemporaryDirectory() as folder:
            executable = Path(folder) / "program"
            built = self.command("build", "--sanitize", "thread", "-o", executable)
            if built.returncode:
                raise Broken(f"build exits with {built.returncode}: {built.stderr.decode()}")
            # On threads a delay takes real time, so any program may have to be cut off.
            return (any(self.sanitized_run_races(executable, ["--seed", str(seed)], endless)
                        for seed in range(1, seeds + 1))
                    or self.sanitized_run_races(executable, ["--workers", "4"], True))

    def judge(self):
        """Returns what verify made of the subject, and the disagreements."""
        proof = self.verify()
        if not proof["complete"]:
            return "beyond verify", []
        if has_race(proof) and self.subject.unsynchronised:
            return "racy", ["verify finds a race in what is said to be kept apart"]
        expected = has_race(proof) or self.subject.unsynchronised
        limits = STRESS_LIMITS if expected else STRESS_LIMITS_IF_CLEAN
        timely = self.report("stress", *limits)
        found = {"stress": has_race(timely)
                 or has_race(self.report("stress", "--any-timing", *limits))}
        if not (expected and found["stress"] and not has_race(timely)):
            endless = timely["cut_off"] > 0 or has(timely, "deadlock")  # which may be of polling
            found["the sanitizer"] = self.sanitizer_finds_race(expected, endless)
        complaint = "misses the race" if expected else "reports a race where verify proves none"
        return ("racy" if has_race(proof) else "race-free",
                [f"{tool} {complaint}" for tool, races in found.items() if races != expected])


def judge(peal, subject):
    try:
        return Trial(peal, subject).judge()
    except (Broken, subprocess.TimeoutExpired) as failure:
        return "without a verdict", [str(failure)]


def judge_all(peal, subjects):
    kinds, disagreements = Counter(), 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = pool.map(lambda subject: judge(peal, subject), subjects)
        for subject, (kind, complaints) in zip(subjects, verdicts):
            kinds[kind] += 1
            disagreements += len(complaints)
            for complaint in complaints:
                print(f"FAIL {subject}: {complaint}", flush=True)
    print(*(f"{count} {kind}" for kind, count in sorted(kinds.items())), sep=", ")
    print(f"{disagreements} disagreements")
    return 1 if disagreements or not (kinds["racy"] or kinds["race-free"]) else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peal", type=os.path.abspath, help="the program under test")
    parser.add_argument("paths", nargs="*", type=lambda name: Path(name).resolve(),
                        metavar="FILE_OR_FOLDER", help="default: all the test programs")
    parser.add_argument("--generated", nargs="+", type=int, default=[], metavar="SEED",
                        help="programs of tests/verify/generate.py, instead of that default")
    options = parser.parse_args()
    subjects = [subject for path in options.paths or CORPUS * (not options.generated)
                for file in (sorted(path.rglob("*.cln")) if path.is_dir() else [path])
                for subject in subjects_of(file)]
    with tempfile.TemporaryDirectory() as folder:
        subjects += [generated_subject(folder, seed) for seed in options.generated]
        return judge_all(options.peal, subjects)


if __name__ == "__main__":
    sys.exit(main())
