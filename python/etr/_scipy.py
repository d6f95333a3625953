"""The optimiser as a method of scipy.optimize.minimize."""

from __future__ import annotations

import contextlib
import dataclasses
import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, check_callable, flag, real, vector, whole, wrong_type
from ._loop import search
from ._optimizer import CHECKS, Result, checked_options
from ._optional import is_instance, need
from ._scipy_constraints import Constraints
from ._variables import Variable

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

SUCCESSES = ("converged", "target")
# A global search takes all that it is allowed, so that is no failure.
LIMITS = ("max_evaluations", "max_seconds")
STOPPED_BY_CALLBACK = 99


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
    searched about x0, with a spread of 1 or of its size. Other options are ignored, with a warning.
    A search that spends its evaluations or time, with a feasible point, is a success of status 1.
    """
    for derivative in ("jac", "hess", "hessp"):
        options.pop(derivative, None)
    drop_unknown(options)
    start = vector("x0", x0)
    variables = variables_within(bounds, start)
    lower, upper = np.array([(own.lower, own.upper) for own in variables]).reshape(-1, 2).T
    if tol is not None:
        options.setdefault("tolerance", real("tol", tol))
    if maxfev is not None:
        options.setdefault("max_evaluations", whole("maxfev", maxfev, 1, 2**63 - 1))
    options.setdefault("start", np.clip(start, lower, upper))
    most = math.inf if maxiter is None else whole("maxiter", maxiter, least=1)
    observer = Observer(callback)
    limits = Constraints(constraints, real("equality_tolerance", equality_tolerance), batch)
    check_callable("fun", fun)
    best = search(
        limits.guarded((lambda x: fun(x, *args)) if args else fun),
        variables,
        checked_options("scipy_method", options),
        maximize=False,
        constraints=limits.functions,
        batch=batch,
        callback=(lambda own: observer.stops(own) or own.iterations >= most)
        if callback is not None or maxiter is not None
        else None,
        progress=flag("progress", progress) or bool(disp),
    )
    stop = "maxiter" if best.stop == "callback" else best.stop
    answer = answer_of(dataclasses.replace(best, stop="callback" if observer.stopped else stop))
    answer.nfev -= limits.spared
    return answer


def drop_unknown(options: dict[str, object]) -> None:
    if unknown := [name for name in options if name not in CHECKS]:
        category = need("scipy.optimize", "scipy_method").OptimizeWarning
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", category, stacklevel=4)
    for name in unknown:
        del options[name]


def answer_of(best: Result) -> OptimizeResult:
    usable = best.feasible and best.value < math.inf
    status = 0 if best.stop in SUCCESSES else STOPPED_BY_CALLBACK if best.stop == "callback" else 1
    return need("scipy.optimize", "scipy_method").OptimizeResult(
        x=best.x,
        fun=best.value,
        nfev=best.evaluations,
        nit=best.iterations,
        maxcv=best.violation,
        success=status == 0 or (usable and best.stop in LIMITS),
        status=status,
        message=best.stop,
    )


def variables_within(bounds: object, start: Array) -> tuple[Variable, ...]:
    pairs: Sequence[object]
    if bounds is None:
        pairs = [(None, None)] * len(start)
    elif is_instance(bounds, "scipy.optimize", "Bounds"):
        lower, upper = (vector("bounds", vars(bounds)[own]).tolist() for own in ("lb", "ub"))
        pairs = list(zip(lower, upper, strict=True))
    elif isinstance(bounds, Iterable):
        pairs = list(bounds)
    else:
        raise wrong_type("bounds", "pairs of bounds", bounds)
    if len(pairs) == 2 and all(own is None or isinstance(own, Real) for own in pairs):
        pairs = [pairs]
    if len(pairs) == 1:
        pairs = list(pairs) * len(start)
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


class Observer:
    """As in SciPy, the parameter's name says what a callback is given, and StopIteration stops."""

    def __init__(self, callback: Callable[..., object] | None) -> None:
        self.stopped = False
        self._callback = callback
        self._takes_result = False
        if callback is not None:
            check_callable("callback", callback)
            with contextlib.suppress(ValueError):
                parameters = inspect.signature(callback).parameters
                self._takes_result = set(parameters) == {"intermediate_result"}

    def stops(self, best: Result) -> bool:
        try:
            if self._callback is not None and self._takes_result:
                self._callback(intermediate_result=answer_of(best))
            elif self._callback is not None:
                self._callback(best.x)
        except StopIteration:
            self.stopped = True
        return self.stopped
