"""Molecules with ideal geometries, and the distances between them in a crystal."""

import ase.io
import numpy as np
from ase.build import molecule
from ase.neighborlist import neighbor_list
from rdkit import Chem
from rdkit.Chem import AllChem


def flat(symbols, points):
    return ase.Atoms(symbols, [(z.real, z.imag, 0) for z in map(complex, points)])


def towards(degrees):
    return np.exp(1j * np.radians(degrees))


def urea():
    nitrogen = 1.34 * towards(-31.5)
    half = [nitrogen, nitrogen + 1.01 * towards(29.5), nitrogen + 1.01 * towards(-91)]
    return flat("CONHHNHH", [0, 1.26j, *half, *(-np.conj(half))])


def imidazole():
    ring = towards(72 * np.arange(5))
    return flat("NCNCCH4", [*(1.155 * ring), 2.165, *(2.235 * ring[[1, 3, 4]])])


def hydantoin():
    ring = towards(72 * np.arange(5))
    atoms = flat(
        "NCNCCO2H4",
        [*(1.2 * ring), *(2.42 * ring[[1, 3]]), 2.21, 2.21 * ring[2], *[1.83 * ring[4]] * 2],
    )
    atoms.positions[-2:, 2] = 0.89, -0.89
    return atoms


def naphthalene():
    corners = towards(np.array([90, 30, -30, -90]))
    half = np.array([*(1.212 + 1.4 * corners), *(1.212 + 2.483 * corners)])
    return flat("C2C4H4C4H4", [0.7j, -0.7j, *half, *(-half)])


def write(name):
    """Writes one of those, or one that ASE has. Returns the file's name."""
    own = {make.__name__: make for make in (urea, imidazole, hydantoin, naphthalene)}
    ase.io.write(f"{name}.xyz", own[name]() if name in own else molecule(name), format="xyz")
    return f"{name}.xyz"


def closest(crystal, size, first, second):
    """Between atoms of those elements in different molecules, each of `size` atoms."""
    i, j, distances, shifts = neighbor_list("ijdS", crystal, 4)
    apart = (i // size != j // size) | shifts.any(axis=1)
    symbols = np.array(crystal.get_chemical_symbols())
    return distances[apart & (symbols[i] == first) & np.isin(symbols[j], list(second))].min()


def embedded(smiles, flat_rings=True):
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(molecule, randomSeed=7, useBasicKnowledge=flat_rings)
    AllChem.MMFFOptimizeMolecule(molecule, mmffVariant="MMFF94s", maxIters=2000)
    numbers = [atom.GetAtomicNum() for atom in molecule.GetAtoms()]
    return ase.Atoms(numbers, molecule.GetConformer().GetPositions())


def write_smiles(smiles, name="molecule.xyz"):
    ase.io.write(name, embedded(smiles), format="xyz")
    return name


def in_a_row(smiles):
    """A loose crystal in P1, with the molecules of a SMILES one after another."""
    crystal = ase.Atoms(pbc=True)
    start = 0
    for piece in map(embedded, smiles.split(".")):
        piece.positions -= piece.positions.mean(axis=0)
        piece.positions[:, 0] += start - piece.positions[:, 0].min()
        start = piece.positions[:, 0].max() + 2.8
        crystal += piece
    crystal.cell = np.ptp(crystal.positions, axis=0) + 2.8
    return crystal
