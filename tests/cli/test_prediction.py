"""--relax: searches, charges, conformers and their outputs."""

import csv
import shutil
from pathlib import Path

import ase.io
import molecules
import numpy as np
import pytest
from ase.build import molecule
from conftest import (
    MOLECULE,
    SAMPLES,
    assert_alike,
    check_independently,
    load,
    run,
    search,
)

BRIEF = ["--relax", "--group", "P21", "--runs", 30]


def table(name):
    with open(name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def lowest(*arguments):
    return search(*arguments, *BRIEF)["packings"][0]["energy"]


@pytest.mark.parametrize("relax", [[], ["--relax"]])
@pytest.mark.parametrize("name", ["urea", "H2O", "imidazole"])
def test_hydrogens_keep_apart_and_still_make_bonds(name, relax):
    path = molecules.write(name)
    done = run(path, *relax, "--runs", 40, "--keep", 8, "-o", "all.extxyz")
    assert ("--relax" in done.stderr) != bool(relax)
    crystals, size = ase.io.read("all.extxyz", ":"), len(ase.io.read(path))
    assert len(crystals) > 20
    assert min(molecules.closest(crystal, size, "H", "H") for crystal in crystals) > 1.7
    assert min(molecules.closest(crystal, size, "H", "NO") for crystal in crystals) < 2.1


def test_a_crystal_of_two_groups_is_listed_once_with_its_full_symmetry():
    path = molecules.write("naphthalene")
    result = search(path, "--relax", "-g", "P21,Pc", "--runs", 400, "-o", "a.csv", "-o", "a.cif")
    rows = table("a.csv")
    assert (rows[0]["group"], rows[0]["symmetry"], rows[0]["Z'"]) == ("P21", "P21/c", "0.5")
    assert result["packings"][0]["also_in"] == ["Pc"]
    assert float(rows[0]["above_lowest"]) == 0 < float(rows[1]["above_lowest"])
    assert int(rows[0]["found"]) > 4
    crystal = ase.io.read("a.cif", 0)
    grams = 1.66054 * crystal.get_masses().sum() / crystal.get_volume()
    assert float(rows[0]["g/cm3"]) == pytest.approx(grams, rel=1e-3)
    assert 1.1 < grams < 1.35


def test_two_stackings_of_one_layer_both_stay():
    """Their lists of distances are alike, but their clusters are not."""
    path, options = molecules.write("hydantoin"), ["--relax", "--runs", 300, "--keep", 3, "--group"]
    both = search(path, *options, "P21,Pbca,P212121")["packings"]
    for group in ("P21", "Pbca", "P212121"):
        alone = search(path, *options, group)["packings"][0]["energy"]
        assert min(abs(packing["energy"] - alone) for packing in both) < 0.01


def test_relaxed_crystals_pass_the_independent_check():
    search(molecules.write("urea"), molecules.write("H2O"), *BRIEF)
    check_independently("result.json")


def test_dense_packings_can_be_relaxed_later_and_relaxed_ones_stay():
    run(MOLECULE, "-g", "P21/c", "--runs", 20, "--keep", 6, "-o", "dense.json")
    run("dense.json", "--relax", "-o", "relaxed.json")
    first = load("relaxed.json")["packings"]
    second = search("relaxed.json", "--relax")["packings"]
    assert [p["energy"] for p in second] == pytest.approx([p["energy"] for p in first], abs=0.01)
    assert first[0]["energy"] < -40


def test_a_relaxed_result_of_version_2_opens_whole():
    assert_alike(search(SAMPLES / "relaxed-v2.json"), load(SAMPLES / "relaxed-v2.json"))


def test_a_prediction_s_checkpoint_of_version_2_opens_whole():
    shutil.copy(SAMPLES / "relaxed-v2.state", "sweep.state")
    sweep = [MOLECULE, "--relax", "-g", "P21,P-1", "--runs", 40, "--keep", 2]
    now, then = search(*sweep, "--checkpoint", "sweep.state"), load(SAMPLES / "relaxed-v2.json")
    assert now["searched"] == then["searched"]
    for a, b in zip(now["packings"], then["packings"], strict=True):
        assert a["energy"] == pytest.approx(b["energy"], abs=0.01)
        assert a["times_found"] == b["times_found"]


def write_mol2(name, atoms, charges):
    rows = [
        f"{k + 1} {atom.symbol}{k} {atom.x} {atom.y} {atom.z} {atom.symbol} 1 MOL {charge}"
        for k, (atom, charge) in enumerate(zip(atoms, charges, strict=True))
    ]
    head = ["@<TRIPOS>MOLECULE", "own", str(len(rows)), "SMALL", "USER_CHARGES", "@<TRIPOS>ATOM"]
    Path(name).write_text("\n".join(head + rows) + "\n")


def test_charges_are_taken_from_the_file():
    water = molecule("H2O")
    water.set_initial_charges([-0.4, 0.2, 0.2])
    ase.io.write("weak.extxyz", water)
    write_mol2("weak.mol2", water, water.get_initial_charges())
    built_in = lowest(molecules.write("H2O"))
    assert lowest("weak.extxyz") == pytest.approx(lowest("weak.mol2"), abs=1e-3)
    assert lowest("weak.extxyz") > built_in / 2
    assert lowest("weak.mol2", "--ignore-charges") == pytest.approx(built_in, abs=1e-3)
    assert "own partial charges" in run("weak.mol2", *BRIEF).stderr


def test_a_charge_may_lie_off_the_atoms():
    water = molecule("H2O") + ase.Atom("X", (0, 0, -0.03))
    water.set_initial_charges([0, 0.52, 0.52, -1.04])
    ase.io.write("four.extxyz", water)
    (shape,) = search("four.extxyz", *BRIEF)["shapes"]
    assert len(shape["atoms"]) == 3
    assert [site["charge"] for site in shape["off_atom_charges"]] == [-1.04]


def test_a_salt_is_split_and_must_be_neutral():
    corners = 0.59 * np.array([(0, 0, 0), (1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])
    ase.io.write("salt.xyz", ase.Atoms("NH4Cl", [*corners, (4, 0, 0)]), format="xyz")
    assert -800 < lowest("salt.xyz", "--split", "--charge", "1,-1") < -550
    for wrong in (["1,0"], ["1,-1", "--count", "1,2"]):
        done = run("salt.xyz", "--split", "--charge", *wrong, *BRIEF, status=2)
        assert "not neutral" in done.stderr
    assert "if it is an ion, give its charge" in run("salt.xyz", "--split", *BRIEF).stderr


def test_an_element_with_generic_parameters_is_warned_of():
    assert "Si has only the generic parameters" in run(molecules.write("SiH4"), *BRIEF).stderr


def write_conformers(titles):
    lines = []
    for name, title in zip(("trans-butane", "isobutane"), titles, strict=True):
        lines += ["14", title, *(f"{a.symbol} {a.x} {a.y} {a.z}" for a in molecule(name))]
    Path("both.xyz").write_text("\n".join(lines) + "\n")


def conformer_energies(*arguments):
    result = search(*arguments, "--conformers", *BRIEF, "--keep", 50)
    return [
        min(p["energy"] for p in result["packings"] if p["copies"][0]["shape"] == k) for k in (0, 1)
    ]


def test_the_energies_of_conformers_are_added():
    write_conformers(["one", "two"])
    assert "count as equal" in run("both.xyz", "--conformers", *BRIEF).stderr
    equal = conformer_energies("both.xyz")
    write_conformers(["   -13.66400000", "   -13.66500000"])
    assert conformer_energies("both.xyz") == pytest.approx([equal[0] + 2.6255, equal[1]], abs=0.01)


def test_a_named_field_of_an_sdf_gives_the_energy():
    block = (SAMPLES / "chloromethanol.sdf").read_text().split("M  END")[0]
    Path("two.sdf").write_text("".join(f"{block}M  END\n> <E>\n{e}\n\n$$$$\n" for e in (2, 1.5)))
    options = ["two.sdf", "--conformers", *BRIEF, "--energy-field"]
    assert search(*options, "E")["shapes"][0]["energy"] == pytest.approx(2.092)
    assert search(*options, "E", "--energy-unit", "kJ/mol")["shapes"][0]["energy"] == 0.5
    assert "no field 'F'" in run(*options, "F", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["cube", "--relax"], "has no atoms"),
        ([MOLECULE, "--conformers"], "needs --relax"),
        ([MOLECULE, "--relax", "--target", 0.7], "for dense packings"),
        ([MOLECULE, "--relax", "--group", "p2"], "plane group"),
        ([MOLECULE, "--as-given"], "needs a CIF"),
    ],
)
def test_misuse_is_named(arguments, words):
    assert words in run(*arguments, status=2).stderr


def test_a_checkpoint_from_before_a_files_bonds_were_used_goes_on():
    atoms = "0 0 0 F\n0.95 0 0 H\n2.0 0 0.1 F\n2.3 0.88 0.3 H\n"
    Path("a.xyz").write_text("".join(f"{row[-1]} {row[:-1]}\n" for row in atoms.splitlines()))
    Path("a.sdf").write_text(
        f"\n\n\n  4  2  0  0  0  0  0  0  0  0999 V2000\n{atoms}  1  2  1\n  3  4  1\nM  END\n"
    )
    sweep = ["--relax", "-g", "P-1", "--runs", 8, "--keep", 1]
    by_distance = search("a.xyz", *sweep, "--checkpoint", "sweep.state")["packings"]
    assert search("a.sdf", *sweep, "--checkpoint", "sweep.state")["packings"] == by_distance
    assert search("a.sdf", *sweep)["packings"][0]["energy"] != by_distance[0]["energy"]
