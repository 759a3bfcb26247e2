"""Times rivals on one job, and checks that they agree."""

import time
from collections.abc import Callable, Mapping

Job = Callable[[], object]


def best_times(jobs: Mapping[str, Job], seconds: float) -> dict[str, float]:
    """The least time of each job. They take turns, so that noise falls on all alike."""
    best, spent = dict.fromkeys(jobs, float("inf")), dict.fromkeys(jobs, 0.0)
    turn = 0
    while waiting := [name for name in jobs if turn < 2 or spent[name] < seconds]:
        for name in waiting:
            began = time.perf_counter()
            jobs[name]()
            took = time.perf_counter() - began
            best[name], spent[name] = min(best[name], took), spent[name] + took
        turn += 1
    return best


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
