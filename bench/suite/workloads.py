"""The programs of bench/workloads: beside Go, beside Ada, and in each of Peal's engines."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import go
from .manual import COLOURS, chart_start, data_block, number, plural, table
from .race import Contender, Record, Records, race, run_once, seconds
from .session import CPUS, ROOT, Figures, Session, say

Results = dict[str, Records]  # by workload

PEERS = ROOT / "bench" / "peers"
SIZE = re.compile(r"(?m)^const \w+ = (\d+)")  # the first constant, which the peers are given

# Each with its flags, and its size under --brief.
WORKLOADS = {
    "monitor_call": 100_000, "monitor_contended": 20_000, "nested": 10_000, "buffer_monitor": 2000,
    "buffer_synchroniser": 2000, "rendezvous": 5000, "semaphore_ring": 50, "pairs": 200,
    "few_pairs": 2000, "semaphore_farm": 2000,
    "barrier": 20, "fork_join": 18, "million": 10_000, "pipeline": 2000, "farm": 1000,
    "farm_coarse": 100, "queens": 9, "uneven": 30, "stencil --race-free": 10, "stencil": 10,
    "bodies --race-free": 2, "bodies": 2, "matrix": 1, "sort": 5000, "words": 2000,
    "mixed": 30_000, "two_fights": 20_000, "calls": 22, "bank": 10_000, "words_input": 2000,
    "channel_pipeline": 1000, "fan_in": 2000, "lock_free_stack": 10_000, "fine_forks": 20,
}
NOT_IN_GO = {"fine_forks"}  # which would take it a minute
HEADLINES = {
    "rendezvous": "rendezvous", "monitor_contended": "contended monitor", "barrier": "barrier",
    "channel_pipeline": "channels", "million": "a million processes",
    "queens": "plain computation", "stencil": "shared arrays",
}
# Ada's tasks are threads, which would take minutes over the full sizes. Each has its size for Ada,
# and the calls that one unit of size stands for.
WITH_ADA = {
    "monitor_call": (20_000_000, 1), "monitor_contended": (1_000_000, 8),
    "buffer_monitor": (10_000, 8), "buffer_synchroniser": (4000, 8), "rendezvous": (20_000, 1),
}
IN_EACH_ENGINE = "rendezvous", "buffer_monitor", "fork_join", "farm", "queens"
BIG = "fork_join", "million"

PEAL, PEAL_1, PEAL_8, GO, GO_1 = "Peal", "1 worker", "8 workers", "Go", "GOMAXPROCS=1"


@dataclass
class Job:
    name: str
    size: int
    command: list[object]  # Peal's
    stdin: Path
    answer: str = ""

    def peal(self, *flags: object, cold: bool = False) -> Contender:
        return Contender([*self.command, *flags], cold=cold, stdin=self.stdin)


def go_peer(session: Session) -> Path:
    return session.folder / "go-peer"


def write_input(session: Session, name: str, size: int) -> Path:
    if not name.endswith("_input"):
        return Path(os.devnull)
    path = session.folder / f"{name}.txt"
    with path.open("w") as text:  # straight there: a child's peak memory starts from this script's
        subprocess.run([go_peer(session), "text", str(size)], stdout=text, check=True)
    return path


def prepare(session: Session, title: str, size: int | None = None) -> Job:
    """Sets the program's size, and runs it once, which also fills the cache of native code."""
    say(title)
    name, *flags = title.split()
    text = (ROOT / "bench" / "workloads" / f"{name}.cln").read_text()
    start, end = next(SIZE.finditer(text)).span(1)
    size = WORKLOADS[title] if session.brief else size or int(text[start:end])
    path = session.folder / f"{name}.cln"
    path.write_text(f"{text[:start]}{size}{text[end:]}")
    job = Job(name, size, [session.peal, "run", path, *flags], write_input(session, name, size))
    job.answer = run_once(session, job.peal("--engine", "native"), Record(seconds=[], megabytes=0))
    return job


def milliseconds(records: Records) -> list[str]:
    return [f"{1000 * seconds(record):,.0f}" for record in records.values()]


# ---- Go ----

def measure_with_go(session: Session) -> Results:
    go.build(go_peer(session), PEERS / "peer.go")
    results = {}
    for title in (title for title in WORKLOADS if title not in NOT_IN_GO):
        job = prepare(session, title)
        command: list[object] = [go_peer(session), job.name, job.size]
        results[title] = race(session, {
            PEAL: job.peal(), PEAL_1: job.peal("--workers", 1), PEAL_8: job.peal("--workers", 8),
            GO: Contender(command, stdin=job.stdin),
            GO_1: Contender(command, {"GOMAXPROCS": "1"}, stdin=job.stdin),
        }, job.answer)
    return results


