"""Timing whole processes against each other."""
import os
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import TypedDict

from .session import Failure, Session

SECONDS_A_RUN = 0.5  # a contender that has used up so long for every run is not run again


@dataclass
class Contender:
    command: list[object]
    environment: dict[str, str] = field(default_factory=dict)
    one_cpu: bool = False
    cold: bool = False  # it starts with an empty cache
    stdin: Path = Path(os.devnull)


class Record(TypedDict):
    seconds: list[float]
    megabytes: float


Records = dict[str, Record]  # by contender


def seconds(record: Record) -> float:
    return median(record["seconds"])


def confine() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def run_once(session: Session, contender: Contender, record: Record) -> str:
    """Adds to the record, and returns the output."""
    words = [str(word) for word in contender.command]
    with tempfile.TemporaryDirectory() as empty, contender.stdin.open() as stdin:
        cache = {"XDG_CACHE_HOME": empty} if contender.cold else {}
        start = time.perf_counter()
        with subprocess.Popen(words, stdin=stdin, stdout=subprocess.PIPE, text=True,
                              env={**session.environment, **contender.environment, **cache},
                              preexec_fn=confine if contender.one_cpu else None) as child:
            output = child.stdout.read() if child.stdout else ""
            _, status, usage = os.wait4(child.pid, 0)
        record["seconds"].append(time.perf_counter() - start)
    record["megabytes"] = max(record["megabytes"], usage.ru_maxrss / 1024)
    if status != 0:
        raise Failure(f"status {os.waitstatus_to_exitcode(status)} from {shlex.join(words)}")
    return output


def race(session: Session, contenders: dict[str, Contender], answer: str) -> Records:
    """Runs them in turn. Each must print the answer every time."""
    records = {name: Record(seconds=[], megabytes=0) for name in contenders}
    for _ in range(session.runs):
        for name, contender in contenders.items():
            if sum(records[name]["seconds"]) >= SECONDS_A_RUN * session.runs:
                continue
            output = run_once(session, contender, records[name])
            if output != answer:
                raise Failure(f"{name} printed {output!r}, and not {answer!r}")
    return records
