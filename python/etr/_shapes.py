"""Whatever stands for a shape or a molecule, as a name or as the text of a file."""

from __future__ import annotations

import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _rdkit
from ._arguments import Array, PathLike, finite, table, vector, wrong_type
from ._molecule import Conformers, Molecule, as_one, xyz_of, xyz_of_conformers
from ._optional import is_instance

if TYPE_CHECKING:
    from ase import Atoms
    from rdkit.Chem import Mol


class Balls:
    """A union of discs or balls: a row of centres for each, and one radius or one for each."""

    def __init__(self, centres: ArrayLike, radii: ArrayLike) -> None:
        self.centres = table("centres", centres, 2, 3)
        given = finite("radii", vector("radii", radii))
        if len(given) not in (1, len(self.centres)):
            raise ValueError(f"radii has {len(given)} numbers for {len(self.centres)} centres")
        self.radii: Array = np.broadcast_to(given, len(self.centres))


MoleculeLike: TypeAlias = Union[PathLike, Molecule, Conformers, "Atoms", "Mol"]
ShapeLike: TypeAlias = Union[MoleculeLike, Balls, ArrayLike]  # noqa: UP007


@dataclass
class Source:
    word: str  # a name or a path; or if there is a text, what messages call it
    text: str | None = None
    format: str = ""
    name: str = ""
    conformers: bool = False


def sources_of(name: str, given: object, conformers: int | None) -> list[Source]:
    """At most so many conformers come from RDKit."""
    if not is_list_of_shapes(given):
        return sources_of_one(name, given, conformers)
    if not (shapes := cast(Sequence[object], given)):
        raise ValueError(f"{name} is empty")
    return [
        source
        for k, own in enumerate(shapes)
        for source in sources_of_one(f"{name}[{k}]", own, conformers)
    ]


def is_list_of_shapes(given: object) -> bool:
    """And not of one shape's vertices."""
    if not isinstance(given, list | tuple):
        return False
    first = given[0] if given else None
    if isinstance(first, list | tuple | np.ndarray) and np.size(first, 0) > 0:
        first = first[0]
    return not isinstance(first, numbers.Number)


def sources_of_one(name: str, given: object, conformers: int | None) -> list[Source]:
    if isinstance(given, str | os.PathLike):
        word = _arguments.path(name, given)
        if not isinstance(given, str) or not is_smiles(word):
            # A path is never a built-in name or standard input.
            bare = not isinstance(given, str) and not os.path.splitext(word)[1]
            return [Source(os.path.join(".", word) if bare or word == "-" else word)]
        name, given = word, _rdkit.parse_smiles(word)
    if is_instance(given, "rdkit.Chem", "Mol"):
        components = _rdkit.components_of(name, cast("Mol", given), conformers)
        words = [f"{name} part {k + 1}" for k in range(len(components))]
        pairs = zip(words if len(words) > 1 else [name], components, strict=True)
        return [molecule_source(word, as_one(own)) for word, own in pairs]
    if is_instance(given, "ase", "Atoms"):
        return [atoms_source(name, cast("Atoms", given))]
    if isinstance(given, Molecule | Conformers):
        return [molecule_source(name, given)]
    if isinstance(given, Balls):
        return [table_source(name, np.column_stack([given.centres, given.radii]), "r")]
    if isinstance(given, list | tuple) or hasattr(given, "__array__"):
        return [table_source(name, table(name, given, 2, 3), "")]
    wanted = "a name, a path, a SMILES, vertices, or a molecule of etr, ASE or RDKit"
    raise wrong_type(name, wanted, given)


def is_smiles(word: str) -> bool:
    return not os.path.isfile(word) and _core.looks_like_smiles(os.fsencode(word))


def molecule_source(word: str, given: Molecule | Conformers) -> Source:
    if isinstance(given, Molecule):
        return Source(word, xyz_of(given), "xyz", given.name)
    return Source(word, xyz_of_conformers(given), "xyz", given[0].name, conformers=len(given) > 1)


def atoms_source(word: str, atoms: Atoms) -> Source:
    """The box goes along, so that a molecule is made whole, and a crystal is refused."""
    try:
        molecule = Molecule.from_ase(atoms)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{word}: {error}") from None
    lattice = " ".join(map(repr, atoms.cell.array.ravel().tolist()))
    flags = " ".join("T" if own else "F" for own in atoms.pbc)
    box = f'Lattice="{lattice}" pbc="{flags}"' if atoms.pbc.any() else ""
    return Source(word, xyz_of(molecule, box), "xyz", molecule.name)


def table_source(word: str, rows: Array, last_heading: str) -> Source:
    headings = "xyz"[: rows.shape[1] - len(last_heading)] + last_heading
    lines = [",".join(headings), *(",".join(map(repr, row)) for row in rows.tolist())]
    return Source(word, "\n".join(lines) + "\n", "csv", "balls" if last_heading else "vertices")
