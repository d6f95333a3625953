"""Loads the searches that were built for this processor."""

import os
from pathlib import Path

from . import _core


def load_searches() -> str:
    folder = Path(_core.__file__).parent
    usable = [own for own in _core.instruction_sets() if (folder / f"searches-{own}.so").exists()]
    if not usable:
        raise ImportError(f"{folder} has no library of searches; install etr again")
    chosen = os.environ.get("ETR_INSTRUCTIONS") or usable[0]
    if chosen not in usable:
        raise ImportError(f"ETR_INSTRUCTIONS is {chosen!r}, but here can be {', '.join(usable)}")
    _core.load_searches(os.fsencode(folder / f"searches-{chosen}.so"))
    return chosen


instructions: str = load_searches()
"""What the searches use: "avx512", "avx2" or "plain"."""
