"""What the scripts that run these programs share: a run, the command line, and shrinking."""
import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from .chooser import Form
from .program import Case

TIMEOUT = 120


class Disagreement(Exception):
    """Its arguments are the rule that was broken, the details, and the form that shows it."""


@dataclass(frozen=True)
class Result:
    status: int
    output: bytes
    message: str

    def difference(self, other):
        lines = zip(self.output.split(b"\n") + [None], other.output.split(b"\n") + [None])
        first = next((f"line {number}: {ours!r:.200} against {theirs!r:.200}; "
                      for number, (ours, theirs) in enumerate(lines, 1) if ours != theirs), "")
        return (f"{first}status {self.status} {self.message[:400]!r} "
                f"against {other.status} {other.message[:400]!r}")


def without_notes(messages):
    """Leaves out what Peal says while it compiles a large program."""
    return re.sub(rb"note: compiling .*\n(note: .* compiled\n)*", b"", messages)


def run(command, folder, data=""):
    try:
        done = subprocess.run(command, cwd=folder, input=data.encode(), capture_output=True,
                              env={**os.environ, "XDG_CACHE_HOME": folder}, timeout=TIMEOUT)
    except subprocess.TimeoutExpired:
        return Result(-1, b"", "it did not end")
    return Result(done.returncode, done.stdout, without_notes(done.stderr).decode(errors="replace"))


def run_peal(peal, case, form, command, *flags):
    """The program must end well, unless it was made to risk a run-time error."""
    program = case.written_as(form)
    with tempfile.TemporaryDirectory() as folder:
        result = run([peal, command, program.save(folder), *program.flags, *flags], folder,
                     program.input)
    if result.status not in (0, int(program.may_fail)):
        raise Disagreement(f"{command} ends with status {result.status} as {form.name}",
                           f"{' '.join(flags)}: {result.message[-600:]}", form)
    return result


def judged(check, case):
    """Returns how the program ended, or else the Disagreement."""
    try:
        return ("ended", "faulted")[check(case).status]
    except Disagreement as problem:
        return problem


def shrunk(check, case):
    """Leaves out runs of statements for as long as the same rule is broken."""
    problem = judged(check, case)
    if not isinstance(problem, Disagreement):
        return "no rule is broken"
    count = length = case.written_as(Form.PLAIN).statement_count
    while length := length // 2:
        for start in reversed(range(1, count + 1, length)):
            smaller = replace(case, omitted=case.omitted | set(range(start, start + length)))
            found = smaller != case and judged(check, smaller)
            if isinstance(found, Disagreement) and found.args[0] == problem.args[0]:
                case, problem = smaller, found
    rule, details, form = problem.args
    return f"{case.written_as(form)}(* {rule}: {details} *)"


def command_line(description):
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peal", type=os.path.abspath)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--shrink", action="store_true", help="cut each failing program down")
    parser.add_argument("--print", choices=[form.name.lower() for form in Form],
                        help="only print the programs, in this form")
    return parser


def main(arguments, check, portable):
    """`check` takes a Case, and returns its Result or raises a Disagreement."""
    cases = [Case(seed, portable) for seed in range(arguments.first, arguments.last + 1)]
    if arguments.print:
        print(*(case.written_as(Form[arguments.print.upper()]) for case in cases), end="")
        return 0
    tally = Counter()
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for case, verdict in zip(cases, pool.map(partial(judged, check), cases)):
            if isinstance(verdict, Disagreement):
                print(f"FAIL seed {case.seed}: {verdict.args[0]}: {verdict.args[1]}", flush=True)
                if arguments.shrink:
                    print(shrunk(check, case), flush=True)
                verdict = "failed"
            tally[verdict] += 1
    print(", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
    return 1 if tally["failed"] or not cases else 0
