"""Packings and crystals, as arrays, files and pictures."""

from __future__ import annotations

import html
import operator
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self, SupportsIndex, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import Array, Integers, PathLike, whole, word, wrong_type
from ._gsd import write_gsd
from ._molecule import Molecule
from ._optional import need
from ._warnings import warn

if TYPE_CHECKING:
    from ase import Atoms


class Reported:
    """Whatever can be written and drawn."""

    _report: _core.Report

    def _own_report(self) -> _core.Report:
        return self._report

    def write(self, path: PathLike, format: str | None = None, *, cells: int = 2) -> None:
        """Writes a file as etr-pack would, and replaces it atomically.

        Args:
            path: Ends in .json, .csv, .html, .svg, .obj, .cert, .dump, .gsd, .cif, .xyz, .res,
                .airss or .vasp.
            format: One of those, with no dot, in place of the path's own.
            cells: Along each axis of an OBJ block.
        """
        name = os.fsencode(_arguments.path("path", path))
        chosen = "" if format is None else word("format", format)
        report = self._own_report()
        if report.summary()["size"] == 0:
            raise ValueError("there is nothing to write: the list is empty")
        if (chosen or os.fsdecode(name).rpartition(".")[2]).lower() == "gsd":
            write_gsd(name, report)
        elif warning := report.write(name, chosen, whole("cells", cells, 1, 20)):
            warn(warning)

    def _picture(self, format: str, dimension: int) -> str | None:
        report = self._own_report()
        summary = report.summary()
        if summary["dimension"] != dimension or summary["size"] == 0:
            return None
        return report.text(format).decode(errors="replace")

    def _repr_svg_(self) -> str | None:
        return self._picture("svg", 2)

    def _repr_html_(self) -> str | None:
        # The frame keeps the report's styles and script apart from the notebook's.
        page = self._picture("html", 3)
        frame = '<iframe sandbox="allow-scripts allow-downloads" '
        frame += 'style="width:100%;height:720px;border:0" srcdoc='
        return page and f'{frame}"{html.escape(page)}"></iframe>'


class Packing(Reported):
    """A periodic packing.

    Attributes:
        group: The symbol of the group that was searched.
        group_number: Its number.
        density: The share of the plane or of space that is filled.
        lattice: The basis vectors, as rows.
        cell: Their lengths, and their angles in degrees.
        rotations: For each body in the cell. It may be a reflection.
        translations: A point p of the input lies at rotations[k] @ p + translations[k].
        shapes: Which input or conformer each body is.
        times_found: How many runs ended here.
        also_in: The other groups that gave it.
        rmsd15: From the nearest crystal that was given as `compare`.
        known_forms: Which of them it matches, if there were several.
        symmetry: The full group, which may be higher than the one that was searched.
        mirrored: Whether any body is the mirror image of a chiral shape.
        contacts: For each body in the cell, how many it touches. Empty unless it was polished.
        rattlers: The places of the bodies that touch nothing.
    """

    def __init__(self, report: _core.Report, rank: int) -> None:
        self._report, self._rank = report, rank
        self._take(report.packing(rank))

    def _take(self, fields: dict[str, Any]) -> None:
        self.group: str = fields["group"]
        self.group_number: int = fields["group_number"]
        self.density: float = fields["density"]
        self.lattice: Array = np.array(fields["lattice"])
        self.cell: Array = np.array(fields["cell"])
        self.rotations: Array = np.array(fields["rotations"])
        self.translations: Array = np.array(fields["translations"])
        self.shapes: Integers = np.array(fields["shapes"])
        self.times_found: int = fields["times_found"]
        self.also_in: list[str] = fields["also_in"]
        self.rmsd15: float | None = fields["rmsd15"]
        self.known_forms: list[str] = fields["known_forms"].split()
        self.symmetry: str = fields.get("symmetry", self.group)
        self.mirrored: bool | None = fields["mirrored"]
        orbit = len(self.shapes) // max(len(fields["contacts"]), 1)
        self.contacts: Integers = np.repeat(np.array(fields["contacts"], dtype=np.int64), orbit)
        self.rattlers: Integers = np.flatnonzero(self.contacts == 0)

    def _own_report(self) -> _core.Report:
        return self._report.only([self._rank])

    @property
    def bodies(self) -> list[list[tuple[Array, float]]]:
        """Each body of the cell is a union of parts: the hull of some points, grown by a radius.

        A curved part is given by points of its surface.
        """
        parts = {shape: self._report.parts(shape) for shape in set(self.shapes.tolist())}
        poses = zip(self.shapes.tolist(), self.rotations, self.translations, strict=True)
        return [
            [(np.array(points) @ rotation.T + shift, radius) for points, radius in parts[shape]]
            for shape, rotation, shift in poses
        ]

    def _contents(self) -> tuple[Array, list[Molecule]]:
        if not self._report.summary()["atoms"]:
            raise ValueError("this is a packing of shapes, which have no atoms; see its `bodies`")
        lattice, molecules = self._report.contents(self._rank)
        return np.array(lattice), [Molecule(**fields) for fields in molecules]

    @property
    def molecules(self) -> list[Molecule]:
        """Those of one cell, each whole."""
        return self._contents()[1]

    @property
    def numbers(self) -> Integers:
        """The atomic numbers in one cell."""
        return np.concatenate([own.numbers for own in self.molecules])

    @property
    def positions(self) -> Array:
        """Of the atoms of one cell, in angstrom."""
        return np.concatenate([own.positions for own in self.molecules])

    def to_ase(self) -> Atoms:
        """One cell, whose array "molecule" numbers the molecules. A monolayer is a slab."""
        lattice, molecules = self._contents()
        atoms: Atoms = need("ase", "to_ase").Atoms(cell=lattice, pbc=True, info=self._info())
        atoms.pbc[2] = len(self.lattice) == 3
        for own in molecules:
            atoms += own.to_ase()
        sizes = [len(own.numbers) for own in molecules]
        atoms.arrays["molecule"] = np.repeat(np.arange(len(sizes)), sizes)
        return atoms

    def _info(self) -> dict[str, object]:
        return {"group": self.group, "density": self.density}

    def _record(self) -> dict[str, object]:
        names = ("group", "symmetry", "density", "times_found", "rmsd15")
        record = {name: getattr(self, name) for name in names} | cell_record(self.cell)
        return record | {"known_forms": " ".join(self.known_forms)}

    def __getstate__(self) -> dict[str, object]:
        return {"json": self._own_report().text("json"), **self._unwritten()}

    def _unwritten(self) -> dict[str, object]:
        return {}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self._report, self._rank = _core.Report.parse(saved["json"]), 0
        self._take(self._report.packing(0) | saved)

    def __repr__(self) -> str:
        return f"<etr.Packing in {self.group}: density {self.density:.12f}>"


