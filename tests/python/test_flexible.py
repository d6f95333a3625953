"""Flexible molecules, with tblite and with calculators of ASE."""

import json
import pickle
import sys
from pathlib import Path

import etr
import numpy as np
import pytest
from conftest import PROGRAM, SAMPLES, python, run
from tblite.ase import TBLite

QUICK = {"groups": "P21/c", "runs": 60, "keep": 4, "flexible": True}
COMMAND = [sys.executable, "-B", "-c", "from etr._command import main; main()"]


@pytest.fixture(scope="module")
def chloroethanol():
    return etr.predict("OCCCl", **QUICK)


def test_a_crystal_has_its_strain_and_torsions(chloroethanol):
    for crystal in [*chloroethanol, pickle.loads(pickle.dumps(chloroethanol.best))]:
        assert [own.atoms[1:3] for own in crystal.torsions] == [(0, 1), (1, 2)]
        measured = crystal.to_ase().get_dihedral(*crystal.torsions[1].atoms, mic=True)
        assert np.cos(np.radians(measured - crystal.torsions[1].degrees)) == pytest.approx(1)
        assert -0.5 < crystal.strain < 25
    relaxed = etr.relax(chloroethanol.best, flexible=True).best
    assert relaxed.energy == pytest.approx(chloroethanol.best.energy, abs=0.5)


@pytest.mark.filterwarnings("ignore:.*(chiral|stereo)")
@pytest.mark.parametrize("smiles", ["CC(C)O", "ClC1CCC1", "CC(O)Cl", "ClC1CC(Cl)C1"])
def test_embeddings_that_number_like_arms_either_way_are_one_compound(smiles):
    assert len(etr.predict(smiles, **QUICK | {"runs": 4})) > 0


def test_a_rigid_search_names_the_keyword():
    with pytest.warns(UserWarning, match="flexible=True"):
        best = etr.predict("OCCl", "P1", runs=4).best
    assert (best.strain, best.torsions) == (None, [])


def test_tblite_and_libxtb_agree():
    molecule = SAMPLES / "chloromethanol.xyz"
    run(PROGRAM, molecule, "--flexible", "-g", "P21/c", "--runs", 300, "-o", "program.json")
    best = etr.predict(molecule, "P21/c", runs=300, flexible=True).best
    assert best.energy == pytest.approx(etr.load("program.json").best.energy, abs=0.1)


def test_a_calculator_of_ase_stands_in_and_may_fail():
    class Fragile(TBLite):
        def calculate(self, atoms, *rest):
            if np.cos(np.radians(atoms.get_dihedral(0, 1, 2, 3))) > 0.95:
                raise OSError("the disk is full")
            super().calculate(atoms, *rest)

    with pytest.warns(UserWarning, match="relaxations of the free molecule.*the disk is full"):
        found = etr.predict("OCCCl", calculator=Fragile(verbosity=0), fix=[(0, 1)], **QUICK)
    assert [own.atoms for own in found.best.torsions] == [(0, 1, 2, 3)]


def test_saved_conformers_need_no_calculator_and_its_absence_is_explained():
    code = """import sys, etr
if sys.argv[1] == "without": sys.modules["tblite"] = None
print(etr.predict("OCF", "P1", runs=9, flexible=True, conformer_file="saved").best.energy)"""
    assert "pip install tblite" in python(code, "without", status=1).stderr
    assert python(code, "with").stdout == python(code, "without").stdout


def test_the_command_takes_a_smiles(chloroethanol):
    run(*COMMAND, "OCCCl", "--flexible", "-g", "P21/c", "--runs", 60, "--keep", 4, "-o", "a.json")
    assert etr.load("a.json").best.energy == pytest.approx(chloroethanol.best.energy)
    run(*COMMAND, "[Na+].CC(=O)[O-]", "--relax", "-g", "P1", "--runs", 4, "-o", "b.json")
    assert len(json.loads(Path("b.json").read_text())["shapes"]) == 2
    assert "stereochemistry" in run(*COMMAND, "CC(F)Cl", "-g", "P1", "--runs", 1).stderr
    assert "valid SMILES" in run(*COMMAND, "C1CC(C", status=2).stderr


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"flexible": True, "calculator": "xtb"}, TypeError, "a calculator of ASE"),
        ({"flexible": True, "fix": [1, 2]}, TypeError, "pairs of atoms"),
        ({"flexible": True, "free": [(0, 5)]}, ValueError, "not bonded"),
        ({"fix": [(0, 1)]}, ValueError, "need flexible=True"),
    ],
)
def test_refusals(options, error, words):
    with pytest.raises(error, match=words):
        etr.predict("OCCCl", **options)
