"""Finding the newest Go, and building with it."""
import os
import re
from functools import cache
from glob import glob
from pathlib import Path

from .session import Failure, run

USUAL_PLACES = ("$GOROOT", "/usr/local/go", "/usr/lib/go*", "/opt/go*", "/snap/go/current",
                "~/sdk/go*", "~/.local/go", "$CONDA_PREFIX")


def ask(go: str, *arguments: object) -> str:
    """It uses its own library, and fetches no other toolchain."""
    environment = {**os.environ, "GOTOOLCHAIN": "local", "CGO_ENABLED": "0"}
    environment.pop("GOROOT", None)
    return run(go, *arguments, env=environment)


def version_of(go: str) -> tuple[int, ...]:
    """Empty if it does not work."""
    try:
        found = re.search(r"go(\d+(\.\d+)+)", ask(go, "version"))
    except (Failure, OSError):
        return ()
    return tuple(map(int, found[1].split("."))) if found else ()


def candidates() -> list[str]:
    homes = [home for place in USUAL_PLACES
             for home in glob(os.path.expanduser(os.path.expandvars(place)))]
    folders = [*os.get_exec_path(), *(f"{home}/bin" for home in homes)]
    return [f"{folder}/go" for folder in folders if os.path.isfile(f"{folder}/go")]


@cache
def newest() -> str:
    """Or else the one that the variable GO names."""
    if chosen := os.environ.get("GO"):
        if not version_of(chosen):
            raise Failure(f"GO is '{chosen}', which is no working Go")
        return chosen
    return max(candidates(), key=version_of, default="go")


def build(product: Path, source: Path) -> None:
    ask(newest(), "build", "-o", product, source)
