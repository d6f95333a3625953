"""Powder patterns: simulated, solved, and matched."""

import csv
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import gemmi
import molecules
import numpy as np
import powders
import pytest
from conftest import (
    MOLECULE,
    REFERENCE,
    SAMPLES,
    assert_alike,
    check_with_reference,
    load,
    needs_reference,
    run,
    search,
)
from test_pictures import HOSTILE, after_browsing, needs_browser

DOUBT = "do not trust this structure"
ANISOLE = "COc1ccc(Cl)cc1"
ROCK_SALT = """data_salt
_cell_length_a 5.64
_cell_length_b 5.64
_cell_length_c 5.64
_cell_angle_alpha 90
_cell_angle_beta 90
_cell_angle_gamma 90
_symmetry_space_group_name_H-M 'F m -3 m'
loop_
_atom_site_label _atom_site_type_symbol _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z
_atom_site_occupancy
Na1 Na 0 0 0 0.7
K1 K 0 0 0 0.3
Cl1 Cl 0.5 0.5 0.5 1
"""
PATTERN = ("--pattern", "powder.xy", "--wavelength", "Cu")


def crystallise(smiles, group, *options):
    """Writes the molecule, and one of its crystals as known.cif."""
    molecules.write_smiles(smiles)
    run(
        "molecule.xyz",
        "--relax",
        "-g",
        group,
        "--runs",
        300,
        "--keep",
        1,
        "-o",
        "known.cif",
        *options,
    )


def solved(*arguments):
    done = run(
        *arguments, *PATTERN, "--compare", "known.cif", "-o", "result.json", "-o", "result.cif"
    )
    return load("result.json")["packings"], done.stderr


@pytest.mark.parametrize("group", [None, "urea", "P21/n", "Pna21", "R-3", "P6122", "I41/a:1"])
def test_the_structure_factors_are_gemmis(group):
    if group is None:
        Path("a.cif").write_text(ROCK_SALT)
    elif group == "urea":
        Path("a.cif").write_text((SAMPLES / "urea.cif").read_text())
    else:
        run(MOLECULE, "-g", group, "--runs", 1, "-o", "a.cif")
    run("a.cif", "--simulate", "--wavelength", "Mo", "--two-theta", "1,30", "-o", "a.csv")
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    structure = powders.structure_of("a.cif")
    expected = powders.amplitudes(structure, [[int(row[own]) for own in "hkl"] for row in rows])
    assert [float(row["F"]) for row in rows] == pytest.approx(expected, abs=2e-3, rel=1e-4)
    # Together they stand for every reflection that has any intensity.
    half = gemmi.make_miller_array(
        structure.cell, gemmi.SpaceGroup("P-1"), 0.709317 / 2 / np.sin(np.radians(15))
    )
    total = sum(int(row["multiplicity"]) * float(row["F"]) ** 2 for row in rows)
    assert total == pytest.approx(
        2 * (powders.amplitudes(structure, half.tolist()) ** 2).sum(), rel=1e-3
    )


def test_a_simulated_pattern_is_a_file_and_a_picture():
    Path(f"{HOSTILE}.cif").write_text(ROCK_SALT)
    done = run(f"{HOSTILE}.cif", "--simulate", "--wavelength", 1.5418, "-o", "a.xy", "-o", "a.svg")
    assert done.stdout.splitlines()[2].split()[:6] == ["2", "0", "0", "2.8200", "31.7042", "6"]
    angles, counts = np.loadtxt("a.xy").T
    assert (angles[counts.argmax()], counts.max()) == pytest.approx((31.72, 100), abs=0.021)
    assert HOSTILE in [own.text for own in ElementTree.parse("a.svg").iter()]


def test_a_flexible_molecule_is_solved_and_its_result_reads_back():
    crystallise(ANISOLE, "P21/n")
    cell = powders.measure("known.cif")
    (best, *others), told = solved("molecule.xyz", "--cell", cell, "-g", "P21/n")
    assert best["rmsd15"] < 0.05
    assert best["fit"]["zero"] == pytest.approx(0.04, abs=0.02)
    assert best["fit"]["rwp_pawley"] < best["fit"]["rwp"] < 1.3 * best["fit"]["rwp_pawley"]
    assert all(other["misfit"] > best["misfit"] for other in others)
    assert DOUBT not in told
    assert re.search(r"Rwp is .* Pawley fit's .* found \d+ times.* shortest contact is 3\.", told)
    run("result.json", "-o", "again.json")
    assert_alike(load("again.json"), load("result.json"))
    structure = gemmi.make_small_structure_from_block(gemmi.cif.read("result.cif")[0])
    assert structure.spacegroup_hm == "P 1 21/n 1"
    assert 8 * np.pi**2 * structure.sites[0].u_iso == pytest.approx(3, abs=0.5)
    if (REFERENCE / "tools").is_dir():
        check_with_reference("result.json")


