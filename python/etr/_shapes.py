"""Whatever stands for a shape or a molecule, as the input of a request."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias, TypedDict, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _rdkit
from ._arguments import Array, PathLike, finite, table, vector, wrong_type
from ._molecule import Conformers, Molecule, as_one
from ._optional import is_instance

if TYPE_CHECKING:
    from ase import Atoms
    from rdkit.Chem import Mol

# The conformers from RDKit whose ring shapes a flexible search begins with.
FLEXIBLE_STARTS = 16


class Balls:
    """A union of discs or balls: a row of centres for each, and one radius or one for each."""

    def __init__(self, centres: ArrayLike, radii: ArrayLike) -> None:
        self.centres = table("centres", centres, 2, 3)
        self.radii = one_for_each(radii, len(self.centres), "centres")


class Parts:
    """A union of convex parts, which may overlap: each the hull of its rows, grown by a radius."""

    def __init__(self, parts: Iterable[ArrayLike], radii: ArrayLike = 0) -> None:
        if not isinstance(parts, Iterable):
            raise wrong_type("parts", "a list of arrays", parts)
        self.parts = [table(f"parts[{k}]", own, 2, 3) for k, own in enumerate(parts)]
        if len({own.shape[1] for own in self.parts}) != 1:
            raise ValueError("parts must hold one or more, all in the plane or all in space")
        self.radii = one_for_each(radii, len(self.parts), "parts")


def one_for_each(radii: ArrayLike, count: int, owners: str) -> Array:
    given = finite("radii", vector("radii", radii))
    if len(given) not in (1, count):
        raise ValueError(f"radii has {len(given)} numbers for {count} {owners}")
    return np.broadcast_to(given, count)


MoleculeLike: TypeAlias = Union[PathLike, Molecule, Conformers, "Atoms", "Mol"]
ShapeLike: TypeAlias = Union[MoleculeLike, Balls, Parts, ArrayLike]  # noqa: UP007


class Input(TypedDict, total=False):
    """A word, and unless that is a name or a path, one kind of content."""

    word: bytes
    name: bytes
    conformers: list[dict[str, object]]
    points: list[float]
    dimension: int
    radii: list[float]
    parts: list[int]
    report: _core.Report


def named(word: str) -> Input:
    return {"word": os.fsencode(word)}


def inputs_of(name: str, given: object, conformers: int | None) -> list[Input]:
    """At most so many conformers come from RDKit."""
    if not is_list_of_shapes(given):
        return inputs_of_one(name, given, conformers)
    if not (shapes := cast(Sequence[object], given)):
        raise ValueError(f"{name} is empty")
    return [
        source
        for k, own in enumerate(shapes)
        for source in inputs_of_one(f"{name}[{k}]", own, conformers)
    ]


def is_list_of_shapes(given: object) -> bool:
    """And not of one shape's vertices."""
    if not isinstance(given, list | tuple):
        return False
    first = given[0] if given else None
    if isinstance(first, list | tuple | np.ndarray) and np.size(first, 0) > 0:
        first = first[0]
    return not isinstance(first, numbers.Number)


def inputs_of_one(name: str, given: object, conformers: int | None) -> list[Input]:
    if isinstance(given, str | os.PathLike):
        word = _arguments.path(name, given)
        if not isinstance(given, str) or not is_smiles(word):
            # A path is never a built-in name or standard input.
            bare = not isinstance(given, str) and not os.path.splitext(word)[1]
            return [named(os.path.join(".", word) if bare or word == "-" else word)]
        name, given = word, _rdkit.parse_smiles(word)
    if is_instance(given, "rdkit.Chem", "Mol"):
        components = _rdkit.components_of(name, cast("Mol", given), conformers)
        words = [f"{name} part {k + 1}" for k in range(len(components))]
        pairs = zip(words if len(words) > 1 else [name], components, strict=True)
        return [molecule_input(word, as_one(own)) for word, own in pairs]
    if is_instance(given, "ase", "Atoms"):
        return [atoms_input(name, cast("Atoms", given))]
    if isinstance(given, Molecule | Conformers):
        return [molecule_input(name, given)]
    if isinstance(given, Balls):
        return [points_input(name, given.centres, given.radii)]
    if isinstance(given, Parts):
        union = points_input(name, np.concatenate(given.parts), given.radii)
        return [{**union, "parts": [len(own) for own in given.parts]}]
    if isinstance(given, list | tuple) or hasattr(given, "__array__"):
        return [points_input(name, table(name, given, 2, 3))]
    wanted = "a name, a path, a SMILES, vertices, or a molecule of etr, ASE or RDKit"
    raise wrong_type(name, wanted, given)


def is_smiles(word: str) -> bool:
    """A name or a CXSMILES suffix may follow it, but not what looks like the end of a path."""
    first, *rest = word.split(maxsplit=1) or [""]
    if os.path.isfile(word) or (rest and re.search(r"\.[A-Za-z]\w{1,5}$", rest[0])):
        return False
    return _core.looks_like_smiles(os.fsencode(first))


def fields_of(molecule: Molecule) -> dict[str, object]:
    arrays = [
        "numbers",
        "positions",
        "partial_charges",
        "off_atom_charges",
        "masses",
        "bond_orders",
    ]
    fields = {name: np.asarray(getattr(molecule, name)).tolist() for name in arrays}
    bonds = None if molecule.bonds is None else np.ravel(molecule.bonds).tolist()
    return {**fields, "bonds": bonds, "charge": molecule.charge, "unpaired": molecule.unpaired}


def molecule_input(word: str, given: Molecule | Conformers) -> Input:
    geometries = [given] if isinstance(given, Molecule) else given
    conformers = [fields_of(own) for own in geometries]
    # An energy counts only against those of other conformers.
    for fields, own in zip(conformers, geometries, strict=True):
        fields["energy"] = own.energy if len(geometries) > 1 else None
    return {**named(word), "name": os.fsencode(geometries[0].name), "conformers": conformers}


def atoms_input(word: str, atoms: Atoms) -> Input:
    """The box goes along, so that a molecule is made whole, and a crystal is refused."""
    try:
        given = molecule_input(word, Molecule.from_ase(atoms))
    except (TypeError, ValueError) as error:
        raise type(error)(f"{word}: {error}") from None
    if atoms.pbc.any() and atoms.cell.any():
        repeats = atoms.pbc.astype(float).tolist()
        given["conformers"][0].update(box=atoms.cell.array.tolist(), repeats=repeats)
    return given


def points_input(word: str, rows: Array, radii: Array | None = None) -> Input:
    given: Input = {**named(word), "points": rows.ravel().tolist(), "dimension": rows.shape[1]}
    if radii is not None:
        given["radii"] = radii.tolist()
    return given
