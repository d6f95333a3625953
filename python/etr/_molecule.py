"""Rigid molecules, as arrays."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Array, Integers, PathLike, finite, real, table, vector, whole, wrong_type
from ._optional import is_instance, need

if TYPE_CHECKING:
    from ase import Atoms

ELECTRONVOLT = 96.48533  # in kJ/mol


class Molecule:
    """One rigid geometry.

    Attributes:
        numbers: The atomic numbers.
        positions: In angstrom, a row for each atom.
        charge: The net charge, or None if it is not stated.
        partial_charges: On the atoms, or None for the built-in ones.
        off_atom_charges: A row of x, y, z and the charge for each other site.
        masses: In dalton, or None for the usual ones.
        energy: In kJ/mol, as one of several conformers; or None.
        name: For tables and files.
        bonds: A row for each, with the places of its two atoms; or None, to judge by distance.
        bond_orders: One for each bond, with 1.5 if aromatic and 0 if not known; or None.
        unpaired: The number of unpaired electrons, or None if it is not stated.
    """

    # The pickles of an earlier release have none of these.
    bonds: Integers | None = None
    bond_orders: Array | None = None
    unpaired: int | None = None

    def __init__(
        self,
        numbers: ArrayLike,
        positions: ArrayLike,
        *,
        charge: int | None = None,
        partial_charges: ArrayLike | None = None,
        off_atom_charges: ArrayLike | None = None,
        masses: ArrayLike | None = None,
        energy: float | None = None,
        name: str | None = None,
        bonds: ArrayLike | None = None,
        bond_orders: ArrayLike | None = None,
        unpaired: int | None = None,
    ) -> None:
        elements = vector("numbers", numbers).tolist()
        heaviest = _core.heaviest_element
        self.numbers: Integers = np.array([whole("numbers", z, 1, heaviest) for z in elements])
        if not elements:
            raise ValueError("numbers is empty, but a molecule needs an atom")
        self.positions: Array = self._for_each_atom("positions", table("positions", positions, 3))
        self.charge = None if charge is None else whole("charge", charge, -999, 999)
        self.partial_charges = self._column("partial_charges", partial_charges)
        sites = np.empty((0, 4)) if off_atom_charges is None else off_atom_charges
        self.off_atom_charges: Array = table("off_atom_charges", sites, 4)
        self.masses = self._column("masses", masses)
        self.energy = None if energy is None else real("energy", energy)
        finite("energy", np.array(self.energy or 0.0))
        self.name = self.formula if name is None else _arguments.word("name", name)
        if unpaired is not None:
            self.unpaired = whole("unpaired", unpaired, 0, 99)
        if bonds is not None:
            self.bonds = self._pairs(bonds)
        if bond_orders is not None:
            self.bond_orders = finite("bond_orders", vector("bond_orders", bond_orders))
            if self.bonds is None or len(self.bonds) != len(self.bond_orders):
                raise ValueError("bond_orders needs one number for each of the bonds")

    def _pairs(self, bonds: ArrayLike) -> Integers:
        rows = _arguments.array("bonds", bonds)
        ends = table("bonds", rows if rows.size else np.empty((0, 2)), 2).ravel().tolist()
        last = len(self.numbers) - 1
        pairs = np.array([whole("bonds", own, 0, last) for own in ends], np.int64).reshape(-1, 2)
        if (pairs[:, 0] == pairs[:, 1]).any():
            raise ValueError("bonds joins an atom to itself")
        return pairs

    def _for_each_atom(self, name: str, values: Array) -> Array:
        if len(values) != len(self.numbers):
            raise ValueError(f"{name} has {len(values)} rows for {len(self.numbers)} atoms")
        return values

    def _column(self, name: str, values: ArrayLike | None) -> Array | None:
        if values is None:
            return None
        return self._for_each_atom(name, finite(name, vector(name, values)))

    @classmethod
    def from_ase(cls, atoms: Atoms, *, energy: float | None = None) -> Molecule:
        """Takes its charges, masses and info["charge"]. An X is a charge off the atoms."""
        if not is_instance(atoms, "ase", "Atoms"):
            raise wrong_type("atoms", "an ase.Atoms", atoms)
        kept = atoms.numbers > 0
        # ASE reads a file's column of charges as the result of a calculation.
        results = getattr(atoms.calc, "results", {})
        sources = (
            atoms.arrays.get("initial_charges"),
            results.get("charges"),
            atoms.arrays.get("charges"),
        )
        charges = next((np.asarray(own) for own in sources if np.any(own)), np.zeros(len(atoms)))
        masses = atoms.arrays.get("masses")
        return cls(
            atoms.numbers[kept],
            atoms.positions[kept],
            charge=atoms.info.get("charge"),
            partial_charges=charges[kept] if charges.any() else None,
            off_atom_charges=np.column_stack([atoms.positions, charges])[~kept],
            masses=None if masses is None else masses[kept],
            energy=energy,
        )

    @property
    def symbols(self) -> list[str]:
        """Of the elements, one for each atom."""
        return [_core.symbol(z) for z in self.numbers.tolist()]

    @property
    def formula(self) -> str:
        """In Hill's order."""
        counts = Counter(self.symbols)
        order = sorted(counts, key=lambda own: ("C" in counts and own not in ("C", "H"), own))
        return "".join(f"{own}{counts[own] if counts[own] > 1 else ''}" for own in order)

    def to_ase(self) -> Atoms:
        """The atoms alone, with their masses and any net charge in info["charge"]."""
        info = {} if self.charge is None else {"charge": self.charge}
        ase = need("ase", "to_ase")
        atoms: Atoms = ase.Atoms(self.numbers, self.positions, masses=self.masses, info=info)
        return atoms

    def write(self, path: PathLike) -> None:
        """Writes extended XYZ, which etr-pack reads with all its charges."""
        write_xyz(path, xyz_of(self))

    def __repr__(self) -> str:
        fitted = "" if self.partial_charges is None else ", with partial charges"
        return f"<etr.Molecule {self.formula}{fitted}>"


