#!/usr/bin/env python3
r"""Run CLANG programs against the expectations in their (*! ... *) comments.

A program must meet its expectations on every schedule. It runs on 1, 2 and 8 workers and under
several seeds, and one bad run fails it.

Anywhere in the file:

  out TEXT        a line of standard output; together they are all of it
  tail TEXT       output after the last line end
  unordered       the lines may come in any order
  exit N          the exit status: by default 3 with `error`, 1 with `fault`, else 0
  stderr TEXT     must occur in standard error, in any letter case; FILE is the file's name
  nostderr TEXT   must not occur there
  stdin TEXT      standard input, with \n, \r and \t escapes
  flags ...       passed to peal; with several such lines, the program runs with each in turn
  on ...          run only so: worker counts, and `seed` for the seeds
  lengthy         it would take minutes under a sanitizer, so --brief leaves it out
  unsynchronised  for tests/detectors/agree.py

On the line that they concern:

  error PHRASE    a compile error; if a file names one, there may be no others
  warning PHRASE  a warning, likewise
  fault PHRASE    the run-time error that ends the program

A program with a .json file beside it has no expectations of its own. The file lists each outcome
that any schedule can give, as {"status": "ok" or a run-time phrase, "output": ...}, and no run may
give another.

A file that starts with `unit`, after any comments, is no program: it is there for others to use.
"""
import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

OK, RUN_TIME_ERROR, COMPILE_ERROR, DEADLOCK = 0, 1, 3, 4
WORKERS = ["1", "2", "8"]
OUTCOME_FACTOR = 4  # outcome programs are tiny and there to meet many schedules
KEYS = """out tail unordered exit stderr nostderr stdin flags on error warning fault
          lengthy unsynchronised""".split()

EXPECTATION = re.compile(r"\(\*! (\w+) ?(.*?) \*\)")
DIAGNOSTIC = re.compile(r"^FILE:(\d+):\d+: (error|warning): (.*)$", re.M)
PREAMBLE = re.compile(rb"(?is)(?:\s|\(\*.*?\*\)|\{[^}]*\}|//[^\n]*)*")
STATISTICS = re.compile(r"engine  +\w+\n(?:\w[\w -]*  +[\d.]+\n)+")
SANITIZER_REPORT = re.compile(r"\wSanitizer|\.[ch]:\d+:\d+: runtime error:")


class Failure(Exception):
    pass


@dataclass
class Result:
    status: int
    out: str
    err: str
    counts: dict = field(compare=False)  # from --stats


@dataclass
class Verdict:
    """What the runs of one program came to."""

    failure: str = ""
    concurrent: bool = False  # it had several processes
    stolen_from: bool = False

    def count(self, counts):
        if int(counts.get("processes", 0)) > 1:
            self.concurrent = True
            self.stolen_from |= int(counts["steals"]) > 0


def brief(text):
    return repr(text if len(text) <= 400 else text[:400] + "...")


def execute(peal, path, flags, stdin, timeout):
    command = [peal, "run", *flags, path.name]
    try:
        done = subprocess.run(command, cwd=path.parent, input=stdin.encode(), capture_output=True,
                              timeout=timeout)
    except subprocess.TimeoutExpired:
        raise Failure(f"no end in {timeout} s") from None
    out, err = (data.decode(errors="backslashreplace") for data in (done.stdout, done.stderr))
    if SANITIZER_REPORT.search(err):
        raise Failure(f"a sanitizer reported:\n{err}")
    # Messages quote the file's name and its lines. Neither may satisfy an expectation.
    err = re.sub(r"\(\*!.*", "", err.replace(path.name, "FILE"))
    statistics = "".join(STATISTICS.findall(err))
    counts = dict(re.split("  +", line) for line in statistics.splitlines())
    return Result(done.returncode, out, err.replace(statistics, ""), counts)


class Expectations:
    """What the comments of one program ask for."""

    def __init__(self, path):
        self.found = {key: [] for key in KEYS}
        for number, line in enumerate(path.read_text().split("\n"), 1):
            matches = EXPECTATION.findall(line)
            if len(matches) != line.count("(*!") or any(key not in KEYS for key, _ in matches):
                raise Failure(f"line {number} has a malformed expectation")
            for key, value in matches:
                self.found[key].append((number, value))
        if not any(self.found.values()):
            raise Failure("it has no expectations")
        implied = COMPILE_ERROR if self["error"] else RUN_TIME_ERROR if self["fault"] else OK
        self.status = int(self["exit"][0]) if self["exit"] else implied
        self.stdin = "".join(self["stdin"])
        for escape, character in (r"\n", "\n"), (r"\r", "\r"), (r"\t", "\t"):
            self.stdin = self.stdin.replace(escape, character)

    def __getitem__(self, key):
        return [value for _, value in self.found[key]]

    def runs(self, seeds, repeat):
        """The flags of each run."""
        places = " ".join(self["on"]).split() or [*WORKERS, "seed"]
        modes = [["--workers", place] for place in places if place != "seed"] * repeat
        if "seed" in places:
            modes += [["--seed", str(seed)] for seed in range(1, seeds + 1)]
        if self.status == COMPILE_ERROR:
            modes = modes[-1:]
        return [shlex.split(flags) + mode for flags in self["flags"] or [""] for mode in modes]

    def check(self, result):
        if result.status != self.status:
            raise Failure(f"exit {result.status}, not {self.status}: {brief(result.err)}")
        self.check_output(result.out)
        self.check_messages(result.err)
        for severity in "error", "warning":
            if self[severity]:
                self.check_diagnostics(severity, result.err)

    def check_output(self, out):
        wanted = "".join(line + "\n" for line in self["out"]) + "".join(self["tail"])
        arrange = sorted if self["unordered"] else list
        if arrange(out.split("\n")) != arrange(wanted.split("\n")):
            raise Failure(f"wrote {brief(out)}, not {brief(wanted)}")

    def check_messages(self, err):
        for phrase in self["stderr"] + self["fault"]:
            if phrase.lower() not in err.lower():
                raise Failure(f"standard error lacks {phrase!r}: {brief(err)}")
        for phrase in self["nostderr"]:
            if phrase.lower() in err.lower():
                raise Failure(f"standard error has {phrase!r}: {brief(err)}")
        for line, _ in self.found["fault"]:
            if not re.search(rf"FILE:{line}\b", err):
                raise Failure(f"the report does not name line {line}: {brief(err)}")
        if self.status == OK and err and not self["stderr"] and not DIAGNOSTIC.match(err):
            raise Failure(f"unasked for on standard error: {brief(err)}")

    def check_diagnostics(self, severity, err):
        missing, problems = list(self.found[severity]), []
        for line, kind, message in DIAGNOSTIC.findall(err):
            if kind != severity:
                continue
            match = next((m for m in missing if m[0] == int(line) and m[1] in message), None)
            if match:
                missing.remove(match)
            else:
                problems.append(f"line {line} has the unexpected {severity} {message!r}")
        problems += [f"line {line} lacks the {severity} {phrase!r}" for line, phrase in missing]
        if problems:
            raise Failure("\n    ".join(problems))


