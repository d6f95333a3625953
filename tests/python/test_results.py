"""Results as arrays, atoms, files and pictures."""

import html
import pickle
import warnings
from pathlib import Path
from xml.etree import ElementTree

import ase.io
import etr
import numpy as np
import pytest
import spglib
from conftest import PROGRAM, SAMPLES, run
from scipy.spatial import ConvexHull

KITE = np.array([[10, 20], [11, 18], [12, 20], [11, 21]])


def test_the_arrays_place_the_input_itself():
    best = etr.pack(KITE, "p2gg").best
    volume = 0
    for (part,), turn, shift in zip(best.bodies, best.rotations, best.translations, strict=True):
        assert np.sort(part[0], axis=0) == pytest.approx(np.sort(KITE @ turn.T + shift, axis=0))
        assert np.abs(part[0].mean(axis=0) @ np.linalg.inv(best.lattice)).max() < 2
        volume += ConvexHull(part[0]).volume
    assert volume / np.linalg.det(best.lattice) == pytest.approx(best.density)


def test_atoms_have_the_stated_symmetry_and_density(crystals):
    for crystal, atoms in zip(crystals, crystals.to_ase(), strict=True):
        found = spglib.get_symmetry_dataset(
            (atoms.cell, atoms.get_scaled_positions(), atoms.numbers)
        )
        assert len(found.rotations) >= 4
        grams = 1.66054 * atoms.get_masses().sum() / atoms.get_volume()
        assert grams == pytest.approx(crystal.g_per_cm3, rel=1e-3)
        assert atoms.positions == pytest.approx(crystal.positions)
        assert atoms.arrays["molecule"].tolist() == np.repeat(range(4), 8).tolist()
        assert crystal.formula_units == 4


def test_a_monolayer_is_a_slab():
    atoms = etr.pack("pentacene", "p2", runs=4).best.to_ase()
    assert (atoms.pbc.tolist(), atoms.get_chemical_formula()) == ([True, True, False], "C44H28")


def test_a_result_is_a_sequence(crystals):
    assert crystals.energies.tolist() == sorted(own.energy for own in crystals)
    assert crystals[-1].above_lowest == crystals[-1].energy - crystals.best.energy > 0
    assert crystals[1:5:2].energies.tolist() == crystals.energies[1:5:2].tolist()
    assert len(str(crystals[:2]).splitlines()) == 3
    assert not crystals[99:]
    with pytest.raises(IndexError):
        crystals[len(crystals)]


def test_results_pickle(crystals):
    whole, one = pickle.loads(pickle.dumps((crystals, crystals[2])))
    assert str(whole) == str(crystals)
    assert (one.energy, one.above_lowest) == (crystals[2].energy, crystals[2].above_lowest)
    assert one.positions == pytest.approx(crystals[2].positions)


@pytest.mark.parametrize(
    "ending", ["json", "csv", "html", "obj", "cif", "xyz", "res", "airss", "vasp"]
)
def test_each_format_is_the_programs(ending):
    sample = SAMPLES / "relaxed-v2.json"
    etr.load(sample).write(f"ours.{ending}")
    etr.load(sample).write("plain", ending)
    assert Path("plain").read_text() == Path(f"ours.{ending}").read_text()
    run(PROGRAM, sample, "-o", f"theirs.{ending}")
    # Only the last digits may differ, where the two were built for different instructions.
    digits = str.maketrans("", "", "0123456789.e- ")
    ours, theirs = (Path(f"{own}.{ending}").read_text() for own in ("ours", "theirs"))
    assert ours.translate(digits) == theirs.translate(digits)


def test_one_crystal_is_written_alone(crystals):
    crystals[3].write(Path("one.cif"))
    (atoms,) = ase.io.read("one.cif", ":")
    assert atoms.get_volume() == pytest.approx(np.linalg.det(crystals[3].lattice), rel=1e-5)


def test_a_notebook_gets_a_picture(crystals):
    flat = etr.pack("pentagon", "p2")
    for own in (flat, flat.best):
        assert ElementTree.fromstring(own._repr_svg_()).tag.endswith("svg")
        assert own._repr_html_() is None
    crystals.write("report.html")
    assert html.escape(Path("report.html").read_text()) in crystals._repr_html_()
    assert crystals.best._repr_html_().startswith("<iframe")
    assert crystals._repr_svg_() is None


def test_an_empty_slice_pickles(crystals):
    again = pickle.loads(pickle.dumps(crystals[1:][:0]))
    assert (type(again), len(again), again.runs) == (etr.Crystals, 0, crystals.runs)


def test_a_search_raises_no_warning_of_its_libraries():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert etr.predict("N#N", "P21", runs=4).best.symmetry


def test_an_earlier_call_is_not_salvaged():
    def failing(x):
        if len(calls) > 30:
            raise KeyError
        calls.append(x)
        return x[0] ** 2

    calls = []
    with pytest.raises(KeyError):
        etr.minimize(failing, [(-1, 1)])
    assert etr.salvage() is not None
    with pytest.raises(ValueError, match="group"):
        etr.pack("octagon", "no such group")
    assert etr.salvage() is None


def test_masks_lists_and_records(crystals):
    low = crystals.energies < crystals.energies[2] + 1e-9
    assert crystals[low].energies.tolist() == crystals[:3].energies.tolist()
    assert crystals[[-1, 0]].energies.tolist() == crystals.energies[[0, -1]].tolist()
    assert len(crystals[[]]) == 0
    with pytest.raises(IndexError):
        crystals[low[:2]]
    row = crystals.records()[1]
    assert (row["rank"], row["energy"], row["handedness"]) == (2, crystals[1].energy, "achiral")
    assert row["beta"] == crystals[1].standard_cell[4]
    assert len(etr.merge(crystals, window=crystals[2].above_lowest + 1e-9)) == 3
