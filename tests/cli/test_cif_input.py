"""CIF as a source of molecules, as a crystal to relax, and as one to compare with."""

import re
import subprocess
import sys
from pathlib import Path

import ase.io
import molecules
import numpy as np
import pytest
from conftest import REFERENCE, SAMPLES, load, needs_reference, run, search

UREA = SAMPLES / "urea.cif"


def edited(old, new):
    text = UREA.read_text()
    assert old in text
    Path("edited.cif").write_text(text.replace(old, new))
    return "edited.cif"


def test_a_molecule_on_a_symmetry_element_is_rebuilt_and_its_hydrogens_are_mended():
    done = run(UREA, "--as-given", "-o", "a.json")
    assert "neutron" in done.stderr
    (shape,), (crystal,) = load("a.json")["shapes"], load("a.json")["packings"]
    atoms = ase.Atoms(*zip(*((a["element"], a["position"]) for a in shape["atoms"]), strict=True))
    assert atoms.get_chemical_formula() == "CH4N2O"
    bonds = atoms.get_all_distances()[atoms.numbers == 1][:, atoms.numbers == 7].min(axis=1)
    assert bonds == pytest.approx([1.009] * 4)
    assert len(crystal["copies"]) == 2
    assert crystal["full_symmetry"]["z_prime"] < 1


def test_a_search_from_a_cif_finds_the_crystal_that_it_relaxes_to():
    given = search(UREA, "--as-given")["packings"][0]
    done = run(UREA, "--relax", "-g", "P21", "--runs", 300, "--compare", UREA, "-o", "a.json")
    rank = int(re.search(r"matched at rank (\d+)", done.stderr)[1])
    assert load("a.json")["packings"][rank - 1]["energy"] == pytest.approx(
        given["energy"], abs=0.02
    )
    assert "rmsd15" in done.stdout


def test_the_cell_and_setting_of_a_file_do_not_change_the_energy():
    options = ["--relax", "-g", "P21", "--runs", 100, "--keep", 1, "-o", "own.cif"]
    (given,) = search(molecules.write("naphthalene"), *options)["packings"]
    crystal = ase.io.read("own.cif").repeat((1, 1, 2))
    crystal.translate((0.3, 1.1, 2))
    ase.io.write("p1.cif", crystal)
    (whole,) = search("p1.cif", "--as-given")["packings"]
    assert whole["energy"] / 4 == pytest.approx(given["energy"], abs=0.02)
    cells = [own["full_symmetry"].pop("cell") for own in (whole, given)]
    assert cells[0] == pytest.approx(cells[1], abs=0.02)
    assert whole["full_symmetry"] == given["full_symmetry"]


def test_our_own_cif_reads_back_to_the_same_energies():
    options = ["--relax", "-g", "P21/c,C2,Pna21", "--runs", 30, "--keep", 2, "-o", "all.cif"]
    first = search(molecules.write("imidazole"), *options)["packings"]
    second = search("all.cif", "--as-given")["packings"]
    assert [p["energy"] for p in second] == pytest.approx([p["energy"] for p in first], abs=0.02)


def test_networks_and_other_molecules_are_refused_by_name():
    ase.io.write("diamond.cif", ase.build.bulk("C", cubic=True))
    assert "network" in run("diamond.cif", "--as-given", status=2).stderr
    assert "_cell_length_c" in run(edited("_cell_length_c", "_other"), status=2).stderr
    assert "no molecule" in run(molecules.write("C6H6"), "--compare", UREA, status=2).stderr


@needs_reference
def test_rmsd15_agrees_with_the_independent_matcher():
    result = search(UREA, "--relax", "-g", "P21", "--runs", 300, "--compare", UREA)
    command = [sys.executable, "-B", REFERENCE / "tools" / "match_crystal.py", "result.json", UREA]
    answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rank, rmsd = re.match(r"match at rank (\d+) of \d+, RMSD15 (\S+)", answer).groups()
    ours = np.array([packing.get("rmsd15", 9) for packing in result["packings"]])
    assert np.argmax(ours < 0.8) == int(rank) - 1
    assert ours[int(rank) - 1] == pytest.approx(float(rmsd), abs=0.011)
