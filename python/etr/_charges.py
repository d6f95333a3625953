"""Charges that are fitted to a molecule's own quantum potential."""

import numpy as np

from . import _core, _quantum
from ._arguments import real, whole, word
from ._molecule import Conformers, Molecule, as_one
from ._optional import need
from ._shapes import MoleculeLike
from ._tasks import read_molecule


def fit_charges(
    source: MoleculeLike,
    *,
    charge: int | None = None,
    conformers: bool | int | None = None,
    unpaired: int | None = None,
    xc: str = "b3lyp",
    basis: str = "def2-svp",
    polarisation: float | None = None,
) -> Molecule | Conformers:
    """Fits charges, on the atoms and on lone pairs and sigma holes, to a potential from PySCF.

    Give the result to predict, or `write` it for etr-pack. It takes seconds to minutes for each
    conformer. The geometry is not changed.

    Args:
        source: One molecule: a file, a SMILES, or one of etr, ASE or RDKit.
        charge: Its net charge, where the source does not say.
        conformers: As for predict. Each gets its own charges.
        unpaired: The number of unpaired electrons. By default as the source says, or else 0.
        xc: The functional.
        basis: The basis set.
        polarisation: Multiplies a neutral molecule's charges, for what its crystal would induce.
            The default is that of the built-in charges.
    """
    need("pyscf", "fit_charges")
    spin = None if unpaired is None else whole("unpaired", unpaired, 0, 99)
    level = word("xc", xc), word("basis", basis)
    if not (xc.strip() and basis.strip()):
        raise ValueError("xc and basis must not be empty")
    factor = _core.polarisation if polarisation is None else real("polarisation", polarisation)
    if not 0 < factor < 10:
        raise ValueError(f"polarisation is {factor}, but must be above 0 and below 10")
    given = read_molecule(source, charge=charge, conformers=conformers)
    geometries = [given] if isinstance(given, Molecule) else given
    return as_one([with_charges(own, spin, *level, factor) for own in geometries])


def with_charges(
    molecule: Molecule, spin: int | None, xc: str, basis: str, factor: float
) -> Molecule:
    unpaired = molecule.unpaired or 0 if spin is None else spin
    numbers, positions, charge = molecule.numbers, molecule.positions, net_charge(molecule)
    electrons = int(numbers.sum()) - charge
    if (electrons - unpaired) % 2 or electrons < unpaired:
        raise ValueError(
            f"{molecule.formula} with the charge {charge} has {electrons} electrons, which cannot "
            f"leave {unpaired} unpaired; give its `charge`, or `unpaired` for a radical"
        )
    sites = np.array(_core.built_in_charges(numbers.tolist(), positions.tolist(), charge))
    if len(sites) > 1:
        field = _quantum.solved_field(numbers, positions, charge, unpaired, xc, basis)
        points = _quantum.surface(numbers, positions, 1.0)
        values = _quantum.potential(field, points)
        sites[:, 3] = _quantum.fitted(sites[:, :3], sites[:, 3], points, values)
    if charge == 0:
        sites[:, 3] *= factor
    return Molecule(
        numbers,
        positions,
        charge=charge,
        partial_charges=sites[: len(numbers), 3],
        off_atom_charges=sites[len(numbers) :],
        masses=molecule.masses,
        energy=molecule.energy,
        name=molecule.name,
        bonds=molecule.bonds,
        bond_orders=molecule.bond_orders,
        unpaired=unpaired,
    )


def net_charge(molecule: Molecule) -> int:
    if molecule.charge is not None or molecule.partial_charges is None:
        return molecule.charge or 0
    return round(float(molecule.partial_charges.sum() + molecule.off_atom_charges[:, 3].sum()))
