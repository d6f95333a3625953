"""Asks, evaluates and tells until the search stops."""

import dataclasses
import time
from collections.abc import Callable
from typing import cast

from ._arguments import check_callable, flag
from ._objective import Function, batched_constraints, batched_objective
from ._optimizer import Result, core_optimizer
from ._progress import progress_bar
from ._salvage import forget, keep
from ._variables import Variable

Callback = Callable[[Result], object]


def search(
    f: Function,
    variables: tuple[Variable, ...],
    options: dict[str, object],
    *,
    maximize: bool,
    constraints: object,
    batch: bool,
    callback: Callback | None,
    progress: bool,
) -> Result:
    objective = batched_objective(f, flag("batch", batch))
    violations = batched_constraints(constraints, batch)
    if callback is not None:
        check_callable("callback", callback)
    core = core_optimizer(variables, options, maximize)
    ask, tell = core.ask, core.tell
    total = cast(int | None, options.get("max_evaluations"))
    seconds = cast(float | None, options.get("max_seconds"))
    # The optimiser reads the clock only when it is told.
    at_most = None if seconds is None or batch else 4
    by_time = seconds is not None and total is None
    started = time.monotonic()

    def result() -> Result:
        return Result(*core.result())

    def state() -> tuple[float, str]:
        best = result()
        return (
            time.monotonic() - started if by_time else best.evaluations,
            f"best {best.value:.10g}",
        )

    forget()
    bar = progress_bar(
        flag("progress", progress),
        seconds if by_time else total,
        None if by_time else "evaluations",
    )
    try:
        with bar as show:
            done = core.done()
            while not done:
                points = ask(at_most)
                limits = violations(points) if violations else None
                done = tell(objective(points), limits)
                if progress:
                    show(state)
                if callback is not None and callback(result()) and not done:
                    return dataclasses.replace(result(), stop="callback")
    except BaseException as error:
        keep(error, result)
        raise
    return result()
