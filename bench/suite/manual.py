"""Putting figures into the manual and the README."""
import os
import platform
import re
from pathlib import Path
from typing import Iterable, Sequence

from . import go
from .session import CPUS, ROOT, Failure, Figures, Session, run

PAGE = ROOT / "docs" / "performance.md"
PAGES = PAGE, ROOT / "docs" / "verify.md", ROOT / "README.md"
COLOURS = "#0072B2", "#D55E00", "#009E73"  # after Okabe and Ito
CHART_STYLE = """
    set border 3
    set tics nomirror
    set datafile separator tab
"""


def number(value: float) -> str:
    """Three significant digits, or all of those before the point."""
    return f"{value:,.{2 if value < 9.995 else 1 if value < 99.95 else 0}f}"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(headings) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, rule, *rows))


def data_block(name: str, rows: Iterable[Sequence[object]]) -> str:
    """Rows for a gnuplot script, which knows them as $name."""
    lines = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    return f"${name} << END\n{lines}END\n"


def chart_start(width: int, height: int) -> str:
    return (f"set terminal svg size {width},{height} font 'Helvetica,13' noenhanced "
            f"background '#ffffff'{CHART_STYLE}")


def version(name: str, *command: object) -> list[str]:
    try:
        found = re.search(r"\d+\.\d+(\.\d+)?", run(*command))
    except Failure:
        return []  # the part that needs it was left out
    return [f"{name} {found[0]}"] if found else []


def describe_machine(session: Session) -> Figures:
    facts = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", facts)
    compiler = os.environ.get("CC", "cc").split()[0]
    tools = [*version("Peal", session.peal, "--version"),
             *version("clang" if "clang" in run(compiler, "--version") else "gcc",
                      compiler, "--version"),
             "glibc " + platform.libc_ver()[1],
             *version("Go", go.newest(), "version"), *version("Rust", "rustc", "--version"),
             *version("GNAT", "gnatmake", "--version"), *version("SPIN", "spin", "-V")]
    kernel = ".".join(platform.release().split(".")[:2])
    return Figures({"machine": (
        f"{plural(CPUS, 'CPU')} of {model[1] if model else platform.machine()}"
        f"{' in a virtual machine' * (' hypervisor' in facts)}, Linux {kernel}. "
        f"{', '.join(tools)}.\n")})


def put_table(name: str, content: str) -> None:
    """Its place is between the lines <!-- NAME --> and <!-- end -->."""
    for page in PAGES:
        text = page.read_text()
        if place := re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", text, re.S):
            page.write_text(text[:place.start(1)] + content + text[place.end(1):])
            return
    raise Failure(f"no page has a place for the table '{name}'")


def update(figures: Figures) -> None:
    for name, content in figures.tables.items():
        put_table(name, content)
    PAGE.with_suffix("").mkdir(exist_ok=True)
    for name, script in figures.charts.items():
        (PAGE.with_suffix("") / f"{name}.svg").write_text(run("gnuplot", text=script))
