"""The programs of bench/input beside Go, reading from a file and from a pipe."""
import random
import string
from pathlib import Path

from . import go
from .manual import table
from .race import Contender, race
from .session import ROOT, Figures, Session, say
from .workloads import GO, PEAL, PEERS, Results, lead, milliseconds, show_lead

WAYS = "lines", "chars", "blocks"
SOURCES = {"a file": 'exec "$@" < "$0"', "a pipe": 'cat "$0" | "$@"'}  # for sh -c
BYTES, BRIEF_BYTES = 40_000_000, 400_000
IN_A_PROCESS = "Peal, in a process"


def write_text(path: Path, size: int) -> str:
    """Lines of up to 14 words, about so many bytes in all. Returns what a reader must print."""
    dice = random.Random(1)
    words = ["".join(dice.choices(string.ascii_lowercase, k=dice.randint(1, 9)))
             for _ in range(1000)]
    page = "".join(" ".join(dice.choices(words, k=dice.randint(0, 14))) + "\n"
                   for _ in range(20_000))
    text = page * max(1, round(size / len(page)))
    path.write_text(text)
    return f"{text.count(chr(10))} {len(text)}\n"


def measure(session: Session) -> Results:
    peer, text = session.folder / "go-input", session.folder / "input.txt"
    go.build(peer, PEERS / "input.go")
    answer = write_text(text, BRIEF_BYTES if session.brief else BYTES)
    results = {}
    for way in WAYS:
        say(way)
        alone: list[object] = [session.peal, "run", ROOT / "bench" / "input" / f"{way}.cln",
                               "--engine", "native"]
        apart: list[object] = [*alone, "-D", "IN_A_PROCESS=true"]
        commands: dict[str, list[object]] = {PEAL: alone, IN_A_PROCESS: apart, GO: [peer, way]}
        for command in alone, apart:
            session.run(*command)  # fills the cache
        for source, script in SOURCES.items():
            results[f"`{way}`, from {source}"] = race(session, {
                name: Contender(["sh", "-c", script, text, *command])
                for name, command in commands.items()}, answer)
    text.unlink()
    return results


def present(results: Results) -> Figures:
    return Figures({"input": table(
        ["ms", PEAL, IN_A_PROCESS, GO, "Go ÷ Peal"],
        ([title, *milliseconds(records), show_lead(lead(records, GO))]
         for title, records in results.items()))})
