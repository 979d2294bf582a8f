"""The cost of single operations, from bench/micro."""
import json
from statistics import median

from .manual import number, table
from .session import Failure, Figures, Session

Tables = dict[str, dict[str, dict[str, list[float]]]]  # nanoseconds, by table, row and column

FULL = ("--benchmark_min_time=0.05", "--benchmark_repetitions=5",
        "--benchmark_enable_random_interleaving=true")
BRIEF = ("--benchmark_min_time=0.000001",)
CORNERS = {"primitives": "ns for one", "deque": "deque", "allocators": "ns to allocate and free"}


def measure(session: Session) -> Tables:
    session.build("peal-micro", "-DPEAL_BENCH=ON")
    report = json.loads(session.run(session.build_folder / "peal-micro", "--benchmark_format=json",
                                    *(BRIEF if session.brief else FULL)))
    tables: Tables = {}
    for result in sorted(report["benchmarks"], key=lambda result: int(result["family_index"])):
        if result["run_type"] == "iteration":
            name, row, column = result["name"].split("/")[:3]
            cells = tables.setdefault(name, {}).setdefault(row, {})
            cells.setdefault(column, []).append(result["real_time"])
    if tables.keys() != CORNERS.keys():
        raise Failure(f"peal-micro gave the tables {list(tables)}, not {list(CORNERS)}")
    return tables


def tabulate(corner: str, rows: dict[str, dict[str, list[float]]]) -> str:
    columns = list({column: None for cells in rows.values() for column in cells})
    return table([corner, *columns],
                 ([row, *(number(median(cells[c])) if c in cells else "" for c in columns)]
                  for row, cells in rows.items()))


def present(tables: Tables) -> Figures:
    return Figures({name: tabulate(CORNERS[name], rows) for name, rows in tables.items()})