def test_with_no_group_the_settings_are_ranked():
    crystallise(ANISOLE, "P21/a")
    found, told = solved("molecule.xyz", "--cell", powders.measure("known.cif"))
    assert found[0]["group"] == "P21/a"
    assert found[0]["rmsd15"] < 0.05
    assert {"P21/n", "P21", "P-1"} <= {own["fit"]["group"] for own in found}
    assert DOUBT not in told


def test_a_salt_with_two_formula_units_is_counted_and_solved():
    ions = [molecules.write_smiles("C[NH3+]"), molecules.write_smiles("[Br-]", "ion.xyz")]
    options = ("--count", "2,2", "--charge", "1,-1", "--runs", 300, "--keep", 1)
    run(*ions, "--relax", "-g", "P21", *options, "-o", "known.cif")
    found, _ = solved(*ions, "--cell", powders.measure("known.cif"), "-g", "P21")
    assert found[0]["independent"] == 4
    assert found[0]["fit"]["rwp"] < 1.3 * found[0]["fit"]["rwp_pawley"]


def test_a_molecule_on_a_centre_of_inversion_is_written_as_a_half():
    molecules.write_smiles("Clc1ccc(Cl)cc1")
    search("molecule.xyz", "--relax", "-g", "P1", "--runs", 50, "--keep", 1, "-o", "known.cif")
    found, told = solved("molecule.xyz", "--cell", powders.measure("known.cif"), "-g", "P-1")
    assert (found[0]["group"], found[0]["fit"]["group"]) == ("P1", "P-1")
    assert found[0]["rmsd15"] < 0.05
    assert DOUBT not in told
    half = gemmi.make_small_structure_from_block(gemmi.cif.read("result.cif")[0])
    assert sorted(site.element.name for site in half.sites) == ["C", "C", "C", "Cl", "H", "H"]
    assert "matched at rank 1," in run("result.json", "--compare", "result.cif").stderr


def test_a_texture_is_found():
    crystallise(ANISOLE, "P212121")
    cell = powders.measure("known.cif", texture=([0, 0, 1], 0.65))
    found, told = solved("molecule.xyz", "--cell", cell, "-g", "P212121")
    assert found[0]["rmsd15"] < 0.1
    assert found[0]["fit"]["texture"]["axis"] == [0, 0, 1]
    assert found[0]["fit"]["texture"]["ratio"] == pytest.approx(0.65, abs=0.05)
    assert DOUBT not in told


@pytest.mark.parametrize(
    ("smiles", "wavelength", "words"),
    [
        ("CCOC(=O)C(C)(C)C", "Cu", DOUBT),
        ("CCc1ccccc1C(C)C", "Cu", "of the volume that its molecules need"),
        (ANISOLE, "Co", "even free intensities leave"),
        (ANISOLE, "1.528", "the fit changed the cell's lengths by -0.9%"),
    ],
)
def test_what_does_not_belong_together_is_doubted(smiles, wavelength, words):
    crystallise(ANISOLE, "P21/c")
    options = ("--cell", powders.measure("known.cif"), "-g", "P21/c", "--wavelength", wavelength)
    done = run(
        molecules.write_smiles(smiles),
        "--pattern",
        "powder.xy",
        *options,
        "--runs",
        8,
        "-o",
        "a.cif",
    )
    assert DOUBT in done.stderr
    assert words in done.stderr
    assert "not to be trusted" in Path("a.cif").read_text()


def test_predicted_crystals_are_ranked_with_no_cell():
    molecules.write_smiles(ANISOLE)
    options = ("molecule.xyz", "--relax", "-g", "P21/c", "--runs", 400, "--keep", 20)
    run(*options, "-o", "all.json", "-o", "all.cif")
    block = gemmi.cif.read("all.cif")[6]
    for axis, factor in zip("abc", (1.04, 0.98, 0.99), strict=True):
        tag = f"_cell_length_{axis}"
        block.set_pair(tag, str(factor * float(block.find_value(tag))))
    Path("known.cif").write_text(block.as_string())
    powders.measure("known.cif")
    found, _ = solved("all.json", "--keep", 3)
    assert found[0]["rmsd15"] < 0.2
    assert found[0]["energy"] == load("all.json")["packings"][6]["energy"]
    assert [own["misfit"] for own in found] == sorted(own["misfit"] for own in found)
    assert "rwp" in found[0]["fit"]
    assert "rwp" not in found[-1]["fit"]
    assert solved(*options)[0][0]["rmsd15"] < 0.2


def test_a_prediction_keeps_a_cell_that_is_given():
    crystallise(ANISOLE, "P21/n")
    cell = powders.structure_of("known.cif").cell.parameters
    given = ("--relax", "--cell", ",".join(map(str, cell)), "--runs", 300)
    done = run("molecule.xyz", *given, "-g", "14,P-1", "--compare", "known.cif", "-o", "a.json")
    result = load("a.json")
    assert [own["group"] for own in result["searched"]] == ["P21/c", "P21/n", "P21/a"]
    assert "would not fill the cell in P-1" in done.stderr
    assert all(own["cell"] == pytest.approx(cell) for own in result["packings"])
    assert result["packings"][0]["rmsd15"] < 0.05
    assert "room for 4" in run("molecule.xyz", *given, "-g", "P21", status=2).stderr


