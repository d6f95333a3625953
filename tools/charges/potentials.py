"""Works out the electrostatic potential round each training molecule, with RDKit and PySCF.

Usage: potentials.py FOLDER
It writes a file for each molecule, and skips those that are there or under way.
"""

import sys
from pathlib import Path

import numpy as np
from molecules import training_smiles
from pyscf import dft, gto
from pyscf.data.radii import BOHR, VDW
from rdkit import Chem
from rdkit.Chem import AllChem

SHELLS = (1.4, 1.7, 2.1)  # in van der Waals radii: where a neighbour's nuclei lie
IODINE = 53


def geometry(smiles: str) -> tuple[np.ndarray, np.ndarray, int]:
    """The atomic numbers, the positions of the lowest MMFF conformer, and the charge."""
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMultipleConfs(molecule, 6, randomSeed=1)
    energies = [energy for _, energy in AllChem.MMFFOptimizeMoleculeConfs(molecule, maxIters=2000)]
    positions = molecule.GetConformer(int(np.argmin(energies))).GetPositions()
    numbers = np.array([atom.GetAtomicNum() for atom in molecule.GetAtoms()])
    return numbers, positions, Chem.GetFormalCharge(molecule)


def surface(numbers: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Points on each shell, one for each two square angstrom."""
    points = []
    for shell in SHELLS:
        radii = shell * BOHR * VDW[numbers]
        for centre, radius in zip(positions, radii, strict=True):
            k = np.arange(int(2 * np.pi * radius**2))
            z, angle = 1 - (2 * k + 1) / len(k), np.pi * (1 + 5**0.5) * k
            ring = np.sqrt(1 - z * z)
            ball = centre + radius * np.stack([ring * np.cos(angle), ring * np.sin(angle), z], 1)
            distances = np.linalg.norm(ball[:, None] - positions, axis=2)
            points.append(ball[(distances > radii - 1e-6).all(axis=1)])
    return np.concatenate(points)


def potential(
    numbers: np.ndarray, positions: np.ndarray, charge: int, points: np.ndarray
) -> np.ndarray:
    """By PBE/6-31G*, with def2-SVP for iodine, in e per angstrom."""
    heavy = {"I": "def2-svp"} if IODINE in numbers else {}
    atoms = list(zip(numbers.tolist(), positions, strict=True))
    basis = {"default": "6-31g*", **heavy}
    molecule = gto.M(atom=atoms, basis=basis, ecp=heavy, charge=charge, verbose=0)
    field = dft.RKS(molecule, xc="pbe").density_fit("weigend")
    field.grids.level, field.conv_tol = 0, 1e-5
    field.kernel()
    if not field.converged:
        raise RuntimeError("the field did not converge")
    integrals = molecule.intor("int1e_grids", grids=points / BOHR, hermi=1)
    electrons = np.einsum("pij,ij->p", integrals, field.make_rdm1()) / BOHR
    distances = np.linalg.norm(points[:, None] - positions, axis=2)
    return (molecule.atom_charges() / distances).sum(axis=1) - electrons


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for index, smiles in enumerate(training_smiles()):
        path = Path(sys.argv[1]) / f"{index}.txt"
        if path.exists():
            continue
        path.touch()
        numbers, positions, charge = geometry(smiles)
        points = surface(numbers, positions)
        try:
            values = potential(numbers, positions, charge, points)
        except RuntimeError as error:
            print(f"{smiles} is left out: {error}", file=sys.stderr)
            continue
        lines = [f"{len(numbers)} {len(points)} {charge}"]
        lines += [f"{n} {x} {y} {z}" for n, (x, y, z) in zip(numbers, positions, strict=True)]
        lines += [f"{x} {y} {z} {v}" for (x, y, z), v in zip(points, values, strict=True)]
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
