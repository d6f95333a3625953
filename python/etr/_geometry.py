"""Checks a geometry that RDKit made, and builds those that its force fields cannot."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ._arguments import Array

if TYPE_CHECKING:
    from rdkit.Chem import Bond, Mol

# Pyykkö and Atsumi's covalent radii, in angstrom, for single, double and triple bonds.
RADII = {
    1: (0.32,),
    5: (0.85, 0.78, 0.73),
    6: (0.75, 0.67, 0.60),
    7: (0.71, 0.60, 0.54),
    8: (0.63, 0.57, 0.53),
    9: (0.64,),
    14: (1.16, 1.07, 1.02),
    15: (1.11, 1.02, 0.94),
    16: (1.03, 0.94, 0.95),
    17: (0.99, 0.95),
    33: (1.21, 1.14),
    34: (1.16, 1.07),
    35: (1.14, 1.09),
    51: (1.40, 1.33),
    53: (1.33, 1.29),
}
# Bonds to one central atom, which are shorter or longer than the radii say.
MEASURED = {
    (6, 8, 2): 1.162,
    (6, 16, 2): 1.555,
    (53, 53, 2): 2.92,
    (14, 9, 6): 1.68,
    (15, 9, 6): 1.59,
    (16, 9, 6): 1.56,
    (33, 9, 6): 1.71,
    (51, 9, 6): 1.87,
}


def usual_length(bond: Bond) -> float | None:
    order = bond.GetBondTypeAsDouble()
    ends = [RADII.get(atom.GetAtomicNum()) for atom in (bond.GetBeginAtom(), bond.GetEndAtom())]
    if None in ends:
        return None
    return sum(float(np.interp(order, np.arange(1, len(own) + 1), own)) for own in ends if own)


def ideal(source: Mol) -> Array | None:
    """For a rod such as CO2, or an octahedron such as PF6-, with like ends."""
    centre = max(source.GetAtoms(), key=lambda atom: atom.GetDegree())
    ends = {atom.GetAtomicNum() for atom in centre.GetNeighbors()}
    count = centre.GetDegree()
    length = MEASURED.get((centre.GetAtomicNum(), min(ends), count))
    rod_is_bent = count == 2 and centre.GetAtomicNum() == 6 and centre.GetTotalValence() != 4
    if length is None or len(ends) > 1 or source.GetNumAtoms() != count + 1 or rod_is_bent:
        return None
    arms = [sign * axis for axis in np.eye(3) for sign in (length, -length)]
    return np.insert(np.array(arms[:count]), centre.GetIdx(), 0, axis=0)


def stretches(source: Mol, positions: Array) -> list[tuple[float, Bond]]:
    """Each bond's length over its usual one, where that is known."""
    return [
        (
            np.linalg.norm(positions[own.GetBeginAtomIdx()] - positions[own.GetEndAtomIdx()])
            / usual,
            own,
        )
        for own in source.GetBonds()
        if (usual := usual_length(own))
    ]


def flaw(source: Mol, positions: Array) -> str:
    """What is wrong with it, or nothing."""
    from rdkit import Chem

    for stretch, bond in stretches(source, positions):
        # Resonance and polarity shorten a single bond, but nothing lengthens a double one much.
        if not 0.8 < stretch < (1.2 if bond.GetBondTypeAsDouble() < 2 else 1.11):
            ends = f"{bond.GetBeginAtom().GetSymbol()}-{bond.GetEndAtom().GetSymbol()}"
            return f"a {ends} bond has {stretch:.2f} times its usual length"
    radii = np.array(
        [Chem.GetPeriodicTable().GetRcovalent(own.GetAtomicNum()) for own in source.GetAtoms()]
    )
    apart = np.linalg.norm(positions[:, None] - positions, axis=2)
    unbonded = Chem.GetAdjacencyMatrix(source) + np.eye(len(radii)) == 0
    if (close := apart[unbonded & (apart < 1.1 * (radii[:, None] + radii))]).size:
        return f"two atoms with no bond are {close.min():.2f} angstrom apart"
    return ""


def is_no_drawing(source: Mol, positions: Array) -> bool:
    """A drawing has bonds of one length, and flattens tetrahedra."""
    flat = all(atom.GetDegree() < 4 for atom in source.GetAtoms())
    true = all(0.87 < stretch < 1.08 for stretch, _ in stretches(source, positions))
    return flat and true and source.GetNumBonds() > 0 and not flaw(source, positions)
