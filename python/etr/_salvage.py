"""Keeps what a search had found when an exception ended it."""

import threading
from collections.abc import Callable

from ._optimizer import Result
from ._results import Crystals, Packings

Found = Result | Packings | Crystals


class Kept(threading.local):
    collect: Callable[[], Found | None] | None = None


kept = Kept()


def keep(error: BaseException, collect: Callable[[], Found | None]) -> None:
    """Collecting may take seconds, so it waits until the result is asked for."""
    kept.collect = collect
    if isinstance(error, KeyboardInterrupt):
        error.add_note("etr.salvage() gives what had been found.")


def salvage() -> Found | None:
    """What had been found by the last search of this thread that Ctrl-C or an exception ended."""
    return kept.collect() if kept.collect else None
