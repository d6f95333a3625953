"""Works out the electrostatic potential round each training molecule, with etr, RDKit and PySCF.

Usage: potentials.py FOLDER
It writes a file for each molecule, and skips those that are there or under way.
"""

import sys
from pathlib import Path

import numpy as np
from etr import _quantum
from molecules import training_smiles
from pyscf import dft, gto
from rdkit import Chem
from rdkit.Chem import AllChem

IODINE = 53


def geometry(smiles: str) -> tuple[np.ndarray, np.ndarray, int]:
    """The atomic numbers, the positions of the lowest MMFF conformer, and the charge."""
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMultipleConfs(molecule, 6, randomSeed=1)
    energies = [energy for _, energy in AllChem.MMFFOptimizeMoleculeConfs(molecule, maxIters=2000)]
    positions = molecule.GetConformer(int(np.argmin(energies))).GetPositions()
    numbers = np.array([atom.GetAtomicNum() for atom in molecule.GetAtoms()])
    return numbers, positions, Chem.GetFormalCharge(molecule)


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
    return np.asarray(_quantum.potential(field, points))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for index, smiles in enumerate(training_smiles()):
        path = Path(sys.argv[1]) / f"{index}.txt"
        if path.exists():
            continue
        path.touch()
        numbers, positions, charge = geometry(smiles)
        points = _quantum.surface(numbers, positions, density=0.5)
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
