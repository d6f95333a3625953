"""A task for any optimiser, and what it made of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

Vector: TypeAlias = npt.NDArray[np.float64]


class Kind(IntEnum):
    """As in practice/problem.hpp."""

    BOUNDED = 0
    PERIODIC = 1
    INTEGER = 2
    LOGARITHMIC = 3
    CATEGORICAL = 4


@dataclass
class Task:
    objective: Callable[[Vector], float]
    lower: Vector
    upper: Vector
    start: Vector  # for the optimisers that need one
    budget: int
    target: float
    seed: int
    least: float = -np.inf
    constrain: Callable[[Vector], Vector] = field(default=lambda _: np.zeros(0))
    constraints: int = 0
    integers: int = 0
    periodic: bool = False
    kinds: tuple[Kind, ...] = ()  # of each variable, in place of those two
    population: int = 0  # 0 leaves it to the optimiser
    noisy: bool = False
    native: tuple[
        int | None, ...
    ] = ()  # the addresses of a problem, its objective and its constraints

    def variable_kinds(self) -> tuple[Kind, ...]:
        rest = Kind.PERIODIC if self.periodic else Kind.BOUNDED
        reals = len(self.lower) - self.integers
        return self.kinds or (Kind.INTEGER,) * self.integers + (rest,) * reals


@dataclass
class Outcome:
    history: (
        Vector  # COCO's measure of each point: its value, but at least `least`, and its violations
    )
    x: Vector  # the point returned

    def best_within(self, evaluations: int) -> float:
        return float(np.min(self.history[:evaluations]))


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    for row in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(row), "|")
    print(flush=True)