class Conformers(Sequence[Molecule]):
    """Geometries of one molecule. Each is searched, and its energy is added to the lattice's."""

    def __init__(self, molecules: Iterable[Molecule]) -> None:
        if not isinstance(molecules, Iterable):
            raise wrong_type("molecules", "a list of etr.Molecule", molecules)
        self._molecules = tuple(molecules)
        if not self._molecules:
            raise ValueError("molecules is empty")
        for own in self._molecules:
            if not isinstance(own, Molecule):
                raise wrong_type("each of molecules", "an etr.Molecule", own)

    def __len__(self) -> int:
        return len(self._molecules)

    @overload
    def __getitem__(self, index: int) -> Molecule: ...
    @overload
    def __getitem__(self, index: slice) -> Conformers: ...
    def __getitem__(self, index: int | slice) -> Molecule | Conformers:
        if isinstance(index, slice):
            return Conformers(self._molecules[index])
        return self._molecules[index]

    def write(self, path: PathLike) -> None:
        """Writes extended XYZ, for etr-pack --conformers."""
        write_xyz(path, xyz_of_conformers(self))

    def __repr__(self) -> str:
        return f"<etr.Conformers: {len(self)} of {self[0].formula}>"


def as_one(geometries: Sequence[Molecule]) -> Molecule | Conformers:
    return geometries[0] if len(geometries) == 1 else Conformers(geometries)


def xyz_of(molecule: Molecule, remark: str = "") -> str:
    atoms, sites = len(molecule.numbers), molecule.off_atom_charges
    columns = [np.vstack([molecule.positions, sites[:, :3]])]
    title = "Properties=species:S:1:pos:R:3"
    if molecule.partial_charges is not None or len(sites):
        on_atoms = np.zeros(atoms) if molecule.partial_charges is None else molecule.partial_charges
        columns.append(np.append(on_atoms, sites[:, 3]))
        title += ":initial_charges:R:1"
    if molecule.masses is not None:
        columns.append(np.append(molecule.masses, np.zeros(len(sites))))
        title += ":masses:R:1"
    if molecule.charge is not None:
        title += f" charge={molecule.charge}"
    if len(sites) and sites[:, 3].all():
        title += f" charge_sites={len(sites)}"
    labels = molecule.symbols + ["X"] * len(sites)
    rows = zip(labels, np.column_stack(columns).tolist(), strict=True)
    lines = [f"{label:2} {' '.join(f'{value!r:>22}' for value in row)}" for label, row in rows]
    return "\n".join([str(len(lines)), f"{title} {remark}".rstrip(), *lines, ""])


def xyz_of_conformers(conformers: Conformers) -> str:
    def remark(energy: float | None) -> str:
        # In eV, because ASE takes it so.
        return "" if energy is None else f"energy={energy / ELECTRONVOLT!r} energy_unit=eV"

    return "".join(xyz_of(own, remark(own.energy)) for own in conformers)


def write_xyz(path: PathLike, text: str) -> None:
    name = _arguments.path("path", path)
    if os.path.splitext(name)[1].lower() not in ("", ".xyz", ".extxyz"):
        raise ValueError(f"path is {name!r}, but a molecule is written as .xyz or .extxyz")
    _core.replace_file(os.fsencode(name), text)