def test_checkpoints_and_ranks_change_nothing():
    crystallise(ANISOLE, "P21")
    options = (
        "molecule.xyz",
        *PATTERN,
        "--cell",
        powders.measure("known.cif"),
        "-g",
        "P21",
        "--runs",
        9,
    )
    plain = search(*options, "--threads", 1, "--checkpoint", "state")
    assert search(*options, "--checkpoint", "state") == plain
    if launcher := os.environ.get("ETR_MPIEXEC"):
        assert (
            search(
                *options, launcher=[launcher, "--allow-run-as-root", "--oversubscribe", "-n", "2"]
            )
            == plain
        )
    Path("powder.xy").write_text(Path("powder.xy").read_text() + "55.1 20\n")
    assert "another cell or pattern" in run(*options, "--checkpoint", "state", status=2).stderr


def test_the_samples_of_a_solution_open():
    shutil.copy(SAMPLES / "solved-v3.state", "state")
    saved = load(SAMPLES / "solved-v3.json")
    options = (
        "--pattern",
        SAMPLES / "solved-v3.xy",
        "--cell",
        saved["settings"]["cell"],
        "-g",
        "P21",
    )
    resumed = search(MOLECULE, *options, "--runs", 6, "--keep", 1, "--checkpoint", "state")
    assert resumed["packings"][0]["fit"]["rwp"] == pytest.approx(
        saved["packings"][0]["fit"]["rwp"], abs=0.1
    )
    assert_alike(search(SAMPLES / "solved-v3.json"), saved)


PROBE = """<script>
const whole = byId("calculated").getAttribute("d"), box = chart.getBoundingClientRect();
chart.setPointerCapture = () => {};
chart.dispatchEvent(new PointerEvent("pointerdown", {clientX: box.left + 0.3 * box.width}));
chart.dispatchEvent(new PointerEvent("pointerup", {clientX: box.left + 0.5 * box.width}));
const path = id => byId(id).getAttribute("d");
const drawn = Object.keys(inks).every(id => /^M[-0-9. LMhv]{200,}$/.test(path(id)));
const share = (path("calculated").length / whole.length).toFixed(1);
document.title = `drawn ${drawn} share ${share} crystal ${canvas.toDataURL().length > 20000}`;
</script>"""


@needs_browser
def test_the_report_shows_the_fit_in_a_browser():
    crystallise(ANISOLE, "P21/c")
    run(
        "molecule.xyz",
        *PATTERN,
        "--cell",
        powders.measure("known.cif"),
        "-g",
        "P21/c",
        "-o",
        "a.html",
    )
    dom = after_browsing("a.html", PROBE)
    assert "<title>drawn true share 0.2 crystal true</title>" in dom
    assert re.search(r'id="verdict"[^>]*>Rwp is', dom)


CELL = ("--cell", "5,6,7,90,100,90")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--pattern", "a.xy"], "can index a pattern"),
        (["--pattern", "a.xy", *CELL], "a.xy states no wavelength, and none is guessed"),
        (["--pattern", "a.xy", *CELL, "--wavelength", "Zz"], "the anode Cr"),
        (["--pattern", "a.xy", *CELL, "--wavelength", "15.4"], "from 0.05 to 6"),
        (["--pattern", "a.xy", *CELL, "--wavelength", "Cu"], "but needs 100"),
        (["--pattern", "a.xy", *CELL, "--wavelength", "Cu", "-g", "Pbca"], "symmetry of P b c a"),
        (["--pattern", "a.xy", *CELL, "--wavelength", "Cu", "-o", "a.xy"], "a.xy"),
        (["--pattern", "a.xy", *CELL, "--round", "1"], "cannot go with --pattern"),
        (["--pattern", "a.xy", "--cell", "5,6,7"], "needs 6 numbers"),
        (CELL, "--cell needs --pattern, or --relax"),
        (["--wavelength", "Cu"], "need --pattern"),
        (["--simulate", "--wavelength", "Cu"], "from a CIF or a result"),
        (["--simulate"], "needs a wavelength"),
    ],
)
def test_a_slip_is_refused_with_its_cause(options, words):
    Path("a.xy").write_text("10 5\n11 50\n12 6\n")
    assert words in run(MOLECULE, *options, status=2).stderr


@needs_reference
@pytest.mark.parametrize("name", ["hydrochlorothiazide", "decafluoroquaterphenyl", "sucrose"])
def test_a_measured_pattern_is_solved(name):
    folder = REFERENCE / "data" / "powder"
    rows = csv.DictReader((folder / "manifest.csv").read_text().splitlines())
    row = next(row for row in rows if row["name"] == name)
    options = ("--pattern", folder / row["pattern"], "--cell", row["cell"], "-g", row["group"])
    best = search(folder / row["inputs"], *options, "--compare", folder / f"{name}.cif")[
        "packings"
    ][0]
    assert best["rmsd15"] < 0.3
    assert best["fit"]["doubts"] == []
