"""Files as other programs write them."""

import csv
import re
import shlex
import subprocess
from collections import Counter
from pathlib import Path

import ase.io
import molecules
import numpy as np
import pytest
import trimesh
from conftest import REFERENCE, SAMPLES, load, needs_reference, run, search

QUICK = ["--group", "1", "--runs", "1", "--quiet"]


def read(name, *options):
    """The atoms as etr-pack took them, and its warnings."""
    done = run(name, *QUICK, *options, "-o", "result.json")
    atoms = [atom for shape in load("result.json")["shapes"] for atom in shape["atoms"]]
    return ase.Atoms([a["element"] for a in atoms], [a["position"] for a in atoms]), done.stderr


def handedness(atoms):
    return np.linalg.det(atoms.positions[1:4] - atoms.positions[0])


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *((kind, f"a.{kind}") for kind in ("gjf", "gro", "txyz", "mol2", "pdb", "sdf")),
        ("gzmat", "a.com"),
        ("orcainp", "a.inp"),
    ],
)
def test_what_open_babel_writes_is_read(written, name):
    subprocess.run(["obabel", SAMPLES / "ligand.mol", f"-o{written}", "-O", name], check=True)
    (ours, warnings), theirs = read(name), ase.io.read(SAMPLES / "ligand.mol")
    assert warnings == ""
    assert list(ours.symbols) == list(theirs.symbols)
    assert ours.get_all_distances() == pytest.approx(theirs.get_all_distances(), abs=0.03)
    assert handedness(ours) == pytest.approx(handedness(theirs), abs=0.1)


@pytest.mark.parametrize(
    ("written", "name"), [("gaussian-in", "a.gjf"), ("gromacs", "a.gro"), ("extxyz", "a.xyz")]
)
def test_what_ase_writes_is_read(written, name):
    theirs = molecules.hydantoin()
    theirs.cell, theirs.pbc = [[15, 0, 0], [3, 14, 0], [2, 1, 16]], True
    expected = theirs.get_all_distances()
    theirs.wrap()
    ase.io.write(name, theirs, format=written)
    ours, warnings = read(name)
    assert "made whole" in warnings
    assert ours.get_all_distances() == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("encoding", ["ascii", "binary"])
def test_what_trimesh_writes_is_read(encoding):
    mesh = trimesh.creation.icosphere(1)
    mesh.export("a.ply", encoding=encoding, vertex_normal=True)
    assert search("a.ply", *QUICK)["shapes"][0]["volume"] == pytest.approx(mesh.volume, rel=1e-6)


@pytest.mark.parametrize("word", ["CC(Cl)C(=O)NCCSc1cc(Br)ncc1O", "a b.cml", "a.smi"])
def test_the_obabel_command_that_is_named_works(word):
    for name in ("a b.cml", "a.smi"):
        subprocess.run(["obabel", SAMPLES / "ligand.mol", "-O", name], check=True)
    command = re.search("obabel .*", run(word, status=2).stderr)[0]
    subprocess.run(shlex.split(command), check=True)
    atoms, warnings = read("molecule.sdf")
    assert (atoms.get_chemical_formula(), warnings) == ("C10H12BrClN2O2S", "")


def test_a_circle_is_a_disc_and_a_rounded_segment_is_scaled_first():
    assert search("circle", *QUICK)["packings"] == search("disc", *QUICK)["packings"]
    Path("a.csv").write_text("0,0\n1,0\n")
    shape = search("a.csv", "--round", 1, "--scale", 4, *QUICK)["shapes"][0]
    assert shape["volume"] == pytest.approx(8 + np.pi)


def test_a_table_or_hull_past_its_limit_is_refused():
    Path("a.csv").write_text("0.5,0.25,1\n" * 2_000_001)
    assert "line 2000001: there are more than the limit" in run("a.csv", status=2).stderr
    points = np.random.default_rng(1).normal(size=(40_000, 3))
    np.savetxt("a.csv", points / np.linalg.norm(points, axis=1)[:, None])
    assert "limit of 10000" in run("a.csv", status=2).stderr


def formula_counts(formula):
    return Counter(ase.Atoms(formula).symbols)


@needs_reference
def test_each_reference_file_with_a_formula_gives_it():
    checked = 0
    for folder, column in (("troubles", "right"), ("inputs", "formula")):
        with open(REFERENCE / "data" / folder / "manifest.csv", encoding="utf-8") as file:
            for row in csv.DictReader(file):
                formula = re.match(r"([A-Z][a-z]?\d*)+\b", row[column])
                if formula and not row.get("expected", "").startswith("refuse"):
                    atoms, _ = read(REFERENCE / "data" / folder / row["file"])
                    assert Counter(atoms.symbols) == formula_counts(formula[0]), row["file"]
                    checked += 1
    assert checked > 25


def test_a_checkpoint_from_before_bariums_radius_was_corrected_goes_on():
    Path("sweep.state").write_bytes((SAMPLES / "barium-v1.state").read_bytes())
    Path("a.xyz").write_text("2\n\nBa 0 0 0\nO 0 0 1.94\n")
    sweep = ["a.xyz", "--group", "P-1", "--runs", 8]
    for _ in range(2):
        result = search(*sweep, "--checkpoint", "sweep.state")
        assert result["shapes"][0]["parts"][0]["radius"] == 2.49
    assert search(*sweep)["shapes"][0]["parts"][0]["radius"] == 2.68


@pytest.mark.parametrize(("multiplicity", "warned"), [(1, True), (2, False)])
def test_a_stated_radical_does_not_lack_hydrogens(multiplicity, warned):
    atoms = "O 0 0 0\nC 1.37 0 0\nH 1.8 1 0\nH 1.8 -0.5 0.87\nH 1.8 -0.5 -0.87\n"
    Path("a.gjf").write_text(f"# hf\n\nmethoxy\n\n0 {multiplicity}\n{atoms}\n")
    assert ("hydrogens seem" in run("a.gjf", "-g", "P1", "--runs", 1).stderr) == warned
