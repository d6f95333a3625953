"""Ranks crystals again, by any calculator of ASE."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, overload

import numpy as np

from . import _arguments
from ._arguments import Array, PathLike, flag, real, whole, wrong_type
from ._molecule import ELECTRONVOLT
from ._optional import need
from ._progress import progress_bar
from ._results import Packing
from ._salvage import forget, keep
from ._warnings import warn

if TYPE_CHECKING:
    from ase import Atoms
    from ase.calculators.calculator import BaseCalculator


@dataclass(frozen=True, eq=False)
class Ranked:
    """A crystal, and what the calculator made of it.

    Attributes:
        crystal: As it was given.
        former_rank: Its place in the list that was given, from 1.
        atoms: What the energy belongs to: relaxed, and repeated, if that was asked for.
        energy: The calculator's, in kJ/mol for a formula unit; NaN if it failed.
        above_lowest: The same, from the lowest of the ranking.
        converged: False if the calculation failed, or the relaxation ran out of steps.
    """

    crystal: Packing
    former_rank: int
    atoms: Atoms
    energy: float
    above_lowest: float
    converged: bool

    @property
    def group(self) -> str:
        """The group that was searched."""
        return self.crystal.group

    @property
    def g_per_cm3(self) -> float:
        """The density."""
        return float(1.66053907 * self.atoms.get_masses().sum() / self.atoms.get_volume())

    def to_ase(self) -> Atoms:
        """A copy of the atoms, with the new figures in its info."""
        atoms: Atoms = self.atoms.copy()
        atoms.info.update(former_rank=self.former_rank, above_lowest=self.above_lowest)
        return atoms


class Ranking(Sequence[Ranked]):
    """A sequence of Ranked, lowest first, and failures last. It prints as a table."""

    def __init__(self, entries: Iterable[Ranked]) -> None:
        self._entries = tuple(entries)

    @property
    def best(self) -> Ranked:
        """The first."""
        return self[0]

    @property
    def energies(self) -> Array:
        """In kJ/mol for a formula unit."""
        return np.array([own.energy for own in self])

    def to_ase(self) -> list[Atoms]:
        """The atoms of each."""
        return [own.to_ase() for own in self]

    def write(self, path: PathLike, format: str | None = None) -> None:
        """Writes the atoms, in any format of ase.io.write."""
        need("ase.io", "write").write(_arguments.path("path", path), self.to_ase(), format=format)

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, index: int) -> Ranked: ...
    @overload
    def __getitem__(self, index: slice) -> Ranking: ...
    def __getitem__(self, index: int | slice) -> Ranked | Ranking:
        return Ranking(self._entries[index]) if isinstance(index, slice) else self._entries[index]

    def __repr__(self) -> str:
        lines = ["rank  former  group       above_lowest   g/cm3"]
        for rank, own in enumerate(self, 1):
            figures = f"{own.above_lowest:12.2f}  {own.g_per_cm3:6.3f}"
            remark = "" if own.converged else "  not converged"
            lines.append(f"{rank:4}  {own.former_rank:6}  {own.group:10}  {figures}{remark}")
        return "\n".join(lines)


def rerank(
    crystals: Iterable[Packing],
    calculator: BaseCalculator,
    *,
    relax: bool = False,
    fmax: float = 0.02,
    steps: int = 500,
    width: float = 0.0,
    progress: bool = False,
) -> Ranking:
    """Ranks crystals by the energy that a calculator of ASE gives.

    A calculation that fails draws a warning, and its crystal goes last.

    Args:
        crystals: From predict, or a slice of them such as crystals[:10].
        calculator: For a relaxation, it must give forces and stress too.
        relax: First relaxes the atoms and the cell, and keeps the space group.
        fmax: A relaxation ends when no force is larger, in eV per angstrom.
        steps: Or else after so many steps.
        width: Repeats the cell until it is so many angstrom thick each way. That is for a
            calculator with no k-points, such as tblite.
        progress: Shows a bar.
    """
    need("ase", "rerank")
    given = list(crystals) if isinstance(crystals, Iterable) else [crystals]
    if not given:
        raise ValueError("crystals is empty")
    for own in given:
        if not isinstance(own, Packing):
            raise wrong_type("crystals", "a result of predict, or a list of its crystals", own)
    if isinstance(calculator, type) or not hasattr(calculator, "get_potential_energy"):
        raise wrong_type("calculator", "an instance of an ASE calculator", calculator)
    relax, steps = flag("relax", relax), whole("steps", steps, least=1)
    if not real("fmax", fmax) > 0:
        raise ValueError(f"fmax is {fmax}, but must be positive")
    if not 0 <= real("width", width) <= 100:
        raise ValueError(f"width is {width}, but must be from 0 to 100")
    forget()
    entries: list[Ranked] = []
    relaxation = partial(relax_in_group, fmax=fmax, steps=steps) if relax else None
    with progress_bar(flag("progress", progress), len(given), "crystals") as show:
        try:
            for rank, crystal in enumerate(given, 1):
                entries.append(assessed(crystal, rank, calculator, width, relaxation))
                show(lambda: (len(entries), ""))
        except BaseException as error:
            keep(error, lambda: ranking_of(entries))
            raise
    return ranking_of(entries)


def ranking_of(entries: list[Ranked]) -> Ranking:
    entries = sorted(entries, key=lambda own: math.inf if math.isnan(own.energy) else own.energy)
    return Ranking(replace(own, above_lowest=own.energy - entries[0].energy) for own in entries)


def assessed(
    crystal: Packing,
    rank: int,
    calculator: BaseCalculator,
    width: float,
    relaxation: Callable[[Atoms], bool] | None,
) -> Ranked:
    failure = need("ase.calculators.calculator", "rerank").CalculationFailed
    atoms, units = block_of(crystal, width)
    atoms.calc = calculator
    try:
        converged = relaxation is None or relaxation(atoms)
        energy = ELECTRONVOLT * float(atoms.get_potential_energy()) / units
        if not math.isfinite(energy):
            raise failure(f"the energy is {energy}")
        if not converged:
            warn(f"crystal {rank} has not converged; `steps` allows more")
    except failure as error:
        energy, converged = math.nan, False
        warn(f"crystal {rank} goes last, because its calculation failed: {error}")
    atoms.calc, atoms.constraints = None, []
    return Ranked(crystal, rank, atoms, energy, math.nan, converged)


def block_of(crystal: Packing, width: float) -> tuple[Atoms, int]:
    """Enough cells for that width, and the formula units in them."""
    atoms = crystal.to_ase()
    thickness = 1 / atoms.cell.reciprocal().lengths()
    repeats = np.where(atoms.pbc, np.maximum(1, np.ceil(width / thickness - 1e-9)), 1).astype(int)
    molecules = crystal.molecules
    block = atoms.repeat(repeats)
    cells = int(repeats.prod())
    block.arrays["molecule"] += np.repeat(np.arange(cells), len(atoms)) * len(molecules)
    return block, cells * math.gcd(*Counter(own.formula for own in molecules).values())


def relax_in_group(atoms: Atoms, fmax: float, steps: int) -> bool:
    atoms.set_constraint(need("ase.constraints", "rerank").FixSymmetry(atoms))
    # A monolayer's vacuum is not to be strained.
    mask = None if atoms.pbc.all() else [1, 1, 0, 0, 0, 1]
    strained = need("ase.filters", "rerank").FrechetCellFilter(atoms, mask)
    optimiser = need("ase.optimize", "rerank").LBFGS(strained, logfile=None)
    return bool(optimiser.run(fmax=fmax, steps=steps))
