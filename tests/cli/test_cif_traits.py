"""The traits of published CIFs: their spellings, slips, disorder, missing hydrogens and ions."""

import re
from pathlib import Path

import ase.io
import gemmi
import molecules
import numpy as np
import pytest
from conftest import load, run, search

OPERATIONS = r"loop_\n_space_group_symop_id\n_space_group_symop_operation_xyz\n(\d.*\n)+"
OWN_LOOP = r"loop_\n(_etr.*\n)+(\d.*\n)+"


def predicted(smiles, group):
    """The text of a crystal, as another program would have it, and its energy."""
    options = ["--relax", "-g", group, "--runs", 60, "--keep", 1, "-o", "own.cif"]
    (crystal,) = search(molecules.write_smiles(smiles), *options)["packings"]
    return re.sub(OWN_LOOP, "", Path("own.cif").read_text()), crystal["energy"]


def relaxed(text, *options, status=0):
    Path("given.cif").write_text(text)
    done = run("given.cif", "--as-given", "-o", "given.json", *options, status=status)
    return (load("given.json")["packings"][0]["energy"] if status == 0 else None), done.stderr


def rows_of(text, element):
    return re.findall(rf"^{element}\d+ {element} .*\n", text, re.M)


def without_rows(text, rows):
    return "".join(line for line in text.splitlines(True) if line not in rows)


@pytest.mark.parametrize("symbol", ["P2(1)/c", "P 2~1~/c (No. 14)", "P2_1/c", "p 21/C"])
def test_a_symbol_has_many_spellings_and_right_angles_may_be_left_out(symbol):
    text, energy = predicted("O=C1CCN1", "P21/c")
    text = re.sub(OPERATIONS, "", text).replace("P 1 21/c 1", symbol)
    assert relaxed(re.sub(r"_cell_angle_\w+ 90.0+\n", "", text)) == (
        pytest.approx(energy, abs=0.02),
        "",
    )


def test_operations_are_held_to_the_symbol_and_to_closure():
    text, energy = predicted("O=C1CCN1", "P21/c")
    for kept in ("1", "123"):
        found, words = relaxed(re.sub(rf"^[^{kept}] '.*\n", "", text, flags=re.M))
        assert found == pytest.approx(energy, abs=0.02)
        assert f"only {len(kept)} of the 4 operations" in words
    found, words = relaxed(text.replace("P 1 21/c 1", "P 1 2/c 1"))
    assert found == pytest.approx(energy, abs=0.02)
    assert "are not those of" in words
    assert "no group" in relaxed(re.sub(r"^4 '.*", "4 'x,-y,z'", text, flags=re.M), status=2)[1]


def test_operations_are_held_to_the_number_of_a_group():
    text, energy = predicted("O=C1CCN1", "P21/c")
    text = re.sub(r"^_(space_group_name|symmetry_space_group_name).*\n", "", text, flags=re.M)
    found, words = relaxed(re.sub(r"^[34] '.*\n", "", text, flags=re.M))
    assert found == pytest.approx(energy, abs=0.02)
    assert "only 2 of the 4 operations" in words


@pytest.mark.parametrize("choice", ["1", "2"])
def test_the_choice_of_origin_is_honoured(choice):
    text, energy = predicted("CC#N", f"P42/n:{choice}")
    text = re.sub(r" ?:[12]'", "'", re.sub(OPERATIONS, "", text))
    assert relaxed(text)[0] == pytest.approx(energy, abs=0.05)
    Path("vague.cif").write_text(re.sub(r"_space_group.IT_coord.*\n", "", text))
    assert "two origins" in run("vague.cif", "-g", "P1", "--runs", 1).stderr


def test_the_atoms_are_held_to_the_formula():
    text, _ = predicted("O=C1CCN1", "P21/c")
    assert "not its formula times Z" in relaxed(text.replace("C3 H5 N O", "C3 H7 N O2"))[1]


@pytest.mark.parametrize("smiles", ["O=C1CCN1", "C=CC(N)=O", "CC(C)c1ccccn1"])
def test_hydrogens_are_added_where_geometry_fixes_them(smiles):
    text, _ = predicted(smiles, "P21")
    hydrogens = rows_of(text, "H")
    _, words = relaxed(without_rows(text, hydrogens))
    assert f"{len(hydrogens)} missing hydrogens were added" in words
    assert "formula" not in words
    (shape,) = load("given.json")["shapes"]
    added, true = (
        np.sort(np.linalg.norm(at[:, None] - at, axis=2), axis=None)
        for at in (
            np.array([atom["position"] for atom in shape["atoms"]]),
            molecules.embedded(smiles).positions,
        )
    )
    assert np.abs(added - true).max() < 0.15


def test_hydrogens_that_could_lie_anywhere_are_asked_for_by_name():
    text, _ = predicted("Oc1ccccc1", "P21")
    for missing in (rows_of(text, "H"), rows_of(text, "H")[:1]):
        assert "hydrogens are missing at O1" in relaxed(without_rows(text, missing), status=2)[1]
    ase.io.write("dry.cif", molecules.in_a_row("CC#N.[O]"))
    assert "hydrogens are missing at O1" in run("dry.cif", "--as-given", status=2).stderr


def moved_row(row, label, towards, share, occupancy):
    here, there = (np.array(own.split()[2:5], float) for own in (row, towards))
    at = " ".join(map(str, here + share * (there - here)))
    return f"{label} {row.split()[1]} {at} {occupancy}\n"


