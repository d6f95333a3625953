"""A task for any optimiser, and what it made of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

Vector: TypeAlias = npt.NDArray[np.float64]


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
    noisy: bool = False
    native: tuple[
        int | None, ...
    ] = ()  # the addresses of a problem, its objective and its constraints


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
