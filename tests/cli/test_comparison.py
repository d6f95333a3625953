"""RMSD15, against clusters whose molecules are paired by construction."""

import itertools

import ase.io
import molecules
import numpy as np
import pytest
from conftest import run, search
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation


def cell_of(result):
    """The first crystal's lattice and elements, and the atoms of each of its molecules."""
    atoms, packing = result["shapes"][0]["atoms"], result["packings"][0]
    points = np.array([atom["position"] for atom in atoms])
    copies = [points @ np.transpose(c["rotation"]) + c["translation"] for c in packing["copies"]]
    return np.array(packing["lattice"]), np.array([a["element"] for a in atoms]), np.array(copies)


def write_cell(name, lattice, elements, copies):
    symbols = np.tile(elements, len(copies))
    ase.io.write(name, ase.Atoms(symbols, copies.reshape(-1, 3), cell=lattice, pbc=True))


def block_of(lattice, copies):
    """The molecules of many cells, those of the middle one first."""
    cells = sorted(itertools.product(range(-3, 4), repeat=3), key=np.linalg.norm)
    return np.concatenate([copies + cell @ lattice for cell in cells])


def kabsch_rmsd(a, b):
    a, b = (own.reshape(-1, 3) - own.mean(axis=(0, 1)) for own in (a, b))
    overlap = np.linalg.svd(a.T @ b, compute_uv=False).sum()
    return np.sqrt(((a**2).sum() + (b**2).sum() - 2 * overlap) / len(a))


@pytest.mark.parametrize("stretch", [(1.02, 1.02, 1.02), (1.06, 0.97, 1)])
def test_rmsd15_of_a_strained_crystal(stretch):
    result = search(molecules.write("hydantoin"), "--relax", "-g", "P21", "--runs", 50, "--keep", 1)
    lattice, elements, copies = cell_of(result)
    strained = lattice * stretch
    moved = copies + copies.mean(axis=1, keepdims=True) * (np.array(stretch) - 1)
    write_cell("known.cif", strained, elements, moved)
    known = block_of(strained, moved[:, elements != "H"])
    nearest = np.argsort([cdist(known[0], own).min() for own in known])[:15]
    expected = kabsch_rmsd(known[nearest], block_of(lattice, copies[:, elements != "H"])[nearest])
    assert expected > 0.1
    done = run("result.json", "--compare", "known.cif")
    assert f"matched at rank 1, with an RMSD15 of {expected:.2f}" in done.stderr


def test_a_few_turned_molecules_are_no_match():
    result = search(molecules.write("hydantoin"), "--relax", "-g", "P21", "--runs", 50, "--keep", 1)
    lattice, elements, copies = cell_of(result)
    copies = np.concatenate([copies + k * lattice[0] for k in range(4)])
    ring = copies[0][elements != "H"]
    normal = np.linalg.svd(ring - ring.mean(axis=0))[2][2]
    turn = Rotation.from_rotvec(0.7 * normal)
    copies[0] = turn.apply(copies[0] - ring.mean(axis=0)) + ring.mean(axis=0)
    # With no hydrogens, the turned molecule does not run into its neighbours.
    heavy = elements != "H"
    write_cell("known.cif", lattice * [[4], [1], [1]], elements[heavy], copies[:, heavy])
    assert "no crystal of the list matches" in run("result.json", "--compare", "known.cif").stderr


def test_a_branched_molecule_matches_itself_in_any_order_of_its_atoms():
    branch = "c1cc(C(C)(C)C)cc(C(C)(C)C)c1"
    crystal = molecules.in_a_row(f"C({branch})({branch}){branch}")
    ase.io.write("one.cif", crystal)
    run("one.cif", "--as-given", "-o", "relaxed.json", "-o", "relaxed.cif")
    crystal = ase.io.read("relaxed.cif")
    ase.io.write("other.cif", crystal[np.random.default_rng(1).permutation(len(crystal))])
    assert search("relaxed.json", "--compare", "other.cif")["packings"][0]["rmsd15"] < 1e-3
