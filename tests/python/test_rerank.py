"""Ranking again, by calculators of ASE."""

import os
import pickle
import shutil
from pathlib import Path
from subprocess import CalledProcessError

import ase.io
import etr
import gemmi
import numpy as np
import pytest
import spglib
from ase.calculators.calculator import CalculationFailed, Calculator
from ase.calculators.singlepoint import SinglePointCalculator
from conftest import PROGRAM, SAMPLES, python, run
from tblite.ase import TBLite


class ByVolume(Calculator):
    """An electronvolt for each cubic angstrom, but the second calculation may fail."""

    implemented_properties = ["energy"]

    def __init__(self, failure=None):
        super().__init__()
        self.failure, self.calls = failure, 0

    def calculate(self, atoms, *rest):
        super().calculate(atoms, *rest)
        self.calls += 1
        if self.calls == 2 and self.failure:
            raise self.failure
        self.results = {"energy": atoms.get_volume()}


def group_of(atoms):
    cell = (atoms.cell, atoms.get_scaled_positions(), atoms.numbers)
    return spglib.get_symmetry_dataset(cell, 1e-4).number


@pytest.mark.parametrize("width", [0, 9])
def test_energies_are_for_a_formula_unit(crystals, width):
    ranking = etr.rerank(crystals, ByVolume(), width=width)
    volumes = np.array([np.linalg.det(own.lattice) / 4 for own in crystals])
    assert ranking.energies == pytest.approx(96.48533 * np.sort(volumes))
    assert [own.former_rank for own in ranking] == (np.argsort(volumes) + 1).tolist()
    for own in ranking:
        assert own.g_per_cm3 == pytest.approx(own.crystal.g_per_cm3, rel=1e-3)
        assert 1 / own.atoms.cell.reciprocal().lengths().max() >= width
        assert set(np.bincount(own.atoms.arrays["molecule"])) == {8}
    ranking.write("ranked.xyz")
    assert ase.io.read("ranked.xyz").info["above_lowest"] == ranking[-1].above_lowest


@pytest.mark.parametrize(
    "error", [CalculationFailed("no field"), CalledProcessError(1, "no field")]
)
def test_a_failure_goes_last(crystals, error):
    with pytest.warns(UserWarning, match="crystal 2 .*no field"):
        ranking = etr.rerank(crystals, ByVolume(error))
    assert (len(ranking), ranking[-1].former_rank) == (len(crystals), 2)
    assert "not converged" in str(ranking).splitlines()[-1]
    assert len(ranking.crystals) == len(crystals) - 1
    assert ranking.crystals.warnings == ["the calculation failed for those of former rank 2"]


def test_ctrl_c_keeps_what_is_done(crystals):
    with pytest.raises(KeyboardInterrupt):
        etr.rerank(crystals, ByVolume(KeyboardInterrupt()))
    assert [own.former_rank for own in etr.salvage()] == [1]


def test_a_ranking_is_an_ordinary_result(crystals):
    crystals[2].write("known.cif")
    ranking = etr.rerank(crystals, ByVolume(), compare="known.cif")
    for name in ("a.json", "a.cif", "a.svg", "a.html", "a.csv", "a.res"):
        ranking.write(name)
    read = etr.load("a.json")
    assert read.energies == pytest.approx(ranking.energies)
    for own, entry in zip(read, pickle.loads(pickle.dumps(ranking)), strict=True):
        assert own.former_energy == pytest.approx(crystals[own.former_rank - 1].energy)
        assert own.former_rank == entry.former_rank
    assert next(own.rmsd15 for own in read if own.former_rank == 3) < 1e-3
    block = gemmi.cif.read("a.cif")[0]
    assert float(block.find_value("_etr_energy_kj_mol")) == pytest.approx(read.best.energy)
    assert float(block.find_value("_etr_former_energy_kj_mol")) == pytest.approx(
        read.best.former_energy, abs=1e-3
    )
    assert "former_rank" in run(PROGRAM, "a.json", "--keep", 3).stdout
    assert (
        len(etr.merge(ranking, "a.json"))
        == len(ranking[ranking.energies > 0].crystals)
        == len(read)
    )
    with pytest.raises(ValueError, match="ranked again"):
        etr.merge(ranking, crystals)


def test_a_weight_ranks_by_a_mean_and_keeps_all_three_energies(crystals):
    etr.rerank(crystals, ByVolume(), weight=0.01).write("a.json")
    read = etr.load("a.json")
    assert (np.diff(read.energies) >= 0).all()
    for own in read:
        assert own.calculator_energy == pytest.approx(96.48533 * np.linalg.det(own.lattice) / 4)
        assert own.energy == pytest.approx(0.01 * own.calculator_energy + 0.99 * own.former_energy)