def lead(records: Records, *rivals: str) -> float:
    """Over the best of them."""
    return min(seconds(records[rival]) for rival in rivals) / seconds(records[PEAL])


def show_lead(ratio: float) -> str:
    return f"**{number(ratio)}**" if round(ratio, 2) < 1 else number(ratio)


def draw_leads(results: Results) -> str:
    rows = sorted(((title, lead(records, GO), lead(records, GO_1))
                   for title, records in results.items()), key=lambda row: row[1])
    ratios = [ratio for row in rows for ratio in row[1:]]
    return chart_start(720, 110 + 22 * len(rows)) + data_block("leads", rows) + f"""
        set logscale x 2; set format x '%g'; set xrange [{min(ratios) / 1.2}:{max(ratios) * 1.2}]
        set yrange [-0.7:{len(rows) - 0.3}]; set ytics scale 0
        set grid xtics ytics lt 1 lc '#e4e4e4'
        set arrow from first 1, graph 0 to first 1, graph 1 nohead
        set xlabel "Go's time ÷ Peal's: to the right of 1, Peal is faster"
        set key above center samplen 1
        plot $leads using 2:0:ytic(1) pt 7 ps 0.9 lc '{COLOURS[0]}' title 'Go as it comes', \\
             $leads using 3:0 pt 12 ps 1.1 lw 1.5 lc '{COLOURS[1]}' title 'Go with {GO_1}'
    """


def summarise(results: Results) -> str:
    cells = {title: number(lead(results[title], GO, GO_1)) for title in HEADLINES}
    cells["million"] += f", in {results['million'][PEAL]['megabytes']:,.0f} MB"
    return (f"Go's time over Peal's for the same work, on {plural(CPUS, 'core')}, with Go at the "
            f"better of all cores and one.\n\n"
            + table(list(HEADLINES.values()), [list(cells.values())]))


def present_with_go(results: Results) -> Figures:
    times = table(["ms", PEAL, PEAL_1, PEAL_8, GO, "Go 1", "Go ÷ Peal", "Go 1 ÷ Peal"],
                  ([f"`{title}`", *milliseconds(records), show_lead(lead(records, GO)),
                    show_lead(lead(records, GO_1))] for title, records in results.items()))
    memory = table(["peak MB", PEAL, GO, "Go 1"],
                   ([f"`{title}`", *(f"{results[title][who]['megabytes']:,.0f}"
                                     for who in (PEAL, GO, GO_1))] for title in BIG))
    return Figures({"workloads": times, "memory": memory, "headlines": summarise(results)},
                   {"workloads": draw_leads(results)})


# ---- Ada ----

def measure_with_ada(session: Session) -> Results:
    """The times are for one call."""
    peer = session.folder / "ada-peer"
    session.run("gnatmake", "-q", "-O2", "-gnatn", "-gnatwae", PEERS / "peer.adb", "-o", peer)
    results = {}
    for title, (ada_size, calls) in WITH_ADA.items():
        small, full = prepare(session, title, ada_size), prepare(session, title)
        command: list[object] = [peer, small.name, small.size]
        ours = race(session, {PEAL: full.peal()}, full.answer)
        theirs = race(session, {f"Ada, {plural(CPUS, 'CPU')}": Contender(command),
                                "Ada, 1 CPU": Contender(command, one_cpu=True)}, small.answer)
        for records, job in (ours, full), (theirs, small):
            for record in records.values():
                record["seconds"] = [time / (job.size * calls) for time in record["seconds"]]
        results[title] = ours | theirs
    return results


def present_with_ada(results: Results) -> Figures:
    return Figures({"ada": table(
        ["ns for one call", *next(iter(results.values()))],
        ([f"`{title}`", *(number(1e9 * seconds(record)) for record in records.values())]
         for title, records in results.items()))})


# ---- The engines ----

def measure_engines(session: Session) -> Results:
    results = {}
    for title in IN_EACH_ENGINE:
        job = prepare(session, title)
        results[title] = race(session, {"native code, cached": job.peal(),
                                        "first run": job.peal(cold=True),
                                        "interpreter": job.peal("--engine", "interp")}, job.answer)
    return results


def present_engines(results: Results) -> Figures:
    return Figures({"engines": table(
        ["ms", *next(iter(results.values()))],
        ([f"`{title}`", *milliseconds(records)] for title, records in results.items()))})
