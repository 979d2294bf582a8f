"""Build Peal and its peers, run the benchmarks, and redraw the manual's and the README's figures.

The parts are micro, classics, workloads, input, rayon, ada, engines and spin; the default is all.
Go is the newest to be found, unless the variable GO names one.
The times are kept as JSON in BUILD/results. The status is 1 if any benchmark's result is wrong.
"""
import argparse
import sys
import time
from pathlib import Path

from . import classics, manual, micro, rayon, reading, spin, workloads
from .session import ROOT, Failure, Part, Session, say

PARTS = {
    "micro": Part(micro.measure, micro.present),
    "classics": Part(classics.measure, classics.present),
    "workloads": Part(workloads.measure_with_go, workloads.present_with_go),
    "input": Part(reading.measure, reading.present),
    "rayon": Part(rayon.measure, rayon.present),
    "ada": Part(workloads.measure_with_ada, workloads.present_with_ada),
    "engines": Part(workloads.measure_engines, workloads.present_engines),
    "spin": Part(spin.measure, spin.present),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--without", action="append", default=[], metavar="PART",
                        help="leave this part out")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="BUILD",
                        help="the CMake build folder (default: build)")
    parser.add_argument("--runs", type=int, default=5, metavar="N",
                        help="how often to time each workload, unless it is slow (default: 5)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--brief", action="store_true",
                      help="run everything once at a small size, and check only the results")
    mode.add_argument("--redraw", action="store_true", help="run nothing, and use the kept times")
    arguments = parser.parse_args()
    for name in arguments.parts + arguments.without:
        if name not in PARTS:
            parser.error(f"there is no part '{name}'")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def perform(session: Session, names: list[str], redraw: bool) -> None:
    if not redraw:
        session.build("peal")
    for name in names:
        if not redraw:
            say(f"== {name}")
            started = time.monotonic()
            session.keep(name, PARTS[name].measure(session))
            say(f"== {name} took {time.monotonic() - started:.0f} s")
        figures = PARTS[name].present(session.recall(name))
        if not session.brief:
            manual.update(figures)
    if not redraw and not session.brief:
        manual.update(manual.describe_machine(session))


def main() -> int:
    arguments = parse_arguments()
    names = [name for name in arguments.parts or PARTS if name not in arguments.without]
    try:
        session = Session(arguments.build.resolve(), arguments.brief, arguments.runs)
        perform(session, names, arguments.redraw)
    except Failure as failure:
        say(f"bench/run: {failure}")
        return 1
    except KeyboardInterrupt:
        return 130
    say("Every result was right." if arguments.brief else "The figures have been redrawn.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
