"""SciPy's constraints, as values that must be at most 0."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, array, check_callable, wrong_type
from ._objective import Function
from ._optional import is_instance


class Constraints:
    """The search takes a batch's constraints first, so the objective can be spared some points."""

    def __init__(self, given: object, tolerance: float, batch: bool) -> None:
        self.spared = 0
        self._batch = batch
        self._guards = False
        self._barred: set[bytes] = set()
        self.functions = [self._excess_of(own, tolerance) for own in listed(given)]

    def guarded(self, fun: Function) -> Function:
        """It is infinite, without a call, where a constraint with keep_feasible is violated."""

        def is_allowed(x: Array) -> bool:
            barred = x.tobytes() in self._barred
            self.spared += barred
            return not barred

        def for_a_point(x: Array) -> ArrayLike:
            return fun(x) if is_allowed(x) else math.inf

        def for_a_batch(points: Array) -> Array:
            allowed = np.array([is_allowed(x) for x in points])
            values = np.full(len(points), math.inf)
            if allowed.any():
                values[allowed] = array("the values of fun", fun(points[allowed])).reshape(-1)
            return values

        if not self._guards:
            return fun
        return for_a_batch if self._batch else for_a_point

    def _excess_of(self, given: object, tolerance: float) -> Function:
        function, lower, upper, keep_feasible = sides_of(given)
        slack = np.where(lower == upper, tolerance, 0)
        # As in SciPy, an equality is never kept feasible.
        kept = np.asarray(keep_feasible, dtype=bool) & (lower != upper)
        guards = bool(kept.any())
        self._guards |= guards

        def excess(x: Array) -> Array:
            points = np.atleast_2d(x).copy()
            values = array("the values of constraints", function(x)).reshape(len(points), -1)
            low, high, _ = np.broadcast_arrays(lower - slack, upper + slack, values[0])
            if guards:
                outside = (kept & ~((low <= values) & (values <= high))).any(axis=1)
                self._barred.update(own.tobytes() for own in points[outside])
            below, above = np.isfinite(low), np.isfinite(high)
            sides = np.hstack([low[below] - values[:, below], values[:, above] - high[above]])
            return sides if self._batch else sides.reshape(-1)

        return excess


def listed(constraints: object) -> list[object]:
    if isinstance(constraints, Iterable) and not isinstance(constraints, Mapping):
        return list(constraints)
    return [] if constraints is None else [constraints]


def sides_of(given: object) -> tuple[Function, Array, Array, object]:
    """The function, its bounds, and whether it must be kept feasible."""
    if isinstance(given, Mapping):
        kind = str(given.get("type")).lower()
        if kind not in ("eq", "ineq"):
            raise ValueError(f"the type of constraints is {kind!r}, but must be 'eq' or 'ineq'")
        check_callable("the fun of constraints", given.get("fun"))
        upper = np.array(0.0 if kind == "eq" else math.inf)
        return lambda x: given["fun"](x, *given.get("args", ())), np.array(0.0), upper, False
    linear = is_instance(given, "scipy.optimize", "LinearConstraint")
    if not linear and not is_instance(given, "scipy.optimize", "NonlinearConstraint"):
        raise wrong_type("constraints", "dictionaries or SciPy's constraints", given)
    fields = vars(given)
    function = (lambda x: (fields["A"] @ x.T).T) if linear else fields["fun"]
    return function, array("lb", fields["lb"]), array("ub", fields["ub"]), fields["keep_feasible"]
