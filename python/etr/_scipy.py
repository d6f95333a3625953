"""The optimiser as a method of scipy.optimize.minimize."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, array, check_callable, flag, real, vector, whole, wrong_type
from ._loop import search
from ._objective import Function
from ._optimizer import Result, checked_options
from ._optional import is_instance, need
from ._variables import Variable

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

SUCCESSES = ("converged", "target")


def scipy_method(
    fun: Callable[..., ArrayLike],
    x0: ArrayLike,
    args: tuple[object, ...] = (),
    *,
    bounds: object = None,
    constraints: object = (),
    callback: Callable[..., object] | None = None,
    tol: float | None = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
    disp: bool = False,
    batch: bool = False,
    progress: bool = False,
    equality_tolerance: float = 1e-6,
    **options: object,
) -> OptimizeResult:
    """For scipy.optimize.minimize(fun, x0, method=etr.scipy_method). Derivatives are not used.

    Bounds, constraints and callbacks are in any of SciPy's forms. The options are etr's, and
    SciPy's maxfev, maxiter and disp. Its tol is etr's tolerance. A variable that lacks a bound is
    searched about x0, with a spread of 1 or of its size.
    """
    for derivative in ("jac", "hess", "hessp"):
        options.pop(derivative, None)
    start = vector("x0", x0)
    variables = variables_within(bounds, start)
    lower, upper = np.array([(own.lower, own.upper) for own in variables]).reshape(-1, 2).T
    if tol is not None:
        options.setdefault("tolerance", real("tol", tol))
    if maxfev is not None:
        options.setdefault("max_evaluations", whole("maxfev", maxfev, 1, 2**63 - 1))
    options.setdefault("start", np.clip(start, lower, upper))
    most = math.inf if maxiter is None else whole("maxiter", maxiter, least=1)
    observe = observer_of(callback)
    slack = real("equality_tolerance", equality_tolerance)
    limits = [constraint_of(own, slack, batch) for own in listed(constraints)]
    check_callable("fun", fun)
    best = search(
        (lambda x: fun(x, *args)) if args else fun,
        variables,
        checked_options("scipy_method", options),
        maximize=False,
        constraints=limits,
        batch=batch,
        callback=(lambda own: observe(own) or own.iterations >= most)
        if callback is not None or maxiter is not None
        else None,
        progress=flag("progress", progress) or bool(disp),
    )
    answer = answer_of(best)
    if best.stop == "callback" and best.iterations >= most:
        answer.message = "maxiter"
    return answer


def answer_of(best: Result) -> OptimizeResult:
    success = best.stop in SUCCESSES
    return need("scipy.optimize", "scipy_method").OptimizeResult(
        x=best.x,
        fun=best.value,
        nfev=best.evaluations,
        nit=best.iterations,
        maxcv=best.violation,
        success=success,
        status=0 if success else 1,
        message=best.stop,
    )


def variables_within(bounds: object, start: Array) -> tuple[Variable, ...]:
    pairs: Sequence[object]
    if bounds is None:
        pairs = [(None, None)] * len(start)
    elif is_instance(bounds, "scipy.optimize", "Bounds"):
        lower, upper = (vector("bounds", vars(bounds)[own]).tolist() for own in ("lb", "ub"))
        pairs = list(zip(lower, upper, strict=True)) * (len(start) if len(lower) == 1 else 1)
    elif isinstance(bounds, Iterable):
        pairs = list(bounds)
    else:
        raise wrong_type("bounds", "pairs of bounds", bounds)
    if len(pairs) != len(start):
        raise ValueError(f"bounds has {len(pairs)} pairs, but x0 has {len(start)} numbers")
    return tuple(variable_about(pair, x) for pair, x in zip(pairs, start.tolist(), strict=True))


def variable_about(pair: object, x: float) -> Variable:
    if isinstance(pair, Variable):
        return pair
    if not isinstance(pair, Sequence | np.ndarray) or len(pair) != 2:
        raise wrong_type("each of bounds", "a pair or a variable", pair)
    lower = -math.inf if pair[0] is None else real("a lower bound", pair[0])
    upper = math.inf if pair[1] is None else real("an upper bound", pair[1])
    if math.isfinite(upper - lower):
        return Variable(lower, upper)
    guess = min(max(x, lower), upper)
    return Variable(lower, upper, guess=guess, spread=max(1.0, abs(guess)))


def listed(constraints: object) -> list[object]:
    if isinstance(constraints, Iterable) and not isinstance(constraints, Mapping):
        return list(constraints)
    return [] if constraints is None else [constraints]


def constraint_of(given: object, tolerance: float, batch: bool) -> Function:
    """SciPy's lower <= fun(x) <= upper, as values that must be at most 0."""
    function, lower, upper = sides_of(given)
    slack = np.where(lower == upper, tolerance, 0)

    def excess(x: Array) -> Array:
        values = array("the values of constraints", function(x))
        values = values.reshape(len(x), -1) if batch else values.reshape(-1)
        low, high = np.broadcast_arrays(lower - slack, upper + slack, np.empty(values.shape[-1]))[
            :2
        ]
        below, above = np.isfinite(low), np.isfinite(high)
        return np.hstack([low[below] - values[..., below], values[..., above] - high[above]])

    return excess


def sides_of(given: object) -> tuple[Function, Array, Array]:
    if isinstance(given, Mapping):
        kind = str(given.get("type")).lower()
        if kind not in ("eq", "ineq"):
            raise ValueError(f"the type of constraints is {kind!r}, but must be 'eq' or 'ineq'")
        check_callable("the fun of constraints", given.get("fun"))
        upper = np.array(0.0 if kind == "eq" else math.inf)
        return lambda x: given["fun"](x, *given.get("args", ())), np.array(0.0), upper
    linear = is_instance(given, "scipy.optimize", "LinearConstraint")
    if not linear and not is_instance(given, "scipy.optimize", "NonlinearConstraint"):
        raise wrong_type("constraints", "dictionaries or SciPy's constraints", given)
    fields = vars(given)
    function = (lambda x: (fields["A"] @ x.T).T) if linear else fields["fun"]
    return function, array("lb", fields["lb"]), array("ub", fields["ub"])


def observer_of(callback: Callable[..., object] | None) -> Callable[[Result], bool]:
    """As in SciPy, the parameter's name says what it is given, and StopIteration stops."""
    if callback is None:
        return lambda _: False
    check_callable("callback", callback)
    try:
        whole_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:
        whole_result = False

    def observe(best: Result) -> bool:
        try:
            callback(intermediate_result=answer_of(best)) if whole_result else callback(best.x)
        except StopIteration:
            return True
        return False

    return observe
