"""What the C++ side asks of other packages. Each is imported when it is first needed."""

from __future__ import annotations

import os
import threading
import warnings
import zlib
from typing import TYPE_CHECKING, Any

from . import _shapes

if TYPE_CHECKING:
    import gemmi

QUIET = threading.Lock()  # all threads share the filters of warnings


def triplets_of(operations: gemmi.GroupOps) -> list[str]:
    """In the order of gemmi's C++, so that the same molecule of the cell comes first."""
    return [own.triplet() for own in sorted(operations, key=lambda own: (own.rot, own.tran))]


def operations_by_hall(symbol: str) -> list[str]:
    import gemmi

    try:
        return triplets_of(gemmi.symops_from_hall(symbol))
    except (ValueError, RuntimeError):
        return []


def operations_by_name(symbol: str, alpha: float, gamma: float) -> list[str]:
    import gemmi

    group = gemmi.find_spacegroup_by_name(symbol, alpha, gamma)
    return [] if group is None else triplets_of(group.operations())


def inputs_of_smiles(
    word: bytes, with_energy: bool, flexible: bool
) -> tuple[list[_shapes.Input], list[str]]:
    """For the command: the molecules, if the word is a SMILES, and the warnings."""
    smiles = os.fsdecode(word)
    if not _shapes.is_smiles(smiles):
        return [], []
    most = _shapes.FLEXIBLE_STARTS if flexible else None if with_energy else 1
    with QUIET, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        inputs = _shapes.inputs_of(smiles, smiles, most)
    return inputs, [str(own.message) for own in caught]


def gunzip(packed: bytes, limit: int) -> bytes:
    """No more than the limit. A file may hold several members, one after another."""
    unpacked = bytearray()
    while packed.startswith(b"\x1f\x8b") and len(unpacked) < limit:
        member = zlib.decompressobj(16 + zlib.MAX_WBITS)
        try:
            unpacked += member.decompress(packed, limit - len(unpacked))
        except zlib.error:
            raise ValueError("the gzip data is damaged") from None
        if not member.eof and len(unpacked) < limit:
            raise ValueError("the gzip data is cut short")
        packed = member.unused_data
    return bytes(unpacked)


def symmetry_dataset(cell: Any, tolerance: float) -> Any:  # noqa: ANN401 (spglib's own types)
    """None if spglib finds none."""
    import spglib

    try:
        # It warns of its own future at every call, and a warning may be set to raise.
        with QUIET, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            return spglib.get_symmetry_dataset(cell, tolerance)
    except getattr(spglib, "SpglibError", ()):
        return None


def standard_cell(
    lattice: list[list[float]], positions: list[list[float]], elements: list[int], tolerance: float
) -> tuple[int, int, list[list[float]]]:
    """The space group, and its standard cell's atoms and lattice. Basis vectors are columns."""
    rows = [list(row) for row in zip(*lattice, strict=True)]
    found = symmetry_dataset((rows, positions, elements), tolerance)
    if found is None:
        return 0, 0, lattice
    return found.number, len(found.std_types), found.std_lattice.T.tolist()
