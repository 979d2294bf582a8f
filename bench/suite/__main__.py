"""Build Peal and its peers, run the benchmarks, and redraw docs/performance.md's tables and charts.

The parts are micro, classics, workloads, input, ada, engines and spin; the default is all of them.
The times are kept as JSON in BUILD/results. The status is 1 if any benchmark's result is wrong.
"""
import argparse
import sys
from pathlib import Path

from . import classics, manual, micro, reading, workloads
from .session import ROOT, Failure, Part, Session, say

PARTS = {
    "micro": Part(micro.measure, micro.present),
    "classics": Part(classics.measure, classics.present),
    "workloads": Part(workloads.measure_with_go, workloads.present_with_go),
    "input": Part(reading.measure, reading.present),
    "ada": Part(workloads.measure_with_ada, workloads.present_with_ada),
    "engines": Part(workloads.measure_engines, workloads.present_engines),
}
SPIN = "spin"  # has a script of its own, and its figures are in docs/verify.md


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--without", action="append", default=[], metavar="PART",
                        help="leave this part out")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="BUILD",
                        help="the CMake build folder (default: build)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--brief", action="store_true",
                      help="run everything once at a small size, and check only the results")
    mode.add_argument("--redraw", action="store_true", help="run nothing, and use the kept times")
    arguments = parser.parse_args()
    for name in arguments.parts + arguments.without:
        if name not in (*PARTS, SPIN):
            parser.error(f"there is no part '{name}'")
    return arguments


def perform(session: Session, names: list[str], redraw: bool) -> None:
    if not redraw:
        session.build("peal")
    for name in (name for name in names if name != SPIN):
        if not redraw:
            say(f"== {name}")
            session.keep(name, PARTS[name].measure(session))
        figures = PARTS[name].present(session.recall(name))
        if not session.brief:
            manual.update(figures)
    if not redraw and not session.brief and names != [SPIN]:
        manual.update(manual.describe_machine(session))
    if SPIN in names and not redraw:
        say(f"== {SPIN}")
        brief = ["--brief"] * session.brief
        print(session.run(ROOT / "bench" / "spin" / "run", session.peal, *brief), end="")


def main() -> int:
    arguments = parse_arguments()
    names = [name for name in arguments.parts or (*PARTS, SPIN) if name not in arguments.without]
    try:
        perform(Session(arguments.build.resolve(), arguments.brief), names, arguments.redraw)
    except Failure as failure:
        say(f"bench/run: {failure}")
        return 1
    except KeyboardInterrupt:
        return 130
    say("Every result was right." if arguments.brief else f"The figures are in {manual.PAGE}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
