#!/usr/bin/env python3
"""Hold `peal verify` against its own unreduced search, seeded runs, threads and replay.

    crosscheck.py PEAL 1..5000           generated programs, by seed
    crosscheck.py PEAL FILE...           programs of your own
    crosscheck.py PEAL 77 --shrink       print a small program that disagrees as this one does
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
from pathlib import Path

from generate import INPUT, Program, generate

STATUS = {"error": 1, "deadlock": 4, "stuck": 4, "starvation": 4, "livelock": 4, "race": 5}
INCOMPLETE = 6
TIMEOUT = 120


class Disagreement(Exception):
    """Its arguments are the rule that was broken, and the details."""


class Unfit(Exception):
    """The program cannot be judged, for the reason in the argument."""


def require(condition, rule, details=""):
    if not condition:
        raise Disagreement(rule, details)


def require_same(first, second, rule):
    require(first == second, rule, f"only in the first: {sorted(first - second)[:3]}, "
                                   f"only in the second: {sorted(second - first)[:3]}")


def outcomes(report):
    return {(outcome["status"], outcome["output"]) for outcome in report["outcomes"]}


def kinds(report):
    return {hazard["kind"] for hazard in report["hazards"]}


def polls(hazard):
    return hazard["kind"] == "deadlock" and "cycle_start" in hazard


def status_of(report):
    return min((STATUS[kind] for kind in kinds(report)),
               default=0 if report["complete"] else INCOMPLETE)


class Examination:
    """Every check, on one program. The unreduced search is the reference."""

    def __init__(self, peal, program, folder, max_states):
        self.program, self.peal, self.folder, self.max_states = program, peal, folder, max_states
        (folder / "p.cln").write_text(program.source)

    def call(self, *arguments):
        command = " ".join(map(str, arguments))
        try:
            done = subprocess.run([self.peal, *map(str, arguments)], cwd=self.folder, input=INPUT,
                                  capture_output=True, text=True, errors="replace", timeout=TIMEOUT)
        except subprocess.TimeoutExpired:
            raise Disagreement("every command ends", command) from None
        if done.returncode == 3:
            raise Unfit("does not compile")
        require(done.returncode in (0, 1, 4, 5, 6) and "Sanitizer" not in done.stderr,
                "nothing crashes", f"{command}: status {done.returncode}, {done.stderr[-2000:]}")
        return done

    def verify(self, *flags, workers=1):
        done = self.call("verify", "p.cln", *self.program.flags, "--json", "--workers", workers,
                         "--max-states", self.max_states, *flags)
        report = json.loads(done.stdout)
        require(done.returncode == status_of(report), "the status is that of the report",
                f"{flags}: {done.returncode} for {kinds(report)}")
        require("bug in Peal" not in done.stdout, "every hazard shows again", flags)
        return report

    def search(self, *flags, workers=1):
        report = self.verify("--outcomes", *flags, workers=workers)
        if not report["complete"]:
            require(report["states"] >= self.max_states / 2, "only a limit cuts a search short")
            raise Unfit("too large")
        return report

    def run(self):
        """Returns the kinds of hazard that the program has."""
        whole = self.search("--no-reduction")
        self.check_reduction(whole)
        self.check_seeded_runs(whole)
        self.check_threads(whole)
        self.check_first_hazard(kinds(whole), outcomes(whole))
        if "race" in kinds(whole):
            self.check_first_hazard(kinds(whole) - {"race"}, outcomes(whole), "--allow-races")
        return kinds(whole) | self.check_liveness(whole)

    def check_reduction(self, whole):
        for flags, workers in ((), 1), ((), 3), (("--allow-races",), 2):
            reduced = self.search(*flags, workers=workers)
            how = " ".join(["with --workers", str(workers), *flags])
            require_same(outcomes(whole), outcomes(reduced), f"reduction keeps outcomes {how}")
            require_same(kinds(whole) - ({"race"} if flags else set()), kinds(reduced),
                         f"reduction keeps hazards {how}")

    def check_seeded_runs(self, whole):
        sampled = json.loads(self.call("stress", "p.cln", *self.program.flags, "--json", "--runs",
                                       100, "--max-steps", 1000, "--workers", 1).stdout)
        # A run that stress ends for polling would go on, and so is no outcome.
        others = {(status, output) for status, output in outcomes(sampled) - outcomes(whole)
                  if status != "deadlock" or not any(map(polls, whole["hazards"]))}
        require(not others, "seeded runs reach no other outcome", sorted(others)[:3])
        # A group that is stuck at the cut-off is not so for ever if the run is yet to fail.
        excused = {"stuck"} if kinds(whole) & {"error", "deadlock"} else set()
        # Two accesses may be kept apart only because a signal that came first would have failed.
        # That is no synchronisation, so the detector reports them and the search does not.
        if any("out of range: binarysem" in hazard["message"] for hazard in whole["hazards"]):
            excused.add("race")
        require(kinds(sampled) <= kinds(whole) | excused, "seeded runs find no other hazard",
                kinds(sampled) - kinds(whole))

    def check_threads(self, whole):
        if self.program.may_run_for_ever:
            return
        for workers in 2, 4:
            done = self.call("run", "p.cln", *self.program.flags, "--workers", workers,
                             "--engine", "interp")
            require(any(output == done.stdout and (
                        done.returncode == 0 if status == "ok" else status in done.stderr)
                        for status, output in outcomes(whole)),
                    "threads reach no other outcome", (done.stdout, done.stderr))

    def check_first_hazard(self, expected, endings, *flags):
        """A search that may stop at a hazard finds one if there is any, and it replays."""
        schedule = self.folder / "schedule.json"
        schedule.unlink(missing_ok=True)
        report = self.verify("--save", schedule.name, *flags, workers=2)
        require(kinds(report) <= expected and bool(kinds(report)) == bool(expected),
                "stopping at a hazard keeps the verdict", f"{flags}: {kinds(report)}, {expected}")
        require(schedule.exists() == bool(expected), "a hazard is saved", flags)
        if not expected:
            return
        hazard, replayed = report["hazards"][0], self.call("replay", schedule.name)
        require(replayed.returncode == STATUS[hazard["kind"]]
                and "no longer" not in replayed.stderr
                and hazard["message"].splitlines()[0] in replayed.stderr,
                "a saved hazard replays", f"{flags}: {hazard['message']}\n{replayed.stderr}")
        if hazard["kind"] in ("error", "deadlock") and not polls(hazard):
            require(any(status != "ok" and status in replayed.stderr and output == replayed.stdout
                        for status, output in endings), "a replay ends in a listed outcome", flags)

    def check_liveness(self, whole):
        flags = "--liveness", "--allow-races"
        found = kinds(self.search(*flags, workers=2))
        cycles = found & {"starvation", "livelock"}
        require_same(kinds(whole) - {"race"}, found - cycles, "--liveness keeps other hazards")
        require_same(kinds(self.search(*flags, "--no-reduction")), found, "reduction keeps cycles")
        require(self.program.may_run_for_ever or not cycles, "a program that ends has no cycle")
        if cycles:
            self.check_first_hazard(found, outcomes(whole), *flags)
        return cycles


def examine(peal, program, max_states):
    """Returns the program's hazards, or else the Disagreement or Unfit that arose."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            return Examination(peal, program, Path(folder), max_states).run()
        except (Disagreement, Unfit) as problem:
            return problem


