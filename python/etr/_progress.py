"""Progress bars, in a terminal or a notebook."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Show = Callable[[Callable[[], tuple[float, str]]], None]


@contextmanager
def progress_bar(wanted: bool, total: float | None, unit: str | None) -> Iterator[Show]:
    """Gives a function, which asks its argument now and then how far the work is, and for a remark.

    With no unit, only the share of the total is shown.
    """
    if not wanted:
        yield lambda _: None
        return
    from tqdm.auto import tqdm

    layout = None if unit else "{l_bar}{bar}| [{elapsed}{postfix}]"
    with tqdm(total=total, unit=f" {unit}", bar_format=layout) as bar:
        due = 0.0
        latest: Callable[[], tuple[float, str]] | None = None

        def draw(state: Callable[[], tuple[float, str]]) -> None:
            done, remark = state()
            bar.set_postfix_str(remark, refresh=False)
            bar.update(min(done, total or done) - bar.n)

        def show(state: Callable[[], tuple[float, str]]) -> None:
            nonlocal due, latest
            latest = state
            if time.monotonic() >= due:
                draw(state)
                due = time.monotonic() + 0.1

        yield show
        if latest:
            draw(latest)
