"""Evaluations until a smooth objective of 10 variables, rounded to so many significant digits, is
under 0.01: etr beside SciPy's COBYQA, from the same random starts. A cell gives the median."""

import argparse
import contextlib
import functools
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import bridge
import numpy as np
from contest import Task, Vector, print_table
from scipy.optimize import minimize
from scipy.stats import ortho_group

SIZE, BUDGET, TARGET = 10, 5000, 1e-2
SCALES = np.logspace(0, 1, SIZE)
FUNCTIONS: dict[str, Callable[[Vector, Vector], float]] = {
    "sphere": lambda x, _: x @ x,
    "ellipsoid": lambda x, _: SCALES**6 @ x**2,
    "rotated ellipsoid, 1e3": lambda _, z: SCALES**3 @ z**2,
    "rotated ellipsoid, 1e6": lambda _, z: SCALES**6 @ z**2,
    "Rosenbrock": lambda x, _: np.sum(100 * (x[1:] - x[:-1] * (x[:-1] + 2)) ** 2 + x[:-1] ** 2),
    "Zakharov": lambda x, z: x @ x + (SCALES @ z / 2) ** 2 + (SCALES @ z / 2) ** 4,
    "different powers": lambda _, z: np.sum(np.abs(z) ** np.linspace(2, 6, SIZE)),
    "log cosh": lambda _, z: np.sum(np.log(np.cosh(SCALES * z))),
}


def evaluations(name: str, digits: int, player: str, seed: int) -> int:
    random = np.random.default_rng(seed)
    least, start = random.uniform(-3, 3, (2, SIZE))
    turn, bound = ortho_group.rvs(SIZE, random_state=random), np.full(SIZE, 5.0)
    values: list[float] = []

    def objective(x: Vector) -> float:
        values.append(float(f"{FUNCTIONS[name](x - least, turn @ (x - least)):.{digits}g}"))
        if values[-1] <= TARGET and player == "COBYQA":
            raise StopIteration
        return values[-1]

    if player == "COBYQA":
        while len(values) < BUDGET and min(values, default=np.inf) > TARGET:
            with contextlib.suppress(StopIteration):
                minimize(objective, start, method=player, bounds=[(-5, 5)] * SIZE)
            start = random.uniform(-3, 3, SIZE)
    else:
        callback = bridge.callback(objective, SIZE)
        native = (None, callback.value, None)
        task = Task(objective, -bound, bound, start, BUDGET, TARGET, seed, native=native)
        bridge.etr(task, guessed=player == "etr")
    return next((k for k, value in enumerate(values, 1) if value <= TARGET), BUDGET)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--digits", type=int, nargs="+", default=(7, 5))
    parser.add_argument("--seeds", type=int, default=9)
    given = parser.parse_args()
    players, rows = ("etr", "etr, with no start", "COBYQA"), []
    with ProcessPoolExecutor() as pool:
        for name in FUNCTIONS:
            for digits in given.digits:
                plays = (functools.partial(evaluations, name, digits, own) for own in players)
                counts = [np.median(list(pool.map(own, range(given.seeds)))) for own in plays]
                ratio = f"{counts[0] / counts[-1]:.2f}"
                rows.append([name, str(digits), *(f"{own:.0f}" for own in counts), ratio])
    print_table(["Function", "Digits", *players, "Ratio"], rows)


if __name__ == "__main__":
    main()