def test_a_hydrogen_may_lie_very_near_its_atom():
    text, energy = predicted("Oc1ccccc1", "P21")
    hydrogen, oxygen = rows_of(text, "H")[0], rows_of(text, "O")[0]
    short = text.replace(hydrogen, moved_row(hydrogen, "H1", oxygen, 0.45, 1))
    assert relaxed(short)[0] == pytest.approx(energy, abs=2)


@pytest.mark.parametrize("major", [0.7, 0.5])
@pytest.mark.parametrize("grouped", [False, True])
def test_the_major_part_of_a_disordered_crystal_is_taken(major, grouped):
    text, energy = predicted("ClCC#N", "P21/c")
    chlorine, hydrogen = rows_of(text, "Cl")[0], rows_of(text, "H")[0]
    parts = moved_row(chlorine, "Cl1", hydrogen, 0, major) + moved_row(
        chlorine, "Cl1B", hydrogen, 0.3, 1 - major
    )
    text = text.replace(chlorine, parts)
    if grouped:
        text = text.replace("_occupancy\n", "_occupancy\n_atom_site_disorder_group\n")
        groups = {"Cl1": 1, "Cl1B": 2}
        text = re.sub(
            r"^([A-Z]\w+) .*", lambda row: f"{row[0]} {groups.get(row[1], '.')}", text, flags=re.M
        )
    found, words = relaxed(text)
    assert found == pytest.approx(energy, abs=0.02)
    assert "without Cl1B" in words
    words = run("given.json", "--compare", "given.cif").stderr
    assert "without Cl1B" in words
    assert "matched at rank 1" in words


def test_each_block_keeps_its_name_and_each_substance_its_own_ranks():
    lactam, nitrile = predicted("O=C1CCN1", "P21")[0], predicted("CC#N", "P21")[0]
    blocks = {"=one": nitrile, "bad": lactam.replace("_cell_length_b", "_b"), "two": lactam}
    blocks["Two"] = predicted("O=C1CCN1", "P-1")[0]
    text = "".join(re.sub(r"data_\S+", f"data_{name}", own) for name, own in blocks.items())
    _, words = relaxed(text, "-o", "a.csv", "-o", "a.cif")
    assert "skipped block bad: _cell_length_b" in words
    heading, *rows = (line.split(",") for line in Path("a.csv").read_text().splitlines())
    assert [row[heading.index("name")].lower() for row in rows] == ["_one", "two", "two"]
    assert [(row[0], float(row[2]) == 0) for row in rows] == [
        ("1", True),
        ("1", True),
        ("2", False),
    ]
    assert len(gemmi.cif.read("a.cif")) == 3
    assert [own["name"] for own in search("given.json")["packings"]][0] == "=one"


@pytest.mark.parametrize(
    ("smiles", "charges"),
    [
        ("[NH3+]CC[NH3+].[O-]C(=O)C([O-])=O", "C2H10N2 +2, C2O4 -2"),
        ("c1cc[nH+]cc1.[O-][N+]([O-])=O", "C5H6N +1, NO3 -1"),
        ("NC(N)=[NH2+].CS([O-])(=O)=O", "CH3O3S -1, CH6N3 +1"),
        ("Cn1cc[n+](C)c1.F[B-](F)(F)F", "BF4 -1, C5H9N2 +1"),
        ("[K+].[S-]C#N.O", "CNS -1, H2O 0, K +1"),
        ("[Br-].[cH+]1cccccc1", "Br -1, C7H7 +1"),
        ("[NH3+]CC([O-])=O.[O-][N+](=O)c1ccccc1.CS(C)=O.CN=[N+]=[N-]", None),
    ],
)
def test_the_charges_of_ions_come_from_their_valences(smiles, charges):
    ase.io.write("salt.cif", molecules.in_a_row(smiles))
    words = run("salt.cif", "--as-given").stderr
    assert f"from the valences: {charges}\n" in words if charges else "valences" not in words


def test_doubtful_charges_are_asked_for_and_go_by_formula():
    ase.io.write("salt.cif", molecules.in_a_row("C[n+]1ccc(cc1)-c1cc[n+](C)cc1.[Cl-].[Cl-]"))
    assert "--charge FORMULA=N" in run("salt.cif", "--as-given", status=2).stderr
    for charges in ("C12H14N2=2", "2,-1", "-1,2"):
        shapes = search("salt.cif", "--as-given", f"--charge={charges}")["shapes"]
        assert {len(shape["atoms"]): shape["charge"] for shape in shapes} == {28: 2, 1: -1}
    assert "names 'Na'" in run("salt.cif", "--as-given", "--charge", "Na=1", status=2).stderr


def test_our_own_cif_keeps_charges_and_the_energies_of_conformers():
    frames = []
    for energy, length in ((0, 0.96), (0.01, 1.0)):
        water = ase.Atoms("OHHX", [(0, 0, 0), (length, 0, 0), (-0.24, 0.93, 0), (0.1, 0.1, 0.1)])
        water.set_initial_charges([0, 0.5, 0.5, -1])
        water.info["energy"] = energy
        frames.append(water)
    ase.io.write("water.extxyz", frames)
    options = ["--relax", "--conformers", "-g", "P21/c", "--runs", 30, "--keep", 6, "-o", "a.cif"]
    first = [own["energy"] for own in search("water.extxyz", *options)["packings"]]
    text = Path("a.cif").read_text()
    relaxed(text)
    assert [own["energy"] for own in load("given.json")["packings"]] == pytest.approx(
        first, abs=0.05
    )
    assert "energies are missing" in relaxed(re.sub(OWN_LOOP, "", text))[1]
