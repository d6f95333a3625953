"""Calls etr through the library that bridge.cpp builds."""

import ctypes
import os
from pathlib import Path

import numpy as np
from contest import Outcome, Task

LIBRARY = os.environ.get("ETR_BRIDGE", Path(__file__).parents[1] / "build/bench/libbench-bridge.so")
COUNTS = ("variables", "constraints", "integers", "periodic", "noisy", "torus", "seed", "budget")


class Request(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("problem", "objective", "constrain")),
        *((name, ctypes.c_long) for name in COUNTS),
        *((name, ctypes.c_double) for name in ("least", "target")),
        *((name, ctypes.c_void_p) for name in ("lower", "upper", "x", "history")),
    )


def etr(task: Task, torus: bool = True) -> Outcome:
    """With default options."""
    size = len(task.lower)
    counts = (size, task.constraints, task.integers, task.periodic, task.noisy, torus)
    x, history = np.zeros(size), np.zeros(task.budget)
    arrays = (array.ctypes.data for array in (task.lower, task.upper, x, history))
    request = Request(
        *task.native, *counts, task.seed, task.budget, task.least, task.target, *arrays
    )
    return Outcome(history[: ctypes.CDLL(str(LIBRARY)).etr_minimize(ctypes.byref(request))], x)


def etr_without_torus(task: Task) -> Outcome:
    return etr(task, torus=False)
