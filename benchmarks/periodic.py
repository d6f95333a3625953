"""etr on angles, beside CMA-ES as people run it there: unbounded, with restarts."""

import argparse
import ctypes
import functools
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import bridge
import numpy as np
import rivals
from contest import Outcome, Task, Vector, print_table
from scipy.stats import mannwhitneyu

PROBLEMS = (
    "Lavor-Maculan",
    "AB protein",
    "Thomson",
    "Tammes",
    "phase synchronisation",
    "rippled funnel",
    "coupled ripples",
    "three-body",
    "Fletcher-Powell",
)
PLAYERS = (bridge.etr, bridge.etr_without_torus, rivals.ipop, rivals.plain_restarts)
BUDGET = 3000  # for each variable


def task_named(name: str, seed: int) -> Task:
    library = ctypes.CDLL(str(bridge.LIBRARY))
    library.periodic_problem.restype = ctypes.c_void_p
    size, target, value = ctypes.c_long(), ctypes.c_double(), ctypes.c_double()
    problem = library.periodic_problem(
        name.encode(), seed, ctypes.byref(size), ctypes.byref(target)
    )
    evaluate = library.evaluate_periodic
    evaluate.argtypes = (ctypes.c_void_p, ctypes.c_char_p, ctypes.POINTER(ctypes.c_double))

    def objective(x: Vector) -> float:
        evaluate(problem, x.tobytes(), value)
        return value.value

    lower, upper = np.zeros(size.value), np.full(size.value, 2 * np.pi)
    start = np.random.default_rng(seed).uniform(lower, upper)
    native = (problem, ctypes.cast(evaluate, ctypes.c_void_p).value, None)
    budget = BUDGET * size.value
    return Task(
        objective, lower, upper, start, budget, target.value, seed, periodic=True, native=native
    )


def play(name: str, solve: Callable[[Task], Outcome], seed: int) -> tuple[float, float]:
    """The evaluations for each variable, and by how much the target was missed."""
    task = task_named(name, seed)
    history = solve(task).history
    reached = np.flatnonzero(history <= task.target)
    return (
        ((reached[0] + 1) / len(task.start), 0)
        if len(reached)
        else (BUDGET, history.min() - task.target)
    )


def cell(runs: Vector) -> str:
    solved = int(np.sum(runs[:, 1] == 0))
    cost, miss = np.median(runs, axis=0)
    return f"{solved} ({cost:.0f})" if 2 * solved > len(runs) else f"{solved}, off by {miss:.2g}"


def verdict(ours: Vector, theirs: list[Vector]) -> str:
    """By ranks at the 1% level: better than each of the others, or worse than any."""

    def chances(side: str) -> list[float]:
        return [
            mannwhitneyu(ours.sum(axis=1), runs.sum(axis=1), alternative=side).pvalue
            for runs in theirs
        ]

    if min(chances("greater")) < 0.01:
        return "worse"
    return "better" if max(chances("less")) < 0.01 else "level"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seeds", type=int, nargs=2, default=(100, 125), help="etr was tuned on those below 20"
    )
    parser.add_argument("--only-etr", action="store_true")
    options = parser.parse_args()
    players = PLAYERS[: 1 if options.only_etr else None]
    rows = []
    with ProcessPoolExecutor() as pool:
        for name in PROBLEMS:
            games = (functools.partial(play, name, solve) for solve in players)
            runs = [np.array(list(pool.map(game, range(*options.seeds)))) for game in games]
            verdicts = (
                [verdict(runs[0], runs[1:2]), verdict(runs[0], runs[2:])] if len(runs) > 1 else []
            )
            rows.append([name, *map(cell, runs), *verdicts])
    print_table(
        ["Problem", *(solve.__name__ for solve in players), "With the torus", "Against CMA-ES"][
            : len(rows[0])
        ],
        rows,
    )


if __name__ == "__main__":
    main()
