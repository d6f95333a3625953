"""Calls etr through the library that bridge.cpp builds."""

import ctypes
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from contest import Outcome, Task, Vector

LIBRARY = os.environ.get("ETR_BRIDGE", Path(__file__).parents[1] / "build/bench/libbench-bridge.so")
COUNTS = ("variables", "constraints", "population", "noisy", "torus", "seed", "budget")
NUMBERS = ctypes.POINTER(ctypes.c_double)


def callback(objective: Callable[[Vector], float], size: int) -> ctypes.c_void_p:
    """The address of a function that C can call, for as long as this is kept."""

    def evaluate(_: int, x: Vector, result: Vector) -> None:
        result[0] = objective(np.array(x[:size]))

    function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, NUMBERS, NUMBERS)(evaluate)
    return ctypes.cast(function, ctypes.c_void_p)


class Request(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("problem", "objective", "constrain")),
        *((name, ctypes.c_long) for name in COUNTS),
        *((name, ctypes.c_double) for name in ("least", "target")),
        *((name, ctypes.c_void_p) for name in ("kinds", "lower", "upper", "start", "x", "history")),
    )


def etr(task: Task, torus: bool = True, guessed: bool = False) -> Outcome:
    """With default options, and if it is guessed, from the task's start."""
    size = len(task.lower)
    counts = (size, task.constraints, task.population, task.noisy, torus)
    x, history = np.zeros(size), np.zeros(task.budget)
    kinds = np.array(task.variable_kinds(), dtype=np.uint8)
    given = (kinds, task.lower, task.upper, task.start if guessed else None, x, history)
    arrays = (None if array is None else array.ctypes.data for array in given)
    request = Request(
        *task.native, *counts, task.seed, task.budget, task.least, task.target, *arrays
    )
    return Outcome(history[: ctypes.CDLL(str(LIBRARY)).etr_minimize(ctypes.byref(request))], x)


def etr_without_torus(task: Task) -> Outcome:
    return etr(task, torus=False)