def cell_record(cell: Array) -> dict[str, float]:
    names = "a b gamma" if len(cell) == 3 else "a b c alpha beta gamma"
    return dict(zip(names.split(), cell.tolist(), strict=True))


def ranks_of(index: slice | ArrayLike, size: int) -> list[int]:
    """A result is in order of rank, as its files must be."""
    if isinstance(index, slice):
        if range(size)[index].step < 0:
            raise ValueError("a slice keeps the order of rank; reversed() goes backwards")
        return list(range(size)[index])
    given = np.asarray(index)
    if given.ndim != 1 or (given.size and given.dtype.kind not in "biu"):
        raise wrong_type("an index", "a whole number, a slice, a mask or a list of places", index)
    return sorted(set(np.arange(size)[given].tolist())) if given.size else []


class Torsion(NamedTuple):
    """A dihedral angle in the first copy of a body. Bodies and atoms are counted from 0."""

    body: int
    atoms: tuple[int, int, int, int]
    degrees: float


class Crystal(Packing):
    """A Packing of molecules at a minimum of the lattice energy.

    Attributes:
        energy: In kJ/mol for a formula unit, with any conformer's own.
        above_lowest: The same, from the lowest of its search.
        g_per_cm3: The density.
        z_prime: The formula units in the full group's asymmetric unit.
        formula_units: Those in the cell.
        saddle: How far the energy falls without the symmetry: 0 at a true minimum, and None if that
            was not tried.
        strain: The part of the energy that flexible molecules pay, or None if they were rigid.
        torsions: Those that could turn.
        name: Of the block of a CIF that it came from, or empty.
        standard_cell: The lengths and angles in the standard setting of the full group.
        handedness: "racemic" or "enantiopure", or "achiral" if the molecules are.
        former_rank: If it was ranked again, its place before that, from 1; and otherwise None.
        former_energy: What it had then. `energy` is then the new one.
        calculator_energy: If that is a weighted mean, the calculator's own; and otherwise None.
        converged: False if the calculator's relaxation was not.
    """

    def _take(self, fields: dict[str, Any]) -> None:
        super()._take(fields)
        self.energy: float = fields["energy"]
        self.above_lowest: float = fields["above_lowest"]
        self.g_per_cm3: float = fields["g_per_cm3"]
        self.z_prime: float = fields["z_prime"]
        self.formula_units: int = fields["formula_units"]
        self.saddle: float | None = fields["saddle"]
        self.strain: float | None = fields["strain"]
        self.torsions = [Torsion(*own) for own in fields["torsions"]]
        self.name: str = fields["name"]
        self.standard_cell: Array = np.array(fields["standard_cell"])
        self.handedness: str | None = fields.get("handedness")
        self.former_rank: int | None = fields.get("former_rank")
        self.former_energy: float | None = fields.get("former_energy")
        self.calculator_energy: float | None = fields.get("calculator_energy")
        self.converged: bool = fields.get("converged", True)

    def _record(self) -> dict[str, object]:
        figures = "energy above_lowest g_per_cm3 z_prime handedness strain saddle name"
        if self.former_rank is not None:
            figures += " former_rank former_energy calculator_energy converged"
        record = super()._record() | {name: getattr(self, name) for name in figures.split()}
        record |= {f"t{k}": own.degrees for k, own in enumerate(self.torsions, 1)}
        return record | cell_record(self.standard_cell)

    def _info(self) -> dict[str, object]:
        energy = "lattice_energy" if self.former_rank is None else "energy_kj_mol"
        return {"group": self.group, "symmetry": self.symmetry, energy: self.energy}

    def _unwritten(self) -> dict[str, object]:
        return {"above_lowest": self.above_lowest}

    def __repr__(self) -> str:
        figures = f"{self.energy:.2f} kJ/mol, {self.g_per_cm3:.3f} g/cm3"
        return f"<etr.Crystal in {self.group}: {figures}, symmetry {self.symmetry}>"


