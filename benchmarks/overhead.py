"""The time for each evaluation of an objective that costs next to nothing, in microseconds."""

import time
from collections.abc import Callable
from dataclasses import replace

import bridge
import rivals
from contest import Outcome, Task, print_table
from periodic import task_named

PLAYERS = (bridge.etr, bridge.etr_without_torus, rivals.matrix_adaptation)
BUDGET = 20_000


def microseconds(solve: Callable[[Task], Outcome], size: int) -> str:
    if solve is rivals.matrix_adaptation and size > 500:
        return ""
    task = replace(task_named(f"terraces {size}", 1), budget=BUDGET)
    start = time.perf_counter()
    solve(task)
    return f"{1e6 * (time.perf_counter() - start) / BUDGET:.1f}"


if __name__ == "__main__":
    sizes = (10, 100, 500, 5000)
    rows = [[str(size), *(microseconds(solve, size) for solve in PLAYERS)] for size in sizes]
    print_table(["n", *(solve.__name__ for solve in PLAYERS)], rows)