def test_saved_rankings_open():
    read = etr.load(SAMPLES / "reranked-v3.json")
    shutil.copy(SAMPLES / "reranked-v1.rerank", "state")
    again = etr.rerank(
        etr.load(SAMPLES / "relaxed-v2.json")[:3], ByVolume(KeyboardInterrupt()), checkpoint="state"
    )
    assert again.energies == pytest.approx(read.energies)
    assert [own.former_rank for own in again] == [own.former_rank for own in read]
    with pytest.raises(ValueError, match="it was saved for 'ByVolume"):
        etr.rerank(read, ByVolume(), width=5, checkpoint="state")
    with pytest.raises(ValueError, match="no checkpoint of rerank"):
        etr.rerank(read, ByVolume(), checkpoint=shutil.copy(SAMPLES / "urea.cif", "urea.cif"))


KILLED = """import os, signal, sys, etr
from ase.calculators.calculator import Calculator

class Logged(Calculator):
    implemented_properties = ["energy"]

    def calculate(self, atoms, *rest):
        super().calculate(atoms, *rest)
        with open("calls", "a") as file:
            print("call", file=file)
        if sys.argv[1] == "kill" and len(open("calls").readlines()) >= 5:
            os.kill(parent, signal.SIGKILL)
        self.results = {"energy": atoms.get_volume()}

parent = os.getpid()
etr.rerank(etr.load("crystals.json"), Logged(), workers=2, checkpoint="state").write("out.json")
"""


def test_a_killed_ranking_resumes(crystals):
    crystals.write("crystals.json")
    python(KILLED, "kill", status=-9)
    python(KILLED, "finish")
    assert len(crystals) <= len(Path("calls").read_text().split()) <= len(crystals) + 2
    assert etr.load("out.json").energies == pytest.approx(etr.rerank(crystals, ByVolume()).energies)


def test_a_worker_that_dies_costs_one_crystal(crystals):
    class Fatal(ByVolume):
        def calculate(self, atoms, *rest):
            if np.allclose(atoms.cell, crystals[1].lattice):
                os._exit(3)
            super().calculate(atoms, *rest)

    with pytest.warns(UserWarning, match="crystal 2 .*its process died"):
        assert len(etr.rerank(crystals, lambda: Fatal(), workers=2).crystals) == len(crystals) - 1


def computed(crystal, energy, seed):
    """As another program might leave it: larger, turned, shuffled, wrapped and a little moved."""
    atoms = crystal.to_ase().repeat((1, 2, 1))
    atoms.set_cell(1.01 * atoms.cell, scale_atoms=True)
    atoms.rotate(40, (1, 2, 3), rotate_cell=True)
    atoms = atoms[np.random.default_rng(seed).permutation(len(atoms))]
    atoms.wrap()
    atoms.info = {}
    atoms.calc = SinglePointCalculator(atoms, energy=energy * len(atoms) / 8)
    return atoms


def test_energies_come_back_from_files(crystals):
    ase.io.write("a.extxyz", [computed(crystals[k], -k, k) for k in (3, 0)])
    ase.io.write("b.traj", [computed(crystals[2], energy, 0) for energy in (5, -2)])
    ase.io.write("c.extxyz", computed(crystals[3], -2.9999, 7))
    Path("d.extxyz").write_text("cut short")
    with pytest.warns(UserWarning, match="d.extxyz is passed over|those of rank 2$") as told:
        ranking = etr.read_ranking(crystals[:4], ["*.extxyz", "b.traj"], method="PBE")
    assert len(told) == 2
    assert [own.former_rank for own in ranking] == [4, 3, 1]
    assert ranking.crystals.energies == pytest.approx(96.48533 * np.array([-3, -2, 0]))
    ranking.write("a.json")
    best = etr.load("a.json").best
    assert best.g_per_cm3 == pytest.approx(crystals[3].g_per_cm3 / 1.01**3)
    assert (best.symmetry, best.former_energy) == (
        crystals[3].symmetry,
        pytest.approx(crystals[3].energy),
    )


def test_tblite_relaxes_a_crystal_within_its_group():
    crystal = etr.predict("N", "P21", runs=40).best
    calculator = TBLite(method="GFN1-xTB", verbosity=0)
    fixed = etr.rerank(crystal, calculator).best
    relaxed = etr.rerank(crystal, calculator, relax=True, fmax=0.05).best
    assert relaxed.converged
    assert relaxed.energy < fixed.energy - 0.1
    assert not np.allclose(relaxed.atoms.cell, fixed.atoms.cell, atol=1e-3)
    assert etr.Ranking([relaxed]).crystals.best.g_per_cm3 == pytest.approx(
        relaxed.g_per_cm3, rel=1e-3
    )
    assert group_of(relaxed.atoms) >= group_of(fixed.atoms) >= 4
    with pytest.warns(UserWarning, match="has not converged"):
        assert not etr.rerank(crystal, calculator, relax=True, steps=1).best.converged