P = TypeVar("P", bound=Packing)
Places: TypeAlias = slice | Sequence[int] | NDArray[np.bool_] | NDArray[np.integer[Any]]


class Listing(Reported, Sequence[P]):
    _kind: type[P]

    def __init__(self, report: _core.Report) -> None:
        summary = report.summary()
        self._report = self._whole = report
        self._size: int = summary["size"]
        self.stop: str = summary["stop"]
        self.warnings: list[str] = summary["warnings"]
        self.runs: dict[str, int] = {group: runs for group, runs, _ in summary["searched"]}
        self.dropped: int = sum(dropped for _, _, dropped in summary["searched"])

    @property
    def best(self) -> P:
        """The first."""
        if not self._size:
            raise ValueError("there is no best: the list is empty")
        return self[0]

    @property
    def densities(self) -> Array:
        """The share of the plane or of space that each fills."""
        return np.array([own.density for own in self])

    def to_ase(self) -> list[Atoms]:
        """One cell of each."""
        return [own.to_ase() for own in self]

    def records(self) -> list[dict[str, object]]:
        """A dictionary of plain values for each, as pandas.DataFrame takes them."""
        return [{"rank": rank, **own._record()} for rank, own in enumerate(self, 1)]

    def __len__(self) -> int:
        return self._size

    @overload
    def __getitem__(self, index: int) -> P: ...
    @overload
    def __getitem__(self, index: Places) -> Self: ...
    def __getitem__(self, index: int | Places) -> P | Self:
        if isinstance(index, slice) or not isinstance(index, SupportsIndex) or np.ndim(index):
            part = type(self)(self._report.only(ranks_of(index, self._size)))
            part._whole = self._whole
            return part
        if not -self._size <= operator.index(index) < self._size:
            raise IndexError(f"the index is {index}, but the list has {self._size}")
        return self._kind(self._report, operator.index(index) % self._size)

    def __getstate__(self) -> dict[str, object]:
        if self._size:
            return {"json": self._report.text("json")}
        # A result file must hold a packing, so an empty slice saves the list that it came from.
        return {"json": self._whole.text("json"), "empty": True}

    def __setstate__(self, saved: dict[str, bytes]) -> None:
        report = _core.Report.parse(saved["json"])
        Listing.__init__(self, report.only([]) if saved.get("empty") else report)
        self._whole = report

    def __repr__(self) -> str:
        if not self._size:
            return f"<etr.{type(self).__name__}: none>"
        return self._report.text("table").decode(errors="replace").rstrip()


class Packings(Listing[Packing]):
    """A sequence of Packing, densest first. It prints as etr-pack's table.

    Attributes:
        stop: Why the search ended.
        warnings: What it had to say.
        runs: How many each group had.
    """

    _kind = Packing


class Crystals(Listing[Crystal]):
    """A sequence of Crystal, lowest first. It prints as etr-pack's table.

    Attributes:
        stop: Why the search ended.
        warnings: What it had to say.
        runs: How many relaxations each group had.
        dropped: How many of them collapsed, or reached no minimum.
    """

    _kind = Crystal

    @property
    def energies(self) -> Array:
        """In kJ/mol for a formula unit."""
        return np.array([own.energy for own in self])
