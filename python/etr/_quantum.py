"""The electrostatic potential round a molecule, by density functional theory in PySCF."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from . import _core
from ._arguments import Array, Integers
from ._optional import need

if TYPE_CHECKING:
    from pyscf.scf.hf import SCF

SHELLS = (1.4, 1.7, 2.1)  # in van der Waals radii: where a neighbour's nuclei lie
BOHR = 0.52917721092


def surface(numbers: Integers, positions: Array, density: float) -> Array:
    """Points on each shell, so many to the square angstrom."""
    van_der_waals = BOHR * need("pyscf.data.radii", "fit_charges").VDW[numbers]
    points = []
    for shell in SHELLS:
        radii = shell * van_der_waals
        for centre, radius in zip(positions, radii, strict=True):
            k = np.arange(int(4 * np.pi * radius**2 * density))
            z, angle = 1 - (2 * k + 1) / len(k), np.pi * (1 + 5**0.5) * k
            ring = np.sqrt(1 - z * z)
            ball = centre + radius * np.stack([ring * np.cos(angle), ring * np.sin(angle), z], 1)
            points.append(ball[(distances(ball, positions) > radii - 1e-6).all(axis=1)])
    return np.concatenate(points)


def distances(points: Array, sites: Array) -> Array:
    """A row for each point."""
    return np.asarray(np.linalg.norm(points[:, None] - sites, axis=2))


def has_core_potential(basis: str, number: int) -> bool:
    gto = need("pyscf.gto", "fit_charges")
    with warnings.catch_warnings():
        # PySCF suggests another package for any basis that has no potentials.
        warnings.simplefilter("ignore")
        try:
            return bool(gto.basis.load_ecp(basis, _core.symbol(number)))
        except (RuntimeError, KeyError, ValueError, OSError, TypeError):
            return False


def solved_field(
    numbers: Integers, positions: Array, charge: int, unpaired: int, xc: str, basis: str
) -> SCF:
    pyscf, dft = need("pyscf", "fit_charges"), need("pyscf.dft", "fit_charges")
    try:
        dft.libxc.parse_xc(xc)
    except (KeyError, ValueError) as error:
        raise ValueError(f"xc is {xc!r}, which PySCF does not know") from error
    cores = {z: basis for z in set(numbers.tolist()) if has_core_potential(basis, z)}
    atoms = list(zip(numbers.tolist(), positions, strict=True))
    try:
        molecule = pyscf.M(
            atom=atoms, basis=basis, ecp=cores, charge=charge, spin=unpaired, verbose=0
        )
    except (pyscf.lib.exceptions.BasisNotFoundError, KeyError) as error:
        raise ValueError(f"basis is {basis!r}, which PySCF lacks for these elements") from error
    field = dft.KS(molecule, xc=xc).density_fit()
    field.grids.level, field.conv_tol, field.chkfile = 2, 1e-7, None
    field.kernel()
    if not field.converged:
        field = field.newton().run(field.make_rdm1())
    if not field.converged:
        raise RuntimeError(f"PySCF's field did not converge with {xc}/{basis}")
    return field


def potential(field: SCF, points: Array) -> Array:
    """In e per angstrom."""
    molecule, density = field.mol, np.asarray(field.make_rdm1())
    if density.ndim == 3:
        density = density.sum(axis=0)
    # The integrals of a block take about 100 MB.
    block = max(1, 12_000_000 // density.size)
    electrons = []
    for first in range(0, len(points), block):
        grids = points[first : first + block] / BOHR
        integrals = molecule.intor("int1e_grids", grids=grids, hermi=1)
        electrons.append(np.einsum("pij,ij->p", integrals, density) / BOHR)
    nuclei = molecule.atom_charges() / distances(points, BOHR * molecule.atom_coords())
    return np.asarray(nuclei.sum(axis=1) - np.concatenate(electrons))


def fitted(sites: Array, prior: Array, points: Array, values: Array) -> Array:
    """The charges whose potential is nearest to the values, with the same sum as the prior.

    The potential says little about a buried atom, so each is also drawn weakly to its prior.
    """
    restraint = 2e-3**2
    effects = 1 / distances(points, sites)
    count = len(sites)
    system = np.ones((count + 1, count + 1))
    system[:count, :count] = effects.T @ effects / len(points) + restraint * np.eye(count)
    system[count, count] = 0
    pull = np.append(effects.T @ (values - effects @ prior) / len(points), 0)
    return np.asarray(prior + np.linalg.solve(system, pull)[:count])
