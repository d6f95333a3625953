"""Patterns as arrays, and structures from them."""

import contextlib
import os
import pickle
from pathlib import Path

import etr
import numpy as np
import pytest
from conftest import ROOT, SAMPLES

FORMATS = Path(os.environ.get("ETR_REFERENCE", ROOT.parent / "shared")) / "data" / "powder_formats"
UREA = SAMPLES / "urea.cif"


@pytest.fixture(scope="module")
def known():
    return etr.predict("Oc1ccccc1Cl", "P21/c", runs=100, keep=5, conformers=1)


def test_a_pattern_is_arrays_a_file_and_a_picture():
    pattern = etr.simulate(UREA, "Cu", two_theta=(15, 40), peak_width=0.2)
    strongest = max(pattern.reflections, key=lambda own: own.intensity)
    assert (strongest.hkl, strongest.multiplicity) == ((1, 1, 0), 4)
    assert pattern.two_theta[pattern.intensity.argmax()] == pytest.approx(
        strongest.two_theta, abs=0.02
    )
    pattern.write("urea.xy")
    again = etr.read_pattern("urea.xy")
    assert again.wavelength == pattern.wavelength == 1.540593
    assert again.intensity == pytest.approx(pattern.intensity, rel=1e-7)
    assert again._repr_svg_().startswith("<svg")
    assert pickle.loads(pickle.dumps(pattern)).reflections == pattern.reflections


def test_a_smiles_is_solved_from_arrays(known):
    simulated = etr.simulate(known.best, 0.8)
    pattern = etr.Pattern(simulated.two_theta, 50 * simulated.intensity + 30)
    known.best.write("known.cif")
    found = etr.solve(
        "Oc1ccccc1Cl", pattern, 14, cell=known.best.cell, wavelength=0.8, compare="known.cif"
    )
    best = found.best
    assert (best.trusted, best.group, best.energy) == (True, "P21/c", None)
    assert best.rmsd15 < 0.05
    assert best.gap > 3
    assert np.abs(best.profile.calculated - best.profile.observed).max() < 250
    assert list(found.misfits) == sorted(found.misfits)
    assert len(best.to_ase()) == 4 * 13
    found.write("found.json")
    for again in (etr.load("found.json").best, pickle.loads(pickle.dumps(best))):
        assert (again.rwp, again.contact) == (best.rwp, best.contact)


def test_crystals_are_matched_and_predicted_in_a_cell(known):
    found = etr.match(known, etr.simulate(known[3], "CuKa"), keep=2)
    assert found.best.energy == pytest.approx(known[3].energy)
    assert found.best.trusted
    assert (found[-1].rwp, found[-1].trusted) == (None, False)
    held = etr.predict("Oc1ccccc1Cl", "P21/c", runs=400, conformers=1, cell=known.best.cell)
    assert held.best.cell == pytest.approx(known.best.cell)
    assert held.best.energy == pytest.approx(known.best.energy, abs=0.05)


def test_slips_name_their_cause():
    pattern = etr.Pattern([10, 11], [1, 2])
    with pytest.raises(ValueError, match='wavelength="Cu"'):
        etr.solve("CCO", pattern, cell=[5, 6, 7, 90, 90, 90])
    with pytest.raises(ValueError, match="cell needs 6 numbers, but has 3"):
        etr.solve("CCO", pattern, cell=[5, 6, 7])
    with pytest.raises(TypeError, match="pattern must be a path or an etr.Pattern"):
        etr.solve("CCO", [1, 2], cell=[5, 6, 7, 90, 90, 90])
    with pytest.raises(ValueError, match="2 angles, but 3 intensities"):
        etr.Pattern([10, 11], [1, 2, 3])
    with pytest.raises(ValueError, match="relax"):
        etr.match(UREA, pattern, wavelength="Cu")


@pytest.mark.skipif(not FORMATS.is_dir(), reason="no instruments' files; see ETR_REFERENCE")
@pytest.mark.parametrize(
    ("name", "first", "last", "wavelength"),
    [
        ("sample.xy", (5.01436, 7109), (89.99116, 826), None),
        ("sample.csv", (30.00313, 232), (110.06562, 133), None),
        ("sample.dat", (8.01, 2707), (84.99, 939), None),
        ("sample.uxd", (3, 187), (40.0, 269), 1.5406),
        ("sample.ras", (25, 13), (60, 2), 1.540593),
        ("sample.xrdml", (4.00657, 1305), (69.99937, 171), 1.540598),
        ("sample_pd.cif", (9.996, 872), (89.966, 251), 1.5405),
        ("sample_v3.raw", (5, 282.65), (89.958, 3.439), 1.5406),
        ("sample_v4.raw", (37, 7264), (120.005, 7043), 1.5418),
    ],
)
def test_instruments_files_are_read(name, first, last, wavelength):
    repeats_an_angle = name == "sample.csv"
    with pytest.warns(match="repeat an angle") if repeats_an_angle else contextlib.nullcontext():
        pattern = etr.read_pattern(FORMATS / name)
    for place, (angle, count) in ((0, first), (-1, last)):
        assert (pattern.two_theta[place], pattern.intensity[place]) == pytest.approx(
            (angle, count), abs=1e-3
        )
    assert pattern.wavelength == pytest.approx(wavelength, abs=1e-4)
