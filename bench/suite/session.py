"""What every part needs: building, running commands, and keeping what was measured."""
import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[2]
CPUS = len(os.sched_getaffinity(0))


class Failure(Exception):
    """A wrong result, or a tool that is missing or fails."""


@dataclass
class Figures:
    """Markdown tables by the name of their place in the manual, and gnuplot scripts by chart."""
    tables: dict[str, str]
    charts: dict[str, str] = field(default_factory=dict)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run(*command: object, text: str = "", **options: Any) -> str:
    """Gives the command `text` as its input, and returns its output."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, input=text, text=True, capture_output=True, **options)
    except FileNotFoundError:
        raise Failure(f"cannot find {words[0]}; docs/performance.md lists the packages") from None
    if done.returncode != 0:
        raise Failure(f"status {done.returncode} from {shlex.join(words)}\n"
                      f"{done.stdout[-2000:]}{done.stderr}")
    return str(done.stdout)


class Session:
    def __init__(self, build_folder: Path, brief: bool, runs: int) -> None:
        self.build_folder = build_folder
        self.brief = brief
        self.runs = 1 if brief else runs
        self.peal = build_folder / "peal"
        self.folder = build_folder / ("results-brief" if brief else "results")
        self.folder.mkdir(parents=True, exist_ok=True)
        self.environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}
        for name in "GOMAXPROCS", "RAYON_NUM_THREADS":
            self.environment.pop(name, None)

    def run(self, *command: object, text: str = "") -> str:
        return run(*command, text=text, env=self.environment, cwd=self.folder)

    def build(self, target: str, *options: str) -> None:
        run("cmake", "-S", ROOT, "-B", self.build_folder, *options)
        run("cmake", "--build", self.build_folder, "--target", target, "--parallel", CPUS)

    def keep(self, part: str, measurements: Any) -> None:
        (self.folder / f"{part}.json").write_text(json.dumps(measurements, indent=1) + "\n")

    def recall(self, part: str) -> Any:
        path = self.folder / f"{part}.json"
        if not path.exists():
            raise Failure(f"{part} has not been measured: there is no {path}")
        return json.loads(path.read_text())


@dataclass
class Part:
    measure: Callable[[Session], Any]  # returns what JSON can hold
    present: Callable[[Any], Figures]