def shrink(peal, program, max_states):
    """Deletes runs of lines for as long as the same rule is broken."""
    def broken_rule(lines):
        result = examine(peal, Program("".join(lines)), max_states)
        return isinstance(result, Disagreement) and result.args[0]

    lines, before = program.source.splitlines(keepends=True), None
    rule = broken_rule(lines)
    while rule and lines != before:
        before = lines
        for length in 12, 8, 6, 5, 4, 3, 2, 1:
            for start in reversed(range(len(lines))):
                shorter = lines[:start] + lines[start + length:]
                if "(*! endless *)\n" not in lines[start:start + length] \
                        and broken_rule(shorter) == rule:
                    lines = shorter
    return f"(* {rule or 'no rule is broken'} *)\n" + "".join(lines)


def programs(names):
    for name in names:
        if seeds := re.fullmatch(r"(\d+)(?:\.\.(\d+))?", name):
            for seed in range(int(seeds[1]), int(seeds[2] or seeds[1]) + 1):
                yield f"generate.py {seed}", generate(seed)
        else:
            yield name, Program(Path(name).read_text())


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peal", type=os.path.abspath)
    parser.add_argument("programs", nargs="+")
    parser.add_argument("--max-states", type=int, default=50000, help="pass over larger programs")
    parser.add_argument("--shrink", action="store_true")
    arguments = parser.parse_args()
    named = dict(programs(arguments.programs))
    work = shrink if arguments.shrink else examine
    tally = Counter()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = pool.map(lambda p: work(arguments.peal, p, arguments.max_states), named.values())
        if arguments.shrink:
            print(*results, sep="\n", end="")
            return 0
        for name, result in zip(named, results):
            if isinstance(result, Disagreement) or str(result) == "does not compile":
                print(f"FAIL {name}:", ": ".join(map(str, result.args)), flush=True)
                tally["failed"] += 1
            elif isinstance(result, Unfit):
                tally[str(result)] += 1
            else:
                tally.update(["passed", *(f"with {kind}" for kind in result)])
    print(", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
    return 1 if tally["failed"] or not tally["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
