"""What a list of crystals may hold: true minima, of either hand, that hold together."""

import gzip
import shutil
from pathlib import Path

import ase.io
import molecules
import numpy as np
import pytest
from conftest import SAMPLES, load, run, search


def test_a_saddle_is_marked_with_how_far_it_falls():
    options = ["--relax", "-g", "P21/c", "--runs", 200, "--keep", 30, "-o", "all.xyz"]
    crystals = search(molecules.write("C6H6"), *options)["packings"]
    falls = [own["fall_in_p1"] for own in crystals]
    assert falls[0] == 0
    assert max(falls) > 0.5
    for rank in (0, np.argmax(falls)):
        ase.io.write("p1.cif", ase.io.read("all.xyz", rank))
        free = search("p1.cif", "--as-given")["packings"][0]["energy"] / 4
        assert (free < crystals[rank]["energy"] - 0.05) == (falls[rank] > 0)


def test_a_large_supercell_of_a_minimum_is_kept():
    options = ["--relax", "-g", "P21/c", "--runs", 60, "--keep", 1, "-o", "own.cif"]
    (crystal,) = search(molecules.write("urea"), *options)["packings"]
    ase.io.write("large.cif", ase.io.read("own.cif").repeat((2, 2, 2)))
    assert (
        search("large.cif", "--as-given")["packings"][0]["energy"] / 32 < crystal["energy"] + 0.02
    )


def test_the_starts_of_a_long_molecule_do_not_collapse():
    unit = [(0, 0.42, 0), (0, 1.07, 0.88), (0, 1.07, -0.88)]
    chain = [(1.28 * k, (-1) ** k * y, z) for k in range(40) for _, y, z in unit]
    ends = [(-0.9, -0.2, 0), (1.28 * 39 + 0.9, 0.2, 0)]
    ase.io.write("rod.xyz", ase.Atoms("CH2" * 40 + "H2", chain + ends), format="xyz")
    result = search("rod.xyz", "--relax", "-g", "P-1", "--runs", 24, "--keep", 1)
    assert result["searched"][0].get("dropped", 0) <= 2


def test_a_molecule_with_few_minima_settles():
    done = run(molecules.write("C6H6"), "--relax", "-g", "P21/c", "-o", "a.json")
    assert "not settled" not in done.stderr
    assert load("a.json")["searched"][0]["runs"] < 8000


def test_no_evaporated_cell_is_listed():
    options = ["--relax", "-g", "P-1,C2/c,Pbca", "--runs", 400, "--keep", 400]
    assert (
        min(own["density"] for own in search(molecules.write("C6H6"), *options)["packings"]) > 0.25
    )


def test_an_achiral_molecule_is_tried_in_both_hands_and_a_chiral_one_is_not():
    def hands(smiles):
        options = ["--relax", "--count", 2, "-g", "P1", "--runs", 40, "--keep", 20]
        crystals = search(molecules.write_smiles(smiles), *options)["packings"]
        return {
            round(np.linalg.det(copy["rotation"])) for own in crystals for copy in own["copies"]
        }

    assert hands("CC(=O)Oc1ccccc1") == {1, -1}
    assert hands("C[C@H](Cl)C#N") == {1}


@pytest.mark.parametrize(
    ("smiles", "chiral"),
    [
        ("CC(=O)Oc1ccccc1C(O)=O", False),
        ("C[C@H](O)[C@@H](C)O", False),
        ("C[C@@H](O)[C@@H](C)O", True),
        ("C[C@H]1CC[C@H](Cl)CC1", False),
        ("CCN(C)CCCl", False),
        ("C[S@](=O)CC", True),
        ("Cc1cccc(Cl)c1-c1c(C)cccc1Cl", True),
    ],
)
def test_only_a_chiral_compound_is_warned_of_mirrors(smiles, chiral):
    done = run(molecules.write_smiles(smiles), "-g", "P-1", "--runs", 1)
    assert ("sohncke" in done.stderr) == chiral


def test_an_allene_is_chiral():
    atoms = "C 0 0 0\nC 1.31 0 0\nC -1.31 0 0\nCl 2.2 1.48 0\nCl -2.2 0 1.48\n"
    Path("a.xyz").write_text(f"7\n\n{atoms}H 1.87 -0.93 0\nH -1.87 0 -0.93\n")
    assert "sohncke" in run("a.xyz", "-g", "P-1", "--runs", 1).stderr


def test_a_helicene_is_chiral():
    helicene = molecules.embedded("c1ccc2c(c1)ccc1ccc3ccc4ccc5ccccc5c4c3c12", flat_rings=False)
    ase.io.write("helicene.xyz", helicene, format="xyz")
    assert "sohncke" in run("helicene.xyz", "-g", "P-1", "--runs", 1).stderr


