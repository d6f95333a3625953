"""Shares work among forked processes. They need no pickle, and one that dies costs one item."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar, cast

from ._optional import need

T = TypeVar("T")


def in_processes(
    work: Callable[[int], T], items: list[int], count: int
) -> Generator[tuple[int, T | None], None, None]:
    """Each item with its answer as that comes, or with None if its process died."""
    if count == 1:
        yield from ((item, work(item)) for item in items)
        return
    need("threadpoolctl", "More than one worker")
    context = multiprocessing.get_context("fork")
    left = items[::-1]
    processes: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}

    def start() -> Connection:
        ours, theirs = context.Pipe()
        process = context.Process(target=serve, args=(work, theirs, [ours, *processes]))
        process.start()
        theirs.close()
        processes[ours] = process
        return ours

    def give(pipe: Connection) -> None:
        busy[pipe] = left.pop()
        with suppress(OSError):
            pipe.send(busy[pipe])

    try:
        while left or busy:
            while left and len(busy) < count:
                give(start())
            for pipe in cast(list[Connection], wait(list(busy))):
                item = busy.pop(pipe)
                try:
                    answer = pipe.recv()
                except (EOFError, OSError):
                    yield item, None
                    continue
                if isinstance(answer, BaseException):
                    raise answer
                yield item, answer
                if left:
                    give(pipe)
    finally:
        for pipe, process in processes.items():
            pipe.close()
            process.terminate()
            process.join()


def serve(work: Callable[[int], T], pipe: Connection, inherited: Iterable[Connection]) -> None:
    """It ends once its parent has gone. OpenMP's threads do not outlive a fork, so it has one."""
    for other in inherited:
        other.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ.update(OMP_NUM_THREADS="1", MKL_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    need("threadpoolctl", "More than one worker").threadpool_limits(1)
    with suppress(EOFError, OSError):
        while True:
            item = pipe.recv()
            try:
                answer: object = work(item)
            except Exception as error:
                answer = error
            pipe.send(answer)
