"""Crystal files and the table of groups, against gemmi, ASE and spglib."""

import csv
from pathlib import Path

import ase.geometry
import ase.io
import gemmi
import numpy as np
import pytest
import spglib
from airsspy.restools import extract_res
from ase.neighborlist import neighbor_list
from conftest import MOLECULE, SAMPLES, run, search
from pymatgen.core import Structure
from pymatgen.io.res import AirssProvider, ResIO
from shelxfile import Shelxfile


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


def read_with_shelxfile(name):
    file = Shelxfile()
    file.read_file(name)
    # Its own expansion leaves out some of the centred images.
    centring = [np.zeros(3), *(np.array(list(op.trans), float) for op in file.latt.latt_ops)]
    images = {
        tuple(np.round(site.frac_coords + shift, 7) % 1): site.element
        for site in file.pack()
        for shift in centring
    }
    atoms = ase.Atoms(
        list(images.values()), scaled_positions=list(images), cell=list(file.cell), pbc=True
    )
    ase.geometry.get_duplicate_atoms(atoms, delete=True)
    return atoms


def from_pymatgen(structure):
    symbols = [site.specie.symbol for site in structure]
    return ase.Atoms(
        symbols, scaled_positions=structure.frac_coords, cell=structure.lattice.matrix, pbc=True
    )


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
    names = ["a.cif", "a.xyz", "a.vasp", "a.res", "a.airss", "a.csv"]
    outputs = [word for name in names for word in ("-o", name)]
    packing = search(MOLECULE, "--group", group, "--runs", 3, *outputs)["packings"][0]
    flat = group[0].islower()
    whole = ase.io.read("a.xyz")
    assert len(whole) == 6 * len(packing["copies"])
    assert whole.cell[: 3 - flat, : 3 - flat] == pytest.approx(np.array(packing["lattice"]))

    readings = [ase.io.read("a.cif"), ase.io.read("a.vasp"), read_with_shelxfile("a.res")]
    readings += [
        ase.io.read("a.airss", format="res"),
        from_pymatgen(ResIO.structure_from_file("a.airss")),
    ]
    readings += [from_pymatgen(Structure.from_file(name)) for name in ("a.cif", "a.vasp")]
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
    assert (
        run(MOLECULE, "--group", "P21/c", "--runs", 9, "--keep", 3, "-o", "POSCAR").stderr.count(
            "warning"
        )
        == 0
    )
    again = run(MOLECULE, "--group", "P21/c", "--runs", 9, "-o", "POSCAR")
    assert "POSCAR_2 to POSCAR_3 are left from an earlier run" in again.stderr


def test_airss_files_carry_the_energy_and_symmetry():
    options = ["--output-format", "airss", "-o", "a.res", "-o", "a.cif"]
    crystals = search(SAMPLES / "relaxed-v2.json", *options)["packings"]
    assert len(crystals) > 1
    for name, crystal in zip(["a.res", "a_2.res"], crystals, strict=False):
        atoms = ase.io.read(name)
        energy = crystal["energy"] * len(crystal["copies"]) * ase.units.kJ / ase.units.mol
        title = extract_res(name)
        for read in (
            atoms.get_potential_energy(),
            AirssProvider.from_file(name).energy,
            title["H"],
        ):
            assert read == pytest.approx(energy, abs=1e-5)
        assert title["nat"] == len(atoms)
        assert title["V"] == pytest.approx(atoms.get_volume())
        assert title["sym"] == f"({crystal['full_symmetry']['group']})"


def test_a_long_molecule_has_no_coordinate_that_shelx_takes_for_a_code():
    rod = ase.Atoms("Si110", [(2.2 * k, 0, 0) for k in range(110)])
    ase.io.write("rod.xyz", rod, format="xyz")
    run("rod.xyz", "-g", "P1", "--runs", 4, "-o", "a.res", "-o", "a.xyz")
    whole = ase.io.read("a.xyz").get_scaled_positions(wrap=False)
    assert np.abs(whole).max() > 5
    file = Shelxfile()
    file.read_file("a.res")
    written = np.array([atom.frac_coords for atom in file.atoms])
    assert np.abs(written).max() < 4
    assert written - whole == pytest.approx(np.rint(written - whole), abs=1e-6)
    assert len({atom.name for atom in file.atoms if len(atom.name) <= 4}) == 110


def test_an_isotope_keeps_its_mass_in_the_files():
    Path("a.xyz").write_text("3\n\nO 0 0 0\nD 0.76 0.59 0\nD -0.76 0.59 0\n")
    run("a.xyz", "-g", "P1", "--runs", 1, "-o", "a.json")
    run("a.json", "-o", "b.xyz", "-o", "b.cif")
    assert ase.io.read("b.xyz").get_masses().sum() == pytest.approx(20.027, abs=1e-3)
    assert ase.io.read("b.cif").get_chemical_formula() == "H2O"
    atoms = search("b.cif", "-g", "P1", "--runs", 1)["shapes"][0]["atoms"]
    assert [atom.get("mass_number") for atom in atoms] == [None, 2, 2]
