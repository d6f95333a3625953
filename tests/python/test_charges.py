"""Charges from PySCF."""

import ase.build
import ase.io
import etr
import numpy as np
import pytest
from conftest import PROGRAM, run

DEBYE = 0.2081943  # in e angstrom


def sites_of(molecule):
    on_atoms = np.column_stack([molecule.positions, molecule.partial_charges])
    return np.vstack([on_atoms, molecule.off_atom_charges])


@pytest.fixture(scope="module")
def water():
    return etr.fit_charges(ase.build.molecule("H2O"))


def test_water_has_its_dipole_and_a_crystals_polarisation(water):
    sites = sites_of(etr.fit_charges(ase.build.molecule("H2O"), polarisation=1))
    assert len(sites) > 3
    assert sites[:, 3].sum() == pytest.approx(0, abs=1e-12)
    # Measured: 1.85. This small basis gives a tenth more.
    assert np.linalg.norm(sites[:, 3] @ sites[:, :3]) / DEBYE == pytest.approx(1.95, abs=0.15)
    assert sites_of(water)[:, 3] == pytest.approx(1.2 * sites[:, 3], abs=1e-5)


def test_iodine_has_a_sigma_hole():
    sites = sites_of(etr.fit_charges("IC#N"))
    axis = (sites[0, :3] - sites[1, :3]) / np.linalg.norm(sites[0, :3] - sites[1, :3])
    side = np.cross(axis, [1, 2, 3])

    def potential(direction):
        point = sites[0, :3] + 3 * direction / np.linalg.norm(direction)
        return (sites[:, 3] / np.linalg.norm(sites[:, :3] - point, axis=1)).sum()

    assert potential(axis) > 1.5 * potential(side)


@pytest.mark.parametrize(("source", "charge"), [("[OH-]", -1), ("[Na+]", 1), ("[NH4+]", 1)])
def test_an_ion_keeps_its_charge(source, charge):
    assert sites_of(etr.fit_charges(source))[:, 3].sum() == pytest.approx(charge)


def test_a_radical_must_be_declared():
    with pytest.raises(ValueError, match="9 electrons.*unpaired"):
        etr.fit_charges(ase.build.molecule("OH"))
    assert etr.fit_charges(ase.build.molecule("OH"), unpaired=1).partial_charges[1] > 0.2


def test_predict_the_program_and_ase_all_read_the_fit(water):
    water.write("water.xyz")
    assert ase.io.read("water.xyz").get_initial_charges().tolist() == sites_of(water)[:, 3].tolist()
    done = run(PROGRAM, "water.xyz", "--relax", "-g", "P21", "--runs", 40, "-o", "result.json")
    assert "warning" not in done.stderr
    fitted = etr.predict(water, "P21", runs=40).best.energy
    assert fitted == pytest.approx(etr.load("result.json").best.energy, abs=0.05)
    assert abs(fitted - etr.predict(water, "P21", runs=40, ignore_charges=True).best.energy) > 0.5


def test_a_files_multiplicity_is_used():
    with open("oxygen.gjf", "w", encoding="utf-8") as file:
        file.write("# hf\n\ntitle\n\n0 2\nO 0 0 0\nH 0.97 0 0\n\n")
    assert etr.fit_charges("oxygen.gjf", basis="sto-3g").unpaired == 1
    with pytest.raises(ValueError, match="cannot leave 0 unpaired"):
        etr.fit_charges("oxygen.gjf", unpaired=0)


def test_any_basis_gets_its_core_potentials():
    charges = etr.fit_charges(ase.build.molecule("HCl"), basis="lanl2dz", polarisation=1)
    dipole = np.linalg.norm(sites_of(charges)[:, 3] @ sites_of(charges)[:, :3]) / DEBYE
    assert dipole == pytest.approx(1.5, abs=0.5)
    assert etr._quantum.has_core_potential("lanl2dz", 17)
    assert not etr._quantum.has_core_potential("def2-svp", 17)
