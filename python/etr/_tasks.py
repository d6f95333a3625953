"""Carries out a request on another thread, so that this one can show progress and take Ctrl-C."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from . import _core
from ._arguments import whole
from ._keywords import checked
from ._molecule import Conformers, Molecule, as_one
from ._progress import progress_bar
from ._shapes import Input, MoleculeLike, inputs_of
from ._warnings import warn

T = TypeVar("T")


def task_of(work: _core.Work, inputs: list[Input], keywords: Mapping[str, object]) -> _core.Task:
    return _core.Task(work, inputs, checked(keywords))


def begin(work: Callable[[], T]) -> Future[T]:
    """The thread ends with its work, and OpenMP's with it, so the process may fork afterwards."""
    executor = ThreadPoolExecutor(1, "etr")
    future = executor.submit(work)
    executor.shutdown(wait=False)
    return future


def finish(task: _core.Task, future: Future[T], progress: bool = False) -> T:
    def pass_on_warnings() -> None:
        for warning in task.take_warnings():
            warn(warning)

    try:
        with progress_bar(progress, 1, None) as show:
            while wait([future], 0.05).not_done:
                pass_on_warnings()
                show(task.progress)
            if future.exception() is None:
                show(lambda: (1, task.progress()[1]))
    except BaseException:
        task.interrupt()
        raise
    pass_on_warnings()
    return future.result()


def conformer_limit(conformers: object) -> int | None:
    if conformers is None or conformers is True:
        return None
    return 1 if conformers is False else whole("conformers", conformers, least=1)


def read_molecule(
    source: MoleculeLike, *, charge: int | None = None, conformers: bool | int | None = None
) -> Molecule | Conformers:
    """The molecule as predict would take it, from a file, a SMILES, ASE or RDKit.

    Args:
        source: One molecule.
        charge: Its net charge, where the source does not say.
        conformers: As for predict.
    """
    inputs = inputs_of("source", source, conformer_limit(conformers))
    if len(inputs) > 1:
        raise ValueError(f"source has {len(inputs)} molecules; take each alone, and list them")
    keywords = {"groups": "P1", "conformers": bool(conformers), "only_reads": True}
    task = task_of(_core.Work.predict, inputs, keywords)
    finish(task, begin(task.load))
    geometries = [Molecule(**fields) for fields in task.molecules()[0]]
    for own in geometries if charge is not None else []:
        if own.charge not in (None, whole("charge", charge, -999, 999)):
            raise ValueError(f"charge is {charge}, but the source has the charge {own.charge}")
        own.charge = whole("charge", charge)
    return as_one(geometries)
