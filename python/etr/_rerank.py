"""Ranks crystals again, by any calculator of ASE."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np

from . import _arguments
from ._arguments import PathLike, flag, real, whole, wrong_type
from ._calculators import name_of
from ._journal import Journal, Outcome
from ._molecule import ELECTRONVOLT
from ._optional import need
from ._progress import progress_bar
from ._ranking import Known, Ranked, Ranking, atoms_in_formula, ranking_of, weighted
from ._results import Crystal, Packing
from ._salvage import forget, keep
from ._searches import merge
from ._warnings import warn
from ._workers import in_processes

if TYPE_CHECKING:
    from ase import Atoms
    from ase.calculators.calculator import BaseCalculator


@dataclass(frozen=True)
class Settings:
    relax: bool
    fmax: float
    steps: int
    width: float


def rerank(
    crystals: Iterable[Packing],
    calculator: BaseCalculator | Callable[[], BaseCalculator],
    *,
    relax: bool = False,
    fmax: float = 0.02,
    steps: int = 500,
    width: float = 0.0,
    progress: bool = False,
    workers: int = 1,
    checkpoint: PathLike | None = None,
    compare: Known = None,
    weight: float = 1.0,
) -> Ranking:
    """Ranks crystals by the energy that a calculator of ASE gives.

    A calculation that fails draws a warning, and its crystal goes last. Crystals that relax to the
    same one are listed once.

    Args:
        crystals: From predict, or a part of them such as crystals[:10].
        calculator: Or a function that makes one, such as etr.learned_potential. For a relaxation,
            it must give forces and stress too.
        relax: First relaxes the atoms and the cell, and keeps the space group.
        fmax: A relaxation ends when no force is larger, in eV per angstrom.
        steps: Or else after so many steps.
        width: Repeats the cell until it is so many angstrom thick each way. That is for a
            calculator with no k-points, such as tblite.
        progress: Shows a bar.
        workers: With more than one, so many processes with a thread each share the crystals.
        checkpoint: Each crystal is saved there once it is done, and is not calculated again.
        compare: A CIF of a known form, or several.
        weight: Below 1, crystals are ranked by this share of the calculator's energy, and the rest
            of their former one.
    """
    need("ase", "rerank")
    given = packings_in(crystals)
    made = hasattr(calculator, "get_potential_energy")
    if isinstance(calculator, type) or not (made or callable(calculator)):
        raise wrong_type(
            "calculator",
            "an instance of an ASE calculator, or a function that makes one",
            calculator,
        )
    settings = Settings(
        flag("relax", relax),
        real("fmax", fmax),
        whole("steps", steps, least=1),
        real("width", width),
    )
    if not settings.fmax > 0:
        raise ValueError(f"fmax is {fmax}, but must be positive")
    if not 0 <= settings.width <= 100:
        raise ValueError(f"width is {width}, but must be from 0 to 100")
    if not 0 < real("weight", weight) <= 1:
        raise ValueError(f"weight is {weight}, but must be above 0 and at most 1")
    if weight < 1 and not all(isinstance(own, Crystal) for own in given):
        raise ValueError("weight is for crystals that have a former energy")
    workers = whole("workers", workers, 1, 4096)
    if compare is not None:
        merge(given[0], compare=compare)
    forget()
    method = (
        name_of(calculator)
        + f", relaxed to {fmax}" * settings.relax
        + f", width {width}" * (width > 0)
    )
    path = None if checkpoint is None else _arguments.path("checkpoint", checkpoint)
    make = cache(cast("Callable[[], BaseCalculator]", (lambda: calculator) if made else calculator))
    with closing(Journal(path, f"{method}, {steps} steps")) as journal:
        outcomes = [journal.outcome_of(own) for own in given]

        def so_far() -> Ranking:
            pairs = enumerate(zip(given, outcomes, strict=True), 1)
            entries = [entry_of(rank, *own, settings) for rank, own in pairs if own[1]]
            name = method + f", weight {weight}" * (weight < 1)
            return ranking_of([weighted(own, weight) for own in entries], name, compare)

        left = [k for k, own in enumerate(outcomes) if own is None]
        work = partial(assessed, given, make, settings, workers > 1)
        with progress_bar(flag("progress", progress), len(given), "crystals") as show:
            try:
                with closing(in_processes(work, left, workers)) as done:
                    for k, outcome in done:
                        outcomes[k] = journal.add(
                            given[k], outcome or Outcome(failure="its process died")
                        )
                        show(lambda: (len(given) - outcomes.count(None), ""))
            except BaseException as error:
                keep(error, so_far)
                raise
        journal.finish()
    for rank, outcome in enumerate(outcomes, 1):
        if outcome and outcome.failure:
            warn(f"crystal {rank} goes last, because its calculation failed: {outcome.failure}")
        elif outcome and not outcome.converged:
            warn(f"crystal {rank} has not converged; `steps` allows more")
    return so_far()


def packings_in(crystals: object) -> list[Packing]:
    if isinstance(crystals, Ranking):
        crystals = crystals.crystals
    given = list(crystals) if isinstance(crystals, Iterable) else [crystals]
    if not given:
        raise ValueError("crystals is empty")
    for own in given:
        if not isinstance(own, Packing):
            raise wrong_type("crystals", "a result of predict, or a list of its crystals", own)
    return cast(list[Packing], given)


def assessed(
    crystals: list[Packing],
    make: Callable[[], BaseCalculator],
    settings: Settings,
    apart: bool,
    place: int,
) -> Outcome:
    atoms = block_of(crystals[place], settings.width)
    atoms.calc = make()
    try:
        with own_directory(atoms.calc, f"crystal_{place + 1}") if apart else nullcontext():
            converged = not settings.relax or relax_in_group(atoms, settings.fmax, settings.steps)
            energy = ELECTRONVOLT * float(atoms.get_potential_energy()) / len(atoms)
    except Exception as error:
        return Outcome(failure=f"{type(error).__name__}: {error}")
    if not math.isfinite(energy):
        return Outcome(failure=f"the energy is {energy}")
    if not settings.relax:
        return Outcome(energy, converged)
    return Outcome(energy, converged, atoms.cell.array.tolist(), atoms.positions.tolist())


@contextmanager
def own_directory(calculator: BaseCalculator, name: str) -> Iterator[None]:
    """Programs that run side by side must not share their files."""
    shared = getattr(calculator, "directory", None)
    if shared is not None:
        calculator.directory = Path(shared, name)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        if shared is not None:
            calculator.directory = shared  # type: ignore[attr-defined]


def entry_of(rank: int, crystal: Packing, outcome: Outcome | None, settings: Settings) -> Ranked:
    atoms = block_of(crystal, settings.width)
    if outcome is None or outcome.failure:
        return Ranked(crystal, rank, atoms, math.nan, math.nan, False)
    if outcome.cell:
        atoms.cell, atoms.positions = outcome.cell, outcome.positions
    energy = outcome.energy * atoms_in_formula(crystal)
    return Ranked(crystal, rank, atoms, energy, math.nan, outcome.converged)


def block_of(crystal: Packing, width: float) -> Atoms:
    """Enough cells for that width."""
    atoms = crystal.to_ase()
    thickness = 1 / atoms.cell.reciprocal().lengths()
    repeats = np.where(atoms.pbc, np.maximum(1, np.ceil(width / thickness - 1e-9)), 1).astype(int)
    block: Atoms = atoms.repeat(repeats)
    block.arrays["molecule"] += np.repeat(np.arange(repeats.prod()), len(atoms)) * len(
        crystal.shapes
    )
    return block


def relax_in_group(atoms: Atoms, fmax: float, steps: int) -> bool:
    atoms.set_constraint(need("ase.constraints", "rerank").FixSymmetry(atoms))
    # A monolayer's vacuum is not to be strained.
    mask = None if atoms.pbc.all() else [1, 1, 0, 0, 0, 1]
    strained = need("ase.filters", "rerank").FrechetCellFilter(atoms, mask)
    optimiser = need("ase.optimize", "rerank").LBFGS(strained, logfile=None)
    return bool(optimiser.run(fmax=fmax, steps=steps))
