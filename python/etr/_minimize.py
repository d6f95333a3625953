"""Minimises or maximises a function."""

from collections.abc import Iterable
from typing import Any, Unpack, cast

from ._loop import Callback, search
from ._objective import Function
from ._optimizer import Options, Result, checked_options
from ._scipy import scipy_method
from ._variables import DomainLike, variables_of


def minimize(
    f: Function,
    domain: DomainLike,
    *,
    constraints: Function | Iterable[Function] | None = None,
    batch: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Finds the least value of f, with no derivatives.

    It is also a `method` for scipy.optimize.minimize; see scipy_method.

    Args:
        f: Takes a point as an array, and gives a number. NaN ranks last.
        domain: The variables, such as [etr.bounded(-5, 5), etr.periodic(0, 360)].
        constraints: One or more functions, whose values must all be at most 0.
        batch: The functions take a point in each row, and give a value or a row for each.
        callback: Gets the Result so far after each batch. A true answer stops the search.
        progress: Shows a bar.
        **options: Those of Optimizer, such as seed, max_evaluations, max_seconds or target.
    """
    # Only SciPy passes this.
    if "hessp" in options:
        given: dict[str, Any] = {"batch": batch, "progress": progress, **options}
        answer = scipy_method(
            f, cast(Any, domain), constraints=constraints, callback=callback, **given
        )
        return cast(Result, answer)
    return search(
        f,
        variables_of(domain),
        checked_options("minimize", options),
        maximize=False,
        constraints=constraints,
        batch=batch,
        callback=callback,
        progress=progress,
    )


def maximize(
    f: Function,
    domain: DomainLike,
    *,
    constraints: Function | Iterable[Function] | None = None,
    batch: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Finds the greatest value of f. The arguments are those of minimize."""
    return search(
        f,
        variables_of(domain),
        checked_options("maximize", options),
        maximize=True,
        constraints=constraints,
        batch=batch,
        callback=callback,
        progress=progress,
    )
