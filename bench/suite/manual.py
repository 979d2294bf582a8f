"""Putting figures into docs/performance.md."""
import os
import platform
import re
from pathlib import Path
from typing import Iterable, Sequence

from .session import CPUS, ROOT, Failure, Figures, Session, run

PAGE = ROOT / "docs" / "performance.md"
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
             *version("Go", "go", "version"), *version("GNAT", "gnatmake", "--version")]
    kernel = ".".join(platform.release().split(".")[:2])
    return Figures({"machine": (
        f"{plural(CPUS, 'CPU')} of {model[1] if model else platform.machine()}"
        f"{' in a virtual machine' * (' hypervisor' in facts)}, Linux {kernel}. "
        f"{', '.join(tools)}.\n")})


def update(figures: Figures) -> None:
    """A table's place is between the lines <!-- NAME --> and <!-- end -->."""
    text = PAGE.read_text()
    for name, content in figures.tables.items():
        place = re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", text, re.S)
        if not place:
            raise Failure(f"{PAGE} has no place for the table '{name}'")
        text = text[:place.start(1)] + content + text[place.end(1):]
    PAGE.write_text(text)
    PAGE.with_suffix("").mkdir(exist_ok=True)
    for name, script in figures.charts.items():
        (PAGE.with_suffix("") / f"{name}.svg").write_text(run("gnuplot", text=script))
