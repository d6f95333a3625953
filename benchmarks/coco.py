"""etr beside CMA-ES on COCO's suites, in percent of the 51 targets from 1e2 to 1e-8."""

import argparse
import contextlib
import ctypes
import functools
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import bridge
import cocoex
import numpy as np
import rivals
from contest import Outcome, Task, Vector, print_table

TARGETS = np.logspace(2, -8, 51)
BBOB_GROUPS = (5, 4, 5, 5, 5)


@dataclass(frozen=True)
class Contest:
    suite: str
    sizes: tuple[int, ...]
    budgets: tuple[int, ...]  # for each variable
    rival: Callable[[Task], Outcome]
    groups: tuple[int, ...] = BBOB_GROUPS  # how many functions each has


CONTESTS = {
    "bbob": Contest("bbob", (5, 10, 20), (100, 1000, 10_000), rivals.bipop),
    "constrained": Contest(
        "bbob-constrained", (10,), (100, 1000), rivals.pycma_lagrangian, (6,) * 9
    ),
    "noisy": Contest("bbob-noisy", (5,), (10_000,), rivals.ipop, (6, 15, 9)),
    "mixint": Contest("bbob-mixint", (10,), (100, 1000), rivals.pycma_integers),
}


@functools.cache
def library() -> ctypes.CDLL:
    """COCO's C interface, which gives the optimal values, and spares etr a call of Python."""
    own = ctypes.CDLL(cocoex.interface.__file__)
    own.coco_suite.restype = own.coco_suite_get_problem.restype = ctypes.c_void_p
    own.coco_problem_get_best_value.restype = ctypes.c_double
    return own


def true_excess(problem: cocoex.Problem, x: Vector) -> float:
    """Only COCO's logger knows a value without its noise."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        cocoex.log_level("error")
        observer = cocoex.Observer("bbob", "result_folder: judge")
        problem.observe_with(observer)
        problem(x)
        problem.free()
        return float(next(Path().rglob("*.tdat")).read_text().splitlines()[-1].split()[2])


def play(
    contest: Contest,
    solve: Callable[[Task], Outcome],
    anytime: bool,
    size: int,
    place: tuple[int, int],
) -> list[float]:
    """The share of the targets that is reached at each budget."""
    function, instance = place
    choice = (contest.suite, f"instances: {instance}", f"dimensions: {size}")
    suite = cocoex.Suite(*choice)
    problem, coco = suite[function], library()
    raw_suite = ctypes.c_void_p(coco.coco_suite(*(word.encode() for word in choice)))
    raw = ctypes.c_void_p(coco.coco_suite_get_problem(raw_suite, ctypes.c_size_t(problem.index)))
    optimum = coco.coco_problem_get_best_value(raw)
    pointers = (raw, coco.coco_evaluate_function, coco.coco_evaluate_constraint)
    task = Task(
        problem,
        problem.lower_bounds,
        problem.upper_bounds,
        problem.initial_solution,
        budget=contest.budgets[-1] * size,
        target=optimum + 0.9 * TARGETS[-1],
        seed=100 * instance + function,
        least=optimum,
        constrain=problem.constraint,
        constraints=problem.number_of_constraints,
        integers=problem.number_of_integer_variables,
        noisy=contest.suite == "bbob-noisy",
        native=tuple(ctypes.cast(pointer, ctypes.c_void_p).value for pointer in pointers),
    )
    coco.coco_reset_seeds()
    outcome = solve(task)
    # etr plans by its budget, so each needs a search of its own.
    plans = solve is bridge.etr and not anytime
    if task.noisy:
        excesses = [true_excess(suite[function], outcome.x)]
    else:
        totals = [budget * size for budget in contest.budgets]
        outcomes = [solve(replace(task, budget=own)) if plans else outcome for own in totals[:-1]]
        pairs = zip([*outcomes, outcome], totals, strict=True)
        excesses = [own.best_within(total) - optimum for own, total in pairs]
    return [100 * float(np.mean(excess <= TARGETS)) for excess in excesses]


def report(contest: Contest, options: argparse.Namespace) -> None:
    count = sum(contest.groups)
    places = [(function, instance) for function in range(count) for instance in options.instances]
    ends = np.cumsum((0, *((1,) * count if options.each else contest.groups)))
    spans = list(zip(ends, ends[1:], strict=False))
    players = [bridge.etr] if options.only_etr else [bridge.etr, contest.rival]
    rows = []
    for size in options.sizes or contest.sizes:
        for solve in players:
            with ProcessPoolExecutor(options.jobs) as pool:
                game = functools.partial(play, contest, solve, options.anytime, size)
                shares = list(pool.map(game, places))
            table = np.reshape(shares, (count, -1, len(contest.budgets))).mean(axis=1)
            groups = (f"{table[first:end, -1].mean():.0f}" for first, end in spans)
            rows.append(
                [str(size), solve.__name__, *(f"{s:.1f}" for s in table.mean(axis=0)), *groups]
            )
    budgets = (f"{budget:,}n" for budget in contest.budgets)
    names = (f"f{first + 1}" + (f"–{end}" if end > first + 1 else "") for first, end in spans)
    print_table(["n", contest.suite, *budgets, *names], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contests", nargs="+", choices=CONTESTS)
    parser.add_argument(
        "--instances", type=int, nargs="+", default=range(11, 16), help="etr was tuned on others"
    )
    parser.add_argument("--sizes", type=int, nargs="+")
    parser.add_argument("--budgets", type=int, nargs="+", help="for each variable")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--each", action="store_true", help="a column for each function")
    parser.add_argument("--anytime", action="store_true", help="etr knows only the largest budget")
    parser.add_argument("--only-etr", action="store_true")
    options = parser.parse_args()
    for name in options.contests:
        contest = CONTESTS[name]
        report(replace(contest, budgets=options.budgets or contest.budgets), options)


if __name__ == "__main__":
    main()
