"""Flexible molecules, with GFN2-xTB."""

import csv
import os
import shutil
from pathlib import Path

import ase.io
import numpy as np
import pytest
from conftest import MOLECULE, SAMPLES, assert_alike, load, run, search
from molecules import write_smiles

QUICK = ("--flexible", "--group", "P21/c", "--runs", 60, "--keep", 4)


def torsions_in(result):
    return [tuple(own["atoms"][1:3]) for own in result["packings"][0].get("torsions", [])]


def test_every_output_has_each_crystal_in_its_own_conformation():
    names = ["a.csv", "a.cif", "a.xyz", "a.res", "a.html", "a.obj"]
    result = search(MOLECULE, *QUICK, *(word for name in names for word in ("-o", name)))
    with open("a.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    crystals = ase.io.read("a.xyz", ":")
    assert len(rows) == len(crystals) == len(ase.io.read("a.cif", ":")) == 4
    for row, packing, atoms in zip(rows, result["packings"], crystals, strict=True):
        (torsion,) = packing["torsions"]
        assert float(row["t1"]) == torsion["degrees"]
        assert float(row["strain"]) == packing["strain"] > -0.5
        measured = atoms.get_dihedral(*torsion["atoms"], mic=True)
        assert np.cos(np.radians(measured - torsion["degrees"])) == pytest.approx(1)
    assert len({round(abs(float(row["t1"]))) for row in rows}) > 1
    assert "the torsions, in degrees, are t1 " in Path("a.html").read_text(encoding="utf-8")
    run("result.json", "-o", "again.json")
    assert_alike(load("again.json")["packings"], result["packings"])


def test_a_crystal_from_a_cif_stands_on_the_scale_of_the_search():
    found = search(write_smiles("OCCCl"), *QUICK, "-o", "found.cif")["packings"]
    relaxed = search("found.cif", "--as-given", "--flexible")["packings"]
    assert relaxed[0]["energy"] == pytest.approx(found[0]["energy"], abs=0.5)
    assert relaxed[0]["strain"] == pytest.approx(found[0]["strain"], abs=0.5)
    assert "--flexible relaxes it too" in run("found.cif", "--as-given").stderr


def test_a_rigid_search_of_a_molecule_with_torsions_names_the_option():
    quick = ("--relax", "-g", "P1", "--runs", 4)
    assert "1 rotatable bond, but stays rigid; --flexible" in run(MOLECULE, *quick).stderr
    assert "--flexible" not in run(write_smiles("c1ccccc1"), *quick).stderr


@pytest.mark.parametrize(
    ("smiles", "options", "bonds"),
    [
        ("CC(=O)O", [], [(1, 3)]),
        ("CC(=O)O", ["--free", "1-2"], [(0, 1), (1, 3)]),
        ("CC(=O)O", ["--fix", "1:4-2"], []),
        ("C/C=C/CN", [], [(2, 3), (3, 4)]),
        ("FCC#CCF", [], [(1, 4)]),
    ],
)
def test_which_bonds_turn(smiles, options, bonds):
    result = search(write_smiles(smiles), "--flexible", "-g", "P1", "--runs", 4, *options)
    assert torsions_in(result) == bonds


def test_stereocentres_and_double_bonds_stay():
    given = ase.io.read(write_smiles(r"C/C=C\[C@H](F)O"))
    run("molecule.xyz", "--flexible", "-g", "P212121", "--runs", 200, "-o", "found.xyz")
    for atoms in ase.io.read("found.xyz", ":"):
        assert np.cos(np.radians(atoms.get_dihedral(0, 1, 2, 3, mic=True))) > 0.9
        hand = atoms.get_dihedral(2, 3, 4, 5, mic=True)
        assert hand == pytest.approx(given.get_dihedral(2, 3, 4, 5), abs=15)


def test_a_ring_is_found_in_both_chairs():
    result = search(write_smiles("ClC1CCCCC1"), "--flexible", "-g", "P21/c", "--runs", 300)
    angles = set()
    for shape in result["shapes"]:
        atoms = ase.Atoms("ClC3", [own["position"] for own in shape["atoms"][:4]])
        angles.add(round(abs(atoms.get_dihedral(0, 1, 2, 3) - 180) / 60))
    assert angles >= {0, 2}


def test_a_zwitterion_keeps_its_proton_and_a_salt_is_split():
    result = search(write_smiles("[NH3+]CC(=O)[O-]"), *QUICK)
    at = np.array([own["position"] for own in result["shapes"][0]["atoms"]])
    assert sum(np.linalg.norm(at - at[0], axis=1) < 1.1) == 4
    anion, cation = write_smiles("OCC(=O)[O-]", "anion.xyz"), write_smiles("[Na+]", "cation.xyz")
    salt = search(anion, cation, "--charge", "-1,1", *QUICK)
    assert [own["name"] for own in salt["shapes"][:4]] == ["anion", "cation"] * 2
    assert salt["packings"][0]["energy"] < -500


def test_saved_conformers_are_used_again_only_where_they_fit():
    first = search(MOLECULE, *QUICK, "--conformer-file", "saved")
    written = os.stat("saved").st_mtime_ns
    assert search(MOLECULE, *QUICK, "--conformer-file", "saved", "--threads", 1) == first
    assert os.stat("saved").st_mtime_ns == written
    size = os.path.getsize("saved")
    other = search(write_smiles("OCF"), *QUICK, "--conformer-file", "saved")
    assert other["shapes"][0]["atoms"][2]["element"] == "F"
    assert os.path.getsize("saved") > size
    Path("notes").write_text("mine")
    assert (
        "not a file of etr's" in run(MOLECULE, *QUICK, "--conformer-file", "notes", status=2).stderr
    )
    assert Path("notes").read_text() == "mine"


def test_the_samples_of_version_3_go_on():
    for name in ("flexible-v3.state", "flexible-v3.state.conformers"):
        shutil.copy(SAMPLES / name, name)
    result = search(MOLECULE, *QUICK, "--checkpoint", "flexible-v3.state")
    saved = load(SAMPLES / "flexible-v2.json")
    assert result["packings"][0]["energy"] == pytest.approx(
        saved["packings"][0]["energy"], abs=0.02
    )
    assert torsions_in(search(SAMPLES / "flexible-v2.json")) == torsions_in(saved) != []


@pytest.mark.skipif(not os.environ.get("ETR_MPIEXEC"), reason="built without MPI")
def test_ranks_find_what_one_process_does():
    launcher = [os.environ["ETR_MPIEXEC"], "--allow-run-as-root", "--oversubscribe", "-n", "2"]
    options = (MOLECULE, *QUICK, "--count", 2, "--threads", 1)
    assert search(*options, launcher=launcher) == search(*options)


@pytest.mark.parametrize(
    ("smiles", "options", "words"),
    [
        ("C" * 20, ["--flexible"], "17 rotatable bonds, over the limit of 16"),
        ("CC=CC", ["--flexible", "--free", "2-3"], "double bond"),
        ("C1CCC1", ["--flexible", "--free", "2-3"], "in a ring"),
        ("CCO", ["--flexible", "--fix", "1-3"], "are not bonded"),
        ("CCO", ["--flexible", "--fix", "2:1-2"], "past the last"),
        ("CCO", ["--flexible", "--fix", "1"], "needs two atoms"),
        ("CCO", ["--flexible", "--conformer-window", "0"], "must be positive"),
        ("CCO", ["--relax", "--fix", "1-2"], "need --flexible"),
    ],
)
def test_refusals(smiles, options, words):
    assert words in run(write_smiles(smiles), *options, status=2).stderr
