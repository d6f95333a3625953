"""Crystal files and the table of groups, against gemmi, ASE and spglib."""

import csv
from pathlib import Path

import ase.io
import gemmi
import numpy as np
import pytest
import spglib
from ase.neighborlist import neighbor_list
from conftest import MOLECULE, run, search


def operations_of(block):
    triplets = block.find_values("_space_group_symop_operation_xyz")
    return {gemmi.Op(gemmi.cif.as_string(triplet)).wrap() for triplet in triplets}


def test_every_setting_agrees_with_spglib_and_gemmi():
    settings = list(gemmi.spacegroup_table())[:530]
    run(MOLECULE, "--group", ",".join(s.xhm() for s in settings), "--runs", 1, "-o", "all.cif")
    blocks = {
        gemmi.cif.as_string(block.find_value("_space_group_name_H-M_alt")): block
        for block in gemmi.cif.read("all.cif")
    }
    for hall_number, setting in enumerate(settings, 1):
        ours = operations_of(blocks[setting.xhm()])
        assert ours == {operation.wrap() for operation in setting.operations()}
        theirs = spglib.get_symmetry_from_database(hall_number)
        assert {(*np.ravel(op.rot) // 24, *op.tran) for op in ours} == {
            (*rotation.ravel(), *np.rint(24 * shift) % 24)
            for rotation, shift in zip(theirs["rotations"], theirs["translations"], strict=True)
        }


def read_res(name):
    """Expands LATT and SYMM by the rules of SHELX."""
    lines = [line.split() for line in Path(name).read_text().splitlines()]
    cards = {line[0]: line[1:] for line in lines}
    lattice = int(cards["LATT"][0])
    centring = gemmi.symops_from_hall(
        "PIRFABC"[abs(lattice) - 1] + (" -1" if lattice > 0 else " 1")
    )
    listed = ["x,y,z", *(line[1] for line in lines if line[0] == "SYMM")]
    sites = [line for line in lines if line[-2:] == ["11.0", "0.05"]]
    images = [
        (cards["SFAC"][int(site[1]) - 1], (a * gemmi.Op(b)).apply_to_xyz([*map(float, site[2:5])]))
        for a in centring
        for b in listed
        for site in sites
    ]
    symbols, positions = zip(*images, strict=True)
    cell = [float(x) for x in cards["CELL"][1:]]
    return ase.Atoms(symbols, scaled_positions=positions, cell=cell, pbc=True)


def read_with_gemmi(name):
    crystal = gemmi.read_small_structure(name)
    sites = crystal.get_all_unit_cell_sites()
    return ase.Atoms(
        [site.element.name for site in sites],
        scaled_positions=[site.fract.tolist() for site in sites],
        cell=crystal.cell.parameters,
        pbc=True,
    )


@pytest.mark.parametrize(
    "group",
    ["P-1", "P21/n", "C2/c", "I2/a", "R-3:H", "R-3:R", "Fddd:1", "Fddd:2", "P4/n:1", "p2gg", "cm"],
)
def test_every_format_holds_the_same_crystal(group):
    names = ["a.cif", "a.xyz", "a.vasp", "a.res", "a.csv"]
    outputs = [word for name in names for word in ("-o", name)]
    packing = search(MOLECULE, "--group", group, "--runs", 3, *outputs)["packings"][0]
    flat = group[0].islower()
    whole = ase.io.read("a.xyz")
    assert len(whole) == 6 * len(packing["copies"])
    assert whole.cell[: 3 - flat, : 3 - flat] == pytest.approx(np.array(packing["lattice"]))

    readings = [ase.io.read("a.cif"), ase.io.read("a.vasp"), read_res("a.res")]
    for atoms in [*readings, read_with_gemmi("a.cif")]:
        assert atoms.get_chemical_formula() == whole.get_chemical_formula()
        assert atoms.cell.cellpar() == pytest.approx(whole.cell.cellpar(), abs=1e-5)
        offsets = atoms.get_scaled_positions()[:, None] - whole.get_scaled_positions()
        apart = np.abs(offsets - np.rint(offsets)).max(axis=2)
        assert apart.min(axis=0).max() < 1e-6
        assert (atoms.numbers[apart.argmin(axis=0)] == whole.numbers).all()

    found = spglib.get_symmetry_dataset((whole.cell, whole.get_scaled_positions(), whole.numbers))
    assert found["number"] == {"p2gg": 32, "cm": 8}.get(group, packing["group_number"])

    molecules = whole.positions.reshape(-1, 6, 3)
    assert np.linalg.norm(molecules - molecules[:, :1], axis=2).max() < 2
    centres = whole.get_scaled_positions(wrap=False).reshape(-1, 6, 3).mean(axis=1)
    assert flat or ((centres > -1e-9) & (centres < 1 + 1e-9)).all()

    with open("a.csv", encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert float(row["packing_coefficient"]) == packing["density"]
    if not flat:
        expected = 1.660539 * whole.get_masses().sum() / whole.get_volume()
        assert float(row["g/cm3"]) == pytest.approx(expected, rel=1e-4)


def test_a_long_molecule_keeps_clear_of_its_own_images():
    run("pentacene", "--group", "P1,P21", "--runs", 12, "--keep", 4, "-o", "a.xyz", "-o", "a.cif")
    frames = ase.io.read("a.xyz", ":")
    assert len(frames) == len(gemmi.cif.read("a.cif")) > 3
    assert min(frame.cell.lengths().min() for frame in frames) < 8
    for frame in frames:
        i, j, distance, cells = neighbor_list("ijdS", frame, 3.5)
        outside = cells.any(axis=1) | (frame.arrays["molecule"][i] != frame.arrays["molecule"][j])
        radii = np.where(frame.numbers == 1, 1.09, 1.7)
        assert (distance - radii[i] - radii[j])[outside].min() == pytest.approx(0, abs=1e-8)


def test_further_poscars_are_numbered():
    run(MOLECULE, "--group", "P21/c", "--runs", 9, "--keep", 3, "-o", "POSCAR")
    names = ["POSCAR", "POSCAR_2", "POSCAR_3"]
    volumes = [ase.io.read(name, format="vasp").get_volume() for name in names]
    assert volumes == sorted(set(volumes))
