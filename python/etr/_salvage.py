"""Keeps what a search had found when an exception ended it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any


class Kept(threading.local):
    collect: Callable[[], object] | None = None


kept = Kept()


def forget() -> None:
    """Each call begins so, or an earlier one's result could pass for its own."""
    kept.collect = None


def keep(error: BaseException, collect: Callable[[], object]) -> None:
    """Collecting may take seconds, so it waits until the result is asked for."""
    kept.collect = collect
    if isinstance(error, KeyboardInterrupt):
        error.add_note("etr.salvage() gives what had been found.")


def salvage() -> Any:  # noqa: ANN401 (it is the type of whichever call was ended)
    """The result so far of this thread's last call, if Ctrl-C or an exception ended it; or None."""
    return kept.collect() if kept.collect else None
