"""Five classic problems and a spooler, each by monitor and by synchroniser, through `peal compare`.

A program of bench/classics reads the number of clients (at most 1,024, and even for the buffer),
the rounds that each goes through, and the steps of arithmetic that are its work between two calls.
"""
import json
from itertools import product
from typing import NamedTuple

from .manual import COLOURS, chart_start, data_block, number, plural, table
from .session import CPUS, ROOT, Failure, Figures, Session, say

PROBLEMS = {"buffer": "bounded buffer", "readers": "readers and writers",
            "philosophers": "philosophers", "allocator": "resource allocator",
            "alarm": "alarm clock"}
CLIENTS = 2, 8, 128
CASES = [*product(PROBLEMS, CLIENTS), ("spooler", 1), ("spooler", 8)]
ROUNDS = {0: 409_600, 120: 51_200, 2400: 3072}  # of all the clients together, by steps of work
BRIEF_ROUNDS = 512
RUNS = 7


class Duel(NamedTuple):
    problem: str
    clients: int
    steps: int
    workers: int
    monitor_ns: float  # for one round of one client, like the switches
    ratio: float  # the synchroniser's time over the monitor's
    sure: bool
    monitor_switches: float
    server_switches: float


def compare(session: Session, problem: str, clients: int, steps: int) -> list[Duel]:
    rounds = BRIEF_ROUNDS if session.brief else ROUNDS[steps]
    files = [ROOT / "bench" / "classics" / f"{problem}_{kind}.cln"
             for kind in ("monitor", "synchroniser")]
    report = json.loads(session.run(
        session.peal, "compare", *files, "--json", "--engine", "native",
        "--runs", 1 if session.brief else RUNS, "--workers", ",".join(map(str, sorted({1, CPUS}))),
        text=f"{clients} {rounds // clients} {steps}"))
    if report["outputs"] != "same":
        raise Failure(f"the outputs for {problem} differ, with {clients} clients and {steps} steps")
    results = report["results"]
    return [Duel(problem, clients, steps, monitor["workers"], monitor["median"] / rounds * 1e9,
                 server["ratio"], server["verdict"] in ("faster", "slower"),
                 monitor["switches"] / rounds, server["switches"] / rounds)
            for monitor, server in zip(results[::2], results[1::2])]


def measure(session: Session) -> list[Duel]:
    duels = []
    for problem, clients in CASES:
        say(f"{problem}, {plural(clients, 'client')}")
        for steps in ROUNDS:
            duels += compare(session, problem, clients, steps)
    return duels


def show_ratio(duel: Duel) -> str:
    text = f"{duel.ratio:.2f}"
    return "≈" if not duel.sure else f"**{text}**" if duel.ratio < 1 else text


def tabulate(duels: list[Duel], workers: list[int]) -> str:
    rows = []
    for problem, clients in CASES:
        ours = [duel for duel in duels if (duel.problem, duel.clients) == (problem, clients)]
        bare = ours[0]
        rows.append([PROBLEMS.get(problem, problem), str(clients), number(bare.monitor_ns),
                     f"{bare.monitor_switches:.1f} : {bare.server_switches:.1f}",
                     *(show_ratio(duel) for duel in sorted(ours, key=lambda duel: duel.workers))])
    return table(["problem", "clients", "monitor, ns", "switches",
                  *(f"{plural(count, 'worker')}: " * (steps == 0) + f"{steps:,}" +
                    " steps" * (steps == 0) for count, steps in product(workers, ROUNDS))], rows)


def draw(duels: list[Duel], workers: list[int]) -> str:
    ticks = ", ".join(f"'{steps}' {place}" for place, steps in enumerate(ROUNDS))
    ratios = [duel.ratio for duel in duels if duel.problem in PROBLEMS]
    low = min(0.7, min(ratios) / 1.15)
    high = max(ratios) * 1.15
    script = chart_start(960, 130 + 190 * len(workers)) + f"""
        set logscale y 2
        set xrange [-0.3:{len(ROUNDS) - 0.7}]; set xtics ({ticks})
        set yrange [{low}:{high}]; set format y '%g'; set grid ytics lt 1 lc '#dddddd'
        set arrow from graph 0, first 1 to graph 1, first 1 nohead
        set label 1 'steps of work between calls' at screen 0.53, 0.03 center
        set label 2 "synchroniser's time ÷ monitor's" at screen 0.02, 0.5 center rotate
        set key at screen 0.53, 0.99 center top vertical maxrows 1 samplen 2
        set multiplot layout {len(workers)},{len(PROBLEMS)} margins 0.08,0.99,0.13,0.84 \\
            spacing 0.035,0.17
    """
    for count, (problem, title) in product(workers, PROBLEMS.items()):
        lines = []
        for i, clients in enumerate(CLIENTS):
            script += data_block(f"line{i}", enumerate(
                duel.ratio for duel in duels
                if (duel.problem, duel.clients, duel.workers) == (problem, clients, count)))
            lines.append(f"$line{i} with linespoints pt {5 + 2 * i} ps 0.6 lw 1.5 "
                         f"lc '{COLOURS[i]}' title '{clients} clients'")
        script += (f"set title \"{title}\\n{plural(count, 'worker')}\" offset 0,-0.5\n"
                   f"plot {', '.join(lines)}\nunset key; unset label\n")
    return script + "unset multiplot\n"


def present(kept: list[Duel]) -> Figures:
    duels = [Duel(*fields) for fields in kept]
    workers = sorted({duel.workers for duel in duels})
    return Figures({"classics": tabulate(duels, workers)}, {"classics": draw(duels, workers)})
