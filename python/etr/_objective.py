"""Objectives and constraints, as functions of a whole batch of points."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, array, check_callable, one_number, real, rows, wrong_type

Function: TypeAlias = Callable[[Array], ArrayLike]
Batched: TypeAlias = Callable[[Array], Array]

FLOATS = {float, np.float64}


def equal_to_zero(function: Function, tolerance: float = 1e-6) -> Function:
    """The constraints |function(x)| <= tolerance, for a point or for a batch."""
    check_callable("function", function)
    if not real("tolerance", tolerance) > 0:
        raise ValueError(f"tolerance is {tolerance}, but must be positive")

    def both_sides(x: Array) -> Array:
        residual = array("the value of an equality", function(x))
        sides = np.stack([residual - tolerance, -residual - tolerance], axis=-1)
        return sides.reshape(*x.shape[:-1], -1)

    return both_sides


def batched_objective(f: Function, batch: bool) -> Batched:
    check_callable("f", f)

    def point_by_point(points: Array) -> Array:
        # Unlike map, a comprehension lets a StopIteration from f through.
        values = [f(x) for x in points]
        if FLOATS.issuperset(map(type, values)):
            return np.array(values)
        return np.array([one_number("the value of f", value) for value in values])

    def all_at_once(points: Array) -> Array:
        values = array("the values of f", f(points))
        if values.shape not in ((len(points),), (len(points), 1)):
            raise ValueError(
                f"with batch=True, f must give a value for each of its {len(points)} rows, "
                f"but gave the shape {values.shape}"
            )
        return np.ascontiguousarray(values.reshape(-1))

    return all_at_once if batch else point_by_point


def batched_constraints(constraints: object, batch: bool) -> Batched | None:
    """Each function gets its own copy of the points, and may change it."""
    if constraints is None:
        return None
    if callable(constraints):
        constraints = [constraints]
    if not isinstance(constraints, Iterable) or isinstance(constraints, str | dict):
        raise wrong_type("constraints", "a function or a list of them", constraints)
    functions: list[Function] = list(constraints)
    for k, function in enumerate(functions):
        check_callable(f"constraints[{k}]", function)

    def columns(function: Function, points: Array) -> Array:
        given = function(points) if batch else [function(x) for x in points]
        found = rows("the values of constraints", given)
        if len(found) != len(points):
            raise ValueError(
                f"with batch=True, constraints must give a row for each of {len(points)} points, "
                f"but gave the shape {found.shape}"
            )
        return found

    def all_of(points: Array) -> Array:
        return np.hstack([columns(function, points.copy()) for function in functions])

    return all_of if functions else None
