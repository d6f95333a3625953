"""The problems from practice: four trajectories from fcmaes, and those of practice/."""

import ctypes
import functools
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import bridge
import numpy as np
from contest import Kind, Task, Vector
from fcmaes import astro

LIBRARY = Path(__file__).parents[1] / "build/bench/libbench-problems.so"


@dataclass
class Problem:
    name: str
    traits: str
    lower: Vector
    upper: Vector
    kinds: tuple[Kind, ...]
    objective: Callable[[Vector], float]
    constrain: Callable[[Vector], Vector]  # of the point whose value was taken last
    native: tuple[int | None, ...]
    callback: object = None  # keeps a function alive while C has its address

    def task(self, budget: int, seed: int, population: int = 0) -> Task:
        self.objective(self.lower)
        return Task(
            self.objective,
            self.lower,
            self.upper,
            self.lower,
            budget,
            -np.inf,
            seed,
            constrain=self.constrain,
            constraints=len(self.constrain(self.lower)),
            kinds=self.kinds,
            population=population,
            native=self.native,
        )


def trajectory(name: str, lower: Vector, upper: Vector, cost: Callable[[Vector], float]) -> Problem:
    """Every variable is bounded, as ESA states them."""
    size = len(lower)
    evaluate = bridge.callback(cost, size)
    kinds, native = (Kind.BOUNDED,) * size, (None, evaluate.value, None)
    return Problem(
        name, "rugged", lower, upper, kinds, cost, lambda _: np.zeros(0), native, evaluate
    )


def compiled(library: ctypes.CDLL, place: int) -> Problem | None:
    description, value, room = ctypes.c_char_p(), ctypes.c_double(), np.zeros(64)
    address = library.practice_problem(ctypes.c_size_t(place), ctypes.byref(description))
    if description.value is None:
        return None
    name, traits, *rows = description.value.decode().splitlines()
    lower, upper, kinds = np.array([row.split() for row in rows], dtype=float).T.copy()
    evaluate, constraints, into = (
        library.practice_value,
        library.practice_constraints,
        room.ctypes.data,
    )

    def objective(x: Vector) -> float:
        evaluate(address, x.tobytes(), value)
        return value.value

    return Problem(
        name,
        traits,
        lower,
        upper,
        tuple(Kind(int(kind)) for kind in kinds),
        objective,
        lambda _: room[: constraints(None, None, into)],
        (address, *(ctypes.cast(own, ctypes.c_void_p).value for own in (evaluate, constraints))),
    )


@functools.cache
def problems() -> list[Problem]:
    missions = {
        "Cassini1": astro.Cassini1(),
        "Gtoc1": astro.Gtoc1(),
        "Messenger": astro.Messenger(),
        "Tandem": astro.Tandem(5),
    }
    every = [
        trajectory(name, own.bounds.lb, own.bounds.ub, own.fun) for name, own in missions.items()
    ]
    library = ctypes.CDLL(str(LIBRARY))
    library.practice_problem.restype = ctypes.c_void_p
    library.practice_value.argtypes = (ctypes.c_void_p, ctypes.c_char_p, bridge.NUMBERS)
    library.practice_constraints.argtypes = (ctypes.c_void_p,) * 3
    for place in count():
        if (problem := compiled(library, place)) is None:
            break
        every.append(problem)
    return every


def is_set_aside(place: int) -> bool:
    """Every third. They were chosen before any tuning, and have no part in it."""
    return place % 3 == 2
