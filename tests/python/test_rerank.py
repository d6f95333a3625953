"""Ranking again, by calculators of ASE."""

import ase.io
import etr
import numpy as np
import pytest
import spglib
from ase.calculators.calculator import CalculationFailed, Calculator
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


def test_a_failure_goes_last_and_any_other_error_comes_through(crystals):
    with pytest.warns(UserWarning, match="crystal 2 .*no field"):
        ranking = etr.rerank(crystals, ByVolume(CalculationFailed("no field")))
    assert (len(ranking), ranking[-1].former_rank, ranking[-1].converged) == (
        len(crystals),
        2,
        False,
    )
    assert "not converged" in str(ranking).splitlines()[-1]
    with pytest.raises(ZeroDivisionError):
        etr.rerank(crystals, ByVolume(ZeroDivisionError()))
    assert [own.former_rank for own in etr.salvage()] == [1]


def test_tblite_relaxes_a_crystal_within_its_group():
    crystal = etr.predict("N", "P21", runs=40).best
    calculator = TBLite(method="GFN1-xTB", verbosity=0)
    fixed = etr.rerank(crystal, calculator).best
    relaxed = etr.rerank(crystal, calculator, relax=True, fmax=0.05).best
    assert relaxed.converged
    assert relaxed.energy < fixed.energy - 0.1
    assert not np.allclose(relaxed.atoms.cell, fixed.atoms.cell, atol=1e-3)
    assert group_of(relaxed.atoms) >= group_of(fixed.atoms) >= 4
    with pytest.warns(UserWarning, match="has not converged"):
        assert not etr.rerank(crystal, calculator, relax=True, steps=1).best.converged
