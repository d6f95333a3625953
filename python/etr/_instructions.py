"""Loads the kernels that were built for this processor. The compiled part links to them."""

import ctypes
import os
from importlib.util import find_spec
from pathlib import Path

# Each can run those before it.
LEVELS = ("plain", "avx2", "avx512")


def library(name: str) -> Path:
    core = find_spec("._core", __package__)
    path = Path(core.origin if core and core.origin else __file__)
    return path.with_name(f"kernels-{name}.so")


def usable_sets() -> list[str]:
    """Best first."""
    if not library("plain").exists():
        raise ImportError(f"{library('plain')} is missing; install etr again")
    level = ctypes.CDLL(os.fspath(library("plain"))).etr_instruction_level()
    return [own for own in LEVELS[level::-1] if library(own).exists()]


def load_kernels() -> str:
    usable = usable_sets()
    chosen = os.environ.get("ETR_INSTRUCTIONS") or usable[0]
    if chosen not in usable:
        raise ImportError(f"ETR_INSTRUCTIONS is {chosen!r}, but here can be {', '.join(usable)}")
    ctypes.CDLL(os.fspath(library(chosen)), os.RTLD_GLOBAL)
    return chosen


instructions: str = load_kernels()
"""What the kernels use: "avx512", "avx2" or "plain"."""
