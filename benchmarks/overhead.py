"""The time for each evaluation of an objective that costs next to nothing, in microseconds."""

import time
from collections.abc import Callable
from dataclasses import replace

import bridge
import rivals
from contest import Outcome, Task, print_table
from periodic import task_named
from practice_problems import problems

PLAYERS = (bridge.etr, bridge.etr_without_torus, rivals.matrix_adaptation)
BUDGET = 20_000


def microseconds(solve: Callable[[Task], Outcome], task: Task) -> str:
    if solve is rivals.matrix_adaptation and len(task.lower) > 500:
        return ""
    start = time.perf_counter()
    solve(task)
    return f"{1e6 * (time.perf_counter() - start) / task.budget:.1f}"


def main() -> None:
    rows = []
    for size in (10, 100, 500, 5000):
        task = replace(task_named(f"terraces {size}", 1), budget=BUDGET)
        rows.append([str(size), *(microseconds(solve, task) for solve in PLAYERS)])
    print_table(["n", *(solve.__name__ for solve in PLAYERS)], rows)
    # An evolution soon gives up on a staircase, so its cost shows only on a problem like this.
    radar = next(own for own in problems() if own.name == "radar code")
    budgets = (200, 2000, 20_000, 200_000)
    times = [microseconds(bridge.etr, radar.task(budget, 1)) for budget in budgets]
    print_table(["Budget", *(f"{budget:,}" for budget in budgets)], [["etr", *times]])


if __name__ == "__main__":
    main()
