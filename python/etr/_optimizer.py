"""The optimiser, for objectives that are evaluated elsewhere."""

import os
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from functools import partial
from typing import NamedTuple, TypedDict, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Array, PathLike, array, count, flag, real, vector, whole, wrong_type
from ._variables import DomainLike, Variable, variables_of


class Options(TypedDict, total=False):
    seed: int | None
    max_evaluations: int | None
    max_seconds: float | None
    target: float | None
    restarts: int | None
    population: int | None
    start: ArrayLike | None
    start_spread: float | None
    start_spreads: ArrayLike | None
    tolerance: float | None
    noisy: bool
    earlier: tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike] | None


def evaluations(name: str, given: object) -> tuple[Array, Array, Array]:
    if not isinstance(given, tuple | list) or len(given) not in (2, 3):
        raise wrong_type(name, "points and values, and any constraints", given)
    values = vector(f"the values of {name}", given[1])
    if len(values) == 0 and len(array(f"the points of {name}", given[0])) == 0:
        return np.zeros((0, 0)), values, np.zeros((0, 0))
    points = _arguments.rows(f"the points of {name}", given[0])
    rest = given[2] if len(given) == 3 else np.zeros((len(values), 0))
    return points, values, _arguments.rows(f"the constraints of {name}", rest)


CHECKS: dict[str, Callable[[str, object], object]] = {
    "seed": partial(whole, least=0, most=2**64 - 1),
    "max_evaluations": count,
    "max_seconds": real,
    "target": real,
    "restarts": count,
    "population": count,
    "start": lambda name, value: vector(name, value).copy(),
    "start_spread": real,
    "start_spreads": lambda name, value: vector(name, value).copy(),
    "tolerance": real,
    "noisy": flag,
    "earlier": evaluations,
}


@dataclass(frozen=True, eq=False)
class Result:
    """The best point so far.

    Attributes:
        x: The point, which is empty if every value was NaN.
        value: What the objective gave there; if it is noisy, a mean of fresh evaluations.
        evaluations: How many points have been evaluated.
        stop: Why the search ended, such as "converged" or "max_evaluations"; or "running".
        feasible: Whether x meets the constraints.
        violation: The sum of its violations.
        iterations: Of all runs.
        restarts: Full runs after the first.
        standard_error: Of the value, if the objective is noisy.
    """

    x: Array
    value: float
    evaluations: int
    stop: str
    feasible: bool
    violation: float
    iterations: int
    restarts: int
    standard_error: float


class Proposal(NamedTuple):
    """A point to evaluate, and the id by which its value is reported."""

    id: int
    x: Array


def checked_options(call: str, options: Mapping[str, object]) -> dict[str, object]:
    _arguments.check_keywords(call, options, CHECKS)
    return {name: CHECKS[name](name, value) for name, value in options.items() if value is not None}


def core_optimizer(
    variables: tuple[Variable, ...], options: dict[str, object], maximize: bool
) -> _core.Optimizer:
    return _core.Optimizer([astuple(own) for own in variables], options, maximize)


class Optimizer:
    """Proposes points and is told their values. It can be pickled or copied at any moment.

    Args:
        domain: The variables, or for bounded ones their pairs of bounds.
        maximize: Whether larger values are better.
        seed: The same seed gives the same points. The default is 0.
        max_evaluations: It is never exceeded.
        max_seconds: Counted up to each tell.
        target: Stop at a feasible point at least this good.
        restarts: Further full runs: by default 8, or with a limit as many as fit.
        population: The points to evaluate at once. Set it to keep workers busy.
        start: A guess, which is evaluated first and searched around.
        start_spread: How far around, as a fraction of each range. The default is 0.1.
        start_spreads: In its place, a standard deviation for each variable.
        tolerance: A run ends when its spread is this fraction of each range.
        noisy: The same point may give different values.
        earlier: Points that were evaluated before, in rows, then their values, and then any
            constraints. The search goes on from them, and does not count them.
    """

    def __init__(
        self, domain: DomainLike, *, maximize: bool = False, **options: Unpack[Options]
    ) -> None:
        self._variables = variables_of(domain)
        self._options = checked_options("Optimizer", options)
        self._maximize = flag("maximize", maximize)
        self._core = core_optimizer(self._variables, self._options, self._maximize)
        # From here on they are part of the state.
        self._options.pop("earlier", None)

    @property
    def done(self) -> bool:
        """Whether the search has stopped."""
        return self._core.done()

    @property
    def result(self) -> Result:
        """The best point so far."""
        return Result(*self._core.result())

    def ask(self, at_most: int | None = None) -> Array:
        """The next points, one in each row. Asking again before telling gives the same ones."""
        return self._core.ask(None if at_most is None else whole("at_most", at_most, least=1))

    def tell(self, values: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Takes a value for each point asked, and for each the constraints, which hold if <= 0."""
        rows = None if constraints is None else _arguments.rows("constraints", constraints)
        given = array("values", values)
        is_column = given.ndim == 2 and given.shape[1] == 1
        self._core.tell(vector("values", given[:, 0] if is_column else given), rows)

    def propose(self) -> Proposal | None:
        """A new point at each call, for workers that finish in any order. It cannot follow ask.

        None once the search has stopped, or while all the evaluations that are left are out.
        """
        proposal = self._core.propose()
        return None if proposal is None else Proposal(*proposal)

    def report(self, id: int, value: float, constraints: ArrayLike = ()) -> None:
        """Takes the value of a proposed point, and its constraints."""
        number = _arguments.one_number("value", value)
        self._core.report(count("id", id), number, vector("constraints", constraints))

    @property
    def pending(self) -> list[Proposal]:
        """The proposed points that have not been reported."""
        return [Proposal(*own) for own in self._core.pending()]

    def save(self, path: PathLike) -> None:
        """Writes a checkpoint, which C++ reads too. The file is replaced atomically."""
        self._core.save(os.fsencode(_arguments.path("path", path)))

    def load(self, path: PathLike) -> None:
        """Resumes from a checkpoint of the same domain and goal, but keeps its own limits."""
        self._core.load(os.fsencode(_arguments.path("path", path)))

    def __getstate__(self) -> dict[str, object]:
        return {
            "variables": self._variables,
            # As lists, which do not depend on NumPy's version.
            "options": {name: np.asarray(own).tolist() for name, own in self._options.items()},
            "maximize": self._maximize,
            "state": self._core.state(),
        }

    def __setstate__(self, saved: dict[str, object]) -> None:
        self._variables = variables_of(saved["variables"])
        self._options = checked_options("Optimizer", cast(dict[str, object], saved["options"]))
        self._maximize = bool(saved["maximize"])
        self._core = core_optimizer(self._variables, self._options, self._maximize)
        self._core.restore(str(saved["state"]))

    def __repr__(self) -> str:
        best = self.result
        counts = f"{len(self._variables)} variables, {best.evaluations} evaluations"
        return f"<etr.Optimizer: {counts}, best {best.value}, {best.stop}>"