def test_a_ring_whose_substituents_are_bent_from_its_plane_is_not_chiral():
    arms = [(np.cos(k * np.pi / 3), np.sin(k * np.pi / 3)) for k in range(6)]
    places = [(1.39, 0)] * 6 + [(3.1, 0.4), (3.25, -0.4)] + [(2.47, 0)] * 4
    atoms = [(r * x, r * y, z) for (x, y), (r, z) in zip(arms * 2, places, strict=True)]
    ase.io.write("bent.xyz", ase.Atoms("C6ClBrH4", atoms), format="xyz")
    assert "sohncke" not in run("bent.xyz", "-g", "P-1", "--runs", 1).stderr


def test_a_small_symmetric_molecule_has_no_crystal_twice():
    corners = 0.78 * np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])
    ase.io.write("p.xyz", ase.Atoms("P4", corners), format="xyz")
    run(
        "p.xyz",
        "--relax",
        "-g",
        "P21/c,P212121,Pna21",
        "--runs",
        100,
        "-o",
        "a.json",
        "-o",
        "a.cif",
    )
    others = search("a.json", "--compare", "a.cif")["packings"][1:]
    assert min(own["rmsd15"] for own in others) > 0.2


@pytest.mark.parametrize(("metal", "distance"), [("Li", 1.95), ("Na", 2.35), ("K", 2.75)])
def test_an_alkali_ion_keeps_its_distance(metal, distance):
    Path("ion.xyz").write_text(f"1\n\n{metal} 0 0 0\n")
    salt = ["ion.xyz", molecules.write_smiles("[O-]C=O"), "--charge", "1,-1"]
    run(*salt, "--relax", "-g", "P21/c", "--runs", 60, "--keep", 1, "-o", "a.json", "-o", "a.cif")
    crystal = ase.io.read("a.cif").repeat(2)
    apart = crystal.get_all_distances(mic=True)[crystal.symbols == metal][:, crystal.symbols == "O"]
    assert apart.min() == pytest.approx(distance, abs=0.15)
    assert load("a.json")["searched"][0].get("dropped", 0) < 15


def test_a_checkpoint_from_before_the_cations_had_parameters_goes_on():
    shutil.copy(SAMPLES / "salt-v2.state", "sweep.state")
    for name in ("K", "Cl"):
        Path(f"{name}.xyz").write_text(f"1\n\n{name} 0 0 0\n")
    sweep = [
        "K.xyz",
        "Cl.xyz",
        "--charge",
        "1,-1",
        "--relax",
        "-g",
        "P-1",
        "--runs",
        8,
        "--keep",
        2,
    ]
    assert "cations that are too small" in run(*sweep, "--checkpoint", "sweep.state").stderr


def test_a_checkpoint_from_before_titles_had_units_goes_on():
    shutil.copy(SAMPLES / "unit-v2.state", "sweep.state")
    atoms = "O 0 0 0\nH 0.96 0 0\nH -0.24 0.93 0\n"
    Path("a.xyz").write_text("".join(f"3\nEnergy: {e} kcal/mol\n{atoms}" for e in (1.0, 1.01)))
    options = ["--relax", "--conformers", "-g", "P1", "--runs", 4, "--checkpoint", "sweep.state"]
    assert "another reading" in run("a.xyz", *options, "-o", "a.json").stderr
    assert load("a.json")["shapes"][1]["energy"] == pytest.approx(26.255, abs=1e-3)


@pytest.mark.parametrize(
    ("title", "energy"),
    [
        ("Energy: {} kcal/mol", 4.184),
        ("E(kJ/mol)= {}", 1),
        ("butane\tEnergy: {}", 4.184),
        (" Etot= {}e-3", 2.6255),
        ("energy: {}e-3 Eh", 2.6255),
    ],
)
def test_a_titles_unit_is_read(title, energy):
    atoms = "O 0 0 0\nH 0.96 0 0\nH -0.24 0.93 0\n"
    Path("a.xyz").write_text("".join(f"3\n{title.format(e)}\n{atoms}" for e in ("1.0", "2.0")))
    result = search("a.xyz", "--relax", "--conformers", "-g", "P1", "--runs", 2)
    assert result["shapes"][1].get("energy") == pytest.approx(energy, abs=1e-3)


def test_an_absurd_spread_of_energies_is_questioned():
    atoms = "O 0 0 0\nH 0.96 0 0\nH -0.24 0.93 0\n"
    Path("a.xyz").write_text("".join(f"3\n{e}\n{atoms}" for e in (1.0, 2.0)))
    assert "give the energy unit" in run("a.xyz", "--relax", "--conformers", status=2).stderr
    Path("many.xyz").write_text(f"3\n\n{atoms}" * 10_000)
    assert "4096 conformers" in run("many.xyz", "--relax", "--conformers", status=2).stderr


@pytest.mark.parametrize("name", ["a.json.gz", "a.cif.gz", "a.xyz.gz"])
def test_a_gzip_file_may_not_grow_without_end(name):
    Path(name).write_bytes(gzip.compress(b"[0," * 10_000_000))
    assert "40 times its size" in run(name, status=2).stderr
