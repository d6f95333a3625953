"""Crystals with the energies, and perhaps the geometries, that another method has given them."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias, cast, overload

import numpy as np

from . import _arguments, _core
from ._arguments import Array, PathLike, word
from ._libraries import symmetry_dataset
from ._optional import need
from ._results import Crystal, Crystals, Packing, Places, Reported, ranks_of
from ._searches import merge
from ._warnings import warn

if TYPE_CHECKING:
    from ase import Atoms

Known: TypeAlias = PathLike | Sequence[PathLike] | None

# Atoms may be this far, in angstrom, from where the symmetry of a new geometry puts them.
SYMMETRY_TOLERANCE = 0.02
OWN_FORMATS = (
    "json",
    "csv",
    "html",
    "htm",
    "svg",
    "obj",
    "dump",
    "gsd",
    "cif",
    "res",
    "airss",
    "vasp",
    "poscar",
)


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
        calculator_energy: Only with a `weight`, when `energy` is a mean of this and the former.
    """

    crystal: Packing
    former_rank: int
    atoms: Atoms
    energy: float
    above_lowest: float
    converged: bool
    calculator_energy: float | None = None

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


class Ranking(Reported, Sequence[Ranked]):
    """A sequence of Ranked, lowest first, and failures last. It prints as a table.

    It can be written, drawn, merged and matched as its `crystals` can.
    """

    _method = "a calculator"
    _crystals: Crystals | None = None

    def __init__(self, entries: Iterable[Ranked]) -> None:
        self._entries = tuple(entries)

    @property
    def crystals(self) -> Crystals:
        """Those that did not fail, as an ordinary result, which has both energies."""
        if self._crystals is None:
            self._crystals = ranking_of(self._entries, self._method)._crystals
        if self._crystals is None:
            raise ValueError("there is no result: it needs a crystal in space that has an energy")
        return self._crystals

    def _own_report(self) -> _core.Report:
        return self.crystals._report

    def _picture(self, format: str, dimension: int) -> str | None:
        return self._crystals._picture(format, dimension) if self._crystals else None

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

    def records(self) -> list[dict[str, object]]:
        """Those of its crystals."""
        return self.crystals.records()

    def write(self, path: PathLike, format: str | None = None, *, cells: int = 2) -> None:
        """Writes any format of etr-pack. Extended XYZ, and any other format, is by ase.io.write."""
        name = _arguments.path("path", path)
        kind = os.path.splitext(name)[1][1:] if format is None else word("format", format)
        if kind.lower() in OWN_FORMATS and any(map(makes_a_result, self)):
            super().write(name, format, cells=cells)
        else:
            need("ase.io", "write").write(name, self.to_ase(), format=format)

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, index: int) -> Ranked: ...
    @overload
    def __getitem__(self, index: Places) -> Ranking: ...
    def __getitem__(self, index: int | Places) -> Ranked | Ranking:
        if isinstance(index, SupportsIndex) and not np.ndim(index):
            return self._entries[index]
        ranks = range(len(self))[index] if isinstance(index, slice) else ranks_of(index, len(self))
        part = Ranking(self._entries[k] for k in ranks)
        part._method = self._method
        if self._crystals and (listed := [k for k in ranks if k < len(self._crystals)]):
            part._crystals = self._crystals[listed]
        return part

    def __repr__(self) -> str:
        lines = ["rank  former  group       above_lowest   g/cm3"]
        for rank, own in enumerate(self, 1):
            figures = f"{own.above_lowest:12.2f}  {own.g_per_cm3:6.3f}"
            remark = "" if own.converged else "  not converged"
            lines.append(f"{rank:4}  {own.former_rank:6}  {own.group:10}  {figures}{remark}")
        return "\n".join(lines)


def makes_a_result(entry: Ranked) -> bool:
    return math.isfinite(entry.energy) and len(entry.crystal.lattice) == 3


