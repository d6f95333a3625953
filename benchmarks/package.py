"""Times the Python package against etr-pack, and its optimiser against pycma.

Usage: package.py ETR_PACK MOLECULE
This Python needs etr and cma.
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cma
import etr
import numpy as np
from crystals import print_heading, print_row

REPEATS = 5


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare_searches(program: str, molecule: str, scratch: Path) -> None:
    print_heading("Search", "`etr-pack`, s", "Python, s", "Ratio", "Bests differ by")
    searches = [
        (etr.pack, "heptagon", "all", {}),
        (etr.pack, "tetrahedron", "P-1", {"count": 2}),
        (etr.pack, molecule, "common", {}),
        (etr.predict, molecule, "common", {}),
    ]
    for call, shape, groups, options in searches:
        flags = [f"--{name}={value}" for name, value in options.items()]
        flags += ["--relax"] if call is etr.predict else []
        command = [program, shape, "--group", groups, *flags]
        run = partial(subprocess.run, check=True, capture_output=True)
        pairs = [
            (seconds_of(partial(run, command)), seconds_of(partial(call, shape, groups, **options)))
            for _ in range(REPEATS)
        ]
        theirs, ours = map(statistics.median, zip(*pairs, strict=True))
        run([*command, "--output", str(scratch / "result.json")])
        bests = etr.load(scratch / "result.json").best, call(shape, groups, **options).best
        first, second = (getattr(own, "energy", own.density) for own in bests)
        name = f"`{call.__name__}`: {Path(shape).stem}, {groups} {' '.join(flags[: len(options)])}"
        figures = f"{theirs:.2f}", f"{ours:.2f}", f"{ours / theirs:.2f}"
        print_row(name.strip(), *figures, f"{abs(first - second):.0e}")


def compare_overheads() -> None:
    print_heading("Objective, n = 10", "etr, µs", "pycma, µs")
    objectives: dict[str, Callable[[np.ndarray], float]] = {
        "sphere": lambda x: x @ x,
        "Rosenbrock": lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
        "Rastrigin": lambda x: np.sum(x * x + 10 - 10 * np.cos(2 * np.pi * x)),
    }

    def by_etr(f: Callable[[np.ndarray], float]) -> int:
        return int(etr.minimize(f, [(-5, 5)] * 10, max_evaluations=100_000).evaluations)

    def by_pycma(f: Callable[[np.ndarray], float]) -> int:
        search = cma.CMAEvolutionStrategy([2] * 10, 2, {"verbose": -9, "seed": 1})
        return int(search.optimize(f).countevals)

    for name, f in objectives.items():
        added = [[overhead(own, f) for _ in range(REPEATS)] for own in (by_etr, by_pycma)]
        print_row(name, *(f"{1e6 * statistics.median(own):.1f}" for own in added))


def overhead(
    search: Callable[[Callable[[np.ndarray], float]], int], f: Callable[[np.ndarray], float]
) -> float:
    """For each evaluation: the search's time, less that of the objective alone."""
    start = time.perf_counter()
    evaluations = search(f)
    whole = time.perf_counter() - start
    points = list(np.random.default_rng(0).uniform(-5, 5, (evaluations, 10)))
    return (whole - seconds_of(lambda: [f(x) for x in points])) / evaluations


def time_ctrl_c(molecule: str) -> None:
    print_heading("Ctrl-C in", "Raises after, s", "Work ends after, s")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    calls = {
        "`pack`, 4 tetrahedra": partial(etr.pack, "tetrahedron", "all", count=4, seconds=600),
        f"`predict`, {Path(molecule).stem} × 2": partial(
            etr.predict, molecule, count=2, seconds=600
        ),
        "`minimize`, n = 500": partial(
            etr.minimize, np.linalg.norm, [(-5, 4)] * 500, max_seconds=600
        ),
    }
    for name, call in calls.items():
        threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
        pressed = time.perf_counter() + 2
        try:
            call()
        except KeyboardInterrupt:
            raised = time.perf_counter() - pressed
            while threading.active_count() > 1:
                time.sleep(0.001)
            print_row(name, f"{raised:.3f}", f"{time.perf_counter() - pressed:.3f}")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    print(f"Instructions: {etr.instructions}\n")
    with tempfile.TemporaryDirectory() as scratch:
        compare_searches(sys.argv[1], sys.argv[2], Path(scratch))
    print()
    compare_overheads()
    print()
    time_ctrl_c(sys.argv[2])


if __name__ == "__main__":
    main()