class Outcomes:
    """The list of all that one program may do."""

    stdin = ""

    def __init__(self, path):
        self.allowed = json.loads(path.read_text())

    def runs(self, seeds, repeat):
        return ([["--workers", count] for count in WORKERS] * repeat * OUTCOME_FACTOR
                + [["--seed", str(seed)] for seed in range(1, seeds * OUTCOME_FACTOR + 1)])

    def check(self, result):
        if not any(self.matches(outcome, result) for outcome in self.allowed):
            raise Failure(f"no such outcome: exit {result.status}, wrote {brief(result.out)}, "
                          f"said {brief(result.err)}")

    @staticmethod
    def matches(outcome, result):
        phrase = outcome["status"]
        status = {"ok": OK, "deadlock": DEADLOCK}.get(phrase, RUN_TIME_ERROR)
        return (result.status == status and result.out == outcome["output"]
                and (status == OK or phrase in result.err))


def is_unit(path):
    text = path.read_bytes()
    return re.match(rb"(?i)unit\b", text[PREAMBLE.match(text).end():]) is not None


def programs_in(folder):
    return [path for path in sorted(folder.rglob("*.cln")) if not is_unit(path)]


def is_parallel(flags):
    return "--workers" in flags and int(flags[flags.index("--workers") + 1]) > 1


def check_program(path, options):
    verdict, flags = Verdict(), []
    extra = shlex.split(options.extra) + ["--stats"] * (options.steals is not None)
    try:
        listed = path.with_suffix(".json")
        wanted = Outcomes(listed) if listed.exists() else Expectations(path)
        for flags in wanted.runs(options.seeds, options.repeat):
            if options.same_as and "--seed" not in flags:
                continue
            if options.steals is not None and not is_parallel(flags):
                continue
            run = path, flags + extra, wanted.stdin, options.timeout
            result = execute(options.peal, *run)
            wanted.check(result)
            verdict.count(result.counts)
            if options.same_as and (other := execute(options.same_as, *run)) != result:
                raise Failure(f"the builds differ:\n    {result}\n    {other}")
    except Failure as failure:
        verdict.failure = f"{shlex.join([str(path), *flags])}\n    {failure}"
    return verdict


def enough_steals(verdicts, percent):
    """Without a steal, a run on several workers has tested one thread."""
    concurrent = sum(verdict.concurrent for verdict in verdicts)
    stolen_from = sum(verdict.stolen_from for verdict in verdicts)
    print(f"{stolen_from} of {concurrent} concurrent programs had a steal, and {percent}% must")
    return concurrent > 0 and 100 * stolen_from >= percent * concurrent


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("peal", type=os.path.abspath, help="the program under test")
    add("paths", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--seeds", type=int, default=3, metavar="N", help="use seeds 1 to N (default 3)")
    add("--repeat", type=int, default=1, metavar="N", help="make each threaded run N times")
    add("--with", dest="extra", default="", metavar="FLAGS",
        help="add flags to every run, as in --with='--nested-backup on'")
    add("--same-as", type=os.path.abspath, metavar="PEAL",
        help="make only the seeded runs, and require the same bytes from this other build")
    add("--brief", action="store_true", help="leave out the programs that are marked lengthy")
    add("--steals", type=int, metavar="PERCENT",
        help="make only the runs on several workers, and require a steal in so many of the "
             "concurrent programs")
    add("--jobs", type=int, default=len(os.sched_getaffinity(0)), metavar="N",
        help="programs to run at once (default: one a core)")
    add("--timeout", type=int, default=60, metavar="S", help="for one run (default 60)")
    return parser.parse_args()


def main():
    options = parse_arguments()
    files = [file for path in options.paths
             for file in (programs_in(path) if path.is_dir() else [path])]
    if options.brief:
        files = [file for file in files if b"(*! lengthy *)" not in file.read_bytes()]
    verdicts = []
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(options.jobs) as pool:
        os.environ["XDG_CACHE_HOME"] = cache
        for verdict in pool.map(lambda file: check_program(file, options), files):
            verdicts.append(verdict)
            if verdict.failure:
                print("FAIL", verdict.failure, flush=True)
    failed = sum(bool(verdict.failure) for verdict in verdicts)
    print(f"{len(files) - failed} passed, {failed} failed")
    tested = options.steals is None or enough_steals(verdicts, options.steals)
    return 0 if files and tested and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