def atoms_in_formula(crystal: Packing) -> int:
    molecules = crystal.molecules
    units = math.gcd(*Counter(own.formula for own in molecules).values())
    return sum(len(own.numbers) for own in molecules) // units


def geometry_of(atoms: Atoms) -> _core.Geometry:
    """In the standard cell of its full symmetry, whatever its cell and the order of its atoms."""
    if not atoms.pbc.all() or not np.isfinite(atoms.positions).all() or not atoms.cell.volume > 0:
        raise ValueError("it is no crystal: it has no finite, periodic cell")
    cell = (atoms.cell.array, atoms.get_scaled_positions(), atoms.numbers)
    first = symmetry_dataset(cell, SYMMETRY_TOLERANCE)
    cell = first and (first.std_lattice, first.std_positions, first.std_types)
    if not (found := cell and symmetry_dataset(cell, 1e-4)):
        raise ValueError("two of its atoms lie on each other")
    turns = np.transpose(found.rotations, (0, 2, 1)).tolist()
    sites = [(int(cell[2][k]), cell[1][k].tolist()) for k in sorted(set(found.equivalent_atoms))]
    operations = list(zip(turns, found.translations.tolist(), strict=True))
    return _core.Geometry.of(cell[0].tolist(), operations, sites)


def weighted(entry: Ranked, weight: float) -> Ranked:
    """Two models err apart, so a mean of them often ranks better than either."""
    if weight == 1 or not isinstance(entry.crystal, Crystal):
        return entry
    energy = weight * entry.energy + (1 - weight) * entry.crystal.energy
    return replace(entry, energy=energy, calculator_energy=entry.energy)


def has_moved(entry: Ranked) -> bool:
    """Its atoms may be several cells."""
    old, new = entry.crystal, entry.atoms
    cells = new.cell.array @ np.linalg.inv(old.lattice)
    positions = old.positions
    if abs(cells - cells.round()).max() > 1e-6 or len(new) < len(positions):
        return True
    steps = (new.positions[: len(positions)] - positions) @ np.linalg.inv(old.lattice)
    return bool(abs(steps - steps.round()).max() > 1e-6)


def ranking_of(given: Iterable[Ranked], method: str, compare: Known = None) -> Ranking:
    """Sorts them, and drops duplicates."""
    entries = sorted(
        given, key=lambda own: (math.isnan(own.energy), np.nan_to_num(own.energy), own.former_rank)
    )
    sound, failed, singles, sources = [], [], [], []
    lists: dict[int, int] = {}
    for own in entries:
        if not makes_a_result(own):
            failed.append(own)
            continue
        try:
            geometry = geometry_of(own.atoms) if has_moved(own) else None
            size = atoms_in_formula(own.crystal)
            pure = None if own.calculator_energy is None else own.calculator_energy / size
            singles.append(
                _core.reranked(
                    own.crystal._own_report(),
                    own.former_rank,
                    own.energy / size,
                    pure,
                    own.converged,
                    geometry,
                )
            )
        except ValueError as error:
            warn(f"crystal {own.former_rank} goes last, as its molecules have changed: {error}")
            failed.append(replace(own, energy=math.nan, converged=False))
            continue
        sound.append(own)
        # Crystals of one list that have not moved are known to be distinct.
        sources.append(lists.setdefault(id(own if geometry else own.crystal._report), len(lists)))
    crystals = None
    if sound:
        lost = ", ".join(str(own.former_rank) for own in failed)
        warnings = [f"the calculation failed for those of former rank {lost}"] if failed else []
        report, kept = _core.joined(singles, sources, method, warnings)
        sound, crystals = [sound[k] for k in kept], merge(Crystals(report), compare=compare)
    entries = sound + failed
    ranking = Ranking(replace(own, above_lowest=own.energy - entries[0].energy) for own in entries)
    ranking._method, ranking._crystals = method, cast("Crystals | None", crystals)
    return ranking
