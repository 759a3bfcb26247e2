"""Columns, beside Polars and `pyarrow.compute`.

Usage: columns.py ENGLISH RUSSIAN OPENSSH_LOG THREADS. nerode and Polars get so many threads, and
`pyarrow.compute` runs on one. Each library has the column in its own form, and nerode is timed on
both. The figures are nerode's speed as a multiple of the other's. A dash is a different answer.
"""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pyarrow
import pyarrow.compute
from timing import best_times, print_row

from nerode import arrow

ROWS = 200_000


@dataclass
class Operation:
    """Each library's function of a column and a pattern."""

    ours: Callable[..., Any]
    polars: Callable[[Any, str], Any]
    pyarrow: Callable[[Any, str], Any]


OPERATIONS = {
    "contains": Operation(
        arrow.contains, lambda c, p: c.str.contains(p), pyarrow.compute.match_substring_regex
    ),
    "count": Operation(
        arrow.count, lambda c, p: c.str.count_matches(p), pyarrow.compute.count_substring_regex
    ),
    "extract": Operation(
        partial(arrow.extract, group=1),
        lambda c, p: c.str.extract(p, 1),
        lambda c, p: pyarrow.compute.struct_field(pyarrow.compute.extract_regex(c, p), [0]),
    ),
    "replace": Operation(
        partial(arrow.replace, repl="#"),
        lambda c, p: c.str.replace_all(p, "#"),
        lambda c, p: pyarrow.compute.replace_substring_regex(c, p, "#"),
    ),
}
CASES = [
    ("contains", "log", r"Failed password|Invalid user"),
    ("contains", "log", r"\d+\.\d+\.\d+\.\d+"),
    ("contains", "English", r"(?i)sherlock"),
    ("contains", "English", r"^[A-Z][a-z]+ .*\?$"),
    ("contains", "Russian", r"[Шш]ерлок|[Вв]атсон"),
    ("count", "log", r"\d+"),
    ("count", "English", r"[A-Za-z]+"),
    ("extract", "log", r"from (?P<address>\d+\.\d+\.\d+\.\d+)"),
    ("extract", "log", r"sshd\[(?P<pid>\d+)\]"),
    ("extract", "Russian", r"(?P<name>[А-Я][а-я]{4,})"),
    ("replace", "log", r"\d+\.\d+\.\d+\.\d+"),
    ("replace", "English", r"\s+"),
]


def main() -> None:
    threads = int(os.environ.setdefault("POLARS_MAX_THREADS", sys.argv[4]))
    polars, columns = import_module("polars"), {}
    for name, path in zip(("English", "Russian", "log"), sys.argv[1:4], strict=True):
        lines = Path(path).read_text(encoding="utf-8").splitlines()
        rows = (lines * (ROWS // len(lines) + 1))[:ROWS]
        columns[name] = polars.Series("text", rows), pyarrow.array(rows)
    speeds: dict[str, list[float]] = {"Polars": [], "pyarrow": []}
    print_row("Call", "Text", "Pattern", "ns a row", *speeds)
    print_row(*["---"] * 6)
    for name, text, pattern in CASES:
        operation, (series, array) = OPERATIONS[name], columns[text]
        # The streaming engine spreads one column over the threads, which the eager one does not.
        query = series.to_frame().lazy().select(operation.polars(polars.col("text"), pattern))
        jobs: dict[str, Callable[[], Any]] = {
            "for Polars": partial(operation.ours, series, pattern, threads=threads),
            "for pyarrow": partial(operation.ours, array, pattern, threads=threads),
            "Polars": partial(operation.polars, series, pattern),
            "streaming": partial(query.collect, engine="streaming"),
            "pyarrow": partial(operation.pyarrow, array, pattern),
        }
        wanted, times = jobs["for pyarrow"]().to_pylist(), best_times(jobs, 0.15)
        times["Polars"], cells = min(times["Polars"], times["streaming"]), []
        for peer, ratios in speeds.items():
            if agrees := pyarrow.chunked_array(jobs[peer]()).to_pylist() == wanted:
                ratios.append(times[peer] / times[f"for {peer}"])
            cells.append(f"{ratios[-1]:.2f}" if agrees else "-")
        shown = "`" + pattern.replace("|", r"\|") + "`"
        print_row(name, text, shown, f"{times['for pyarrow'] / ROWS * 1e9:.0f}", *cells)
    for name, summary in ("Geometric mean", geometric_mean), ("Lowest", min):
        print_row(name, "", "", "", *(f"{summary(each):.2f}" for each in speeds.values()))


if __name__ == "__main__":
    main()
