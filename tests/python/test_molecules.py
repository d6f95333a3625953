"""Molecules from arrays, ASE, RDKit and SMILES."""

import ase.build
import ase.io
import etr
import numpy as np
import pytest
from conftest import PROGRAM, SAMPLES, run
from rdkit import Chem
from rdkit.Chem import AllChem

QUICK = {"groups": "P-1", "runs": 20, "keep": 3}


def test_one_geometry_gives_one_answer_by_every_route():
    source = Chem.AddHs(Chem.MolFromSmiles("NC=O"))
    AllChem.EmbedMolecule(source, randomSeed=1)
    AllChem.MMFFOptimizeMolecule(source, mmffVariant="MMFF94s")
    numbers = [atom.GetAtomicNum() for atom in source.GetAtoms()]
    own = etr.Molecule(numbers, source.GetConformer().GetPositions())
    own.write("formamide.xyz")
    routes = [source, own, own.to_ase(), "formamide.xyz"]
    assert len({etr.predict(route, **QUICK).best.energy for route in routes}) == 1


def test_ase_keeps_its_charges_sites_and_masses():
    water = ase.build.molecule("H2O") + ase.Atom("X", (0, 0, -0.03))
    water.set_initial_charges([0, 0.52, 0.52, -1.04])
    water.set_masses([15.999, 2.014, 2.014, 0])
    read = etr.read_molecule(water)
    assert read.partial_charges.tolist() == [0, 0.52, 0.52]
    assert read.off_atom_charges.tolist() == [[0, 0, -0.03, -1.04]]
    heavy = etr.predict(water, **QUICK).best
    assert heavy.to_ase().get_masses().sum() == pytest.approx(2 * 20.027, abs=0.01)
    assert heavy.energy != etr.predict(water, ignore_charges=True, **QUICK).best.energy


def test_a_crystal_of_ase_is_no_molecule():
    with pytest.raises(ValueError, match="molecules: .*periodic"):
        etr.predict(ase.build.bulk("C", cubic=True))


@pytest.mark.parametrize(("smiles", "count"), [("c1ccccc1", 1), ("CCCC", 2), ("C1CCCCC1", 1)])
def test_a_smiles_gets_each_low_conformer_once(smiles, count):
    found = etr.read_molecule(smiles)
    assert (1 if isinstance(found, etr.Molecule) else len(found)) == count


def test_butane_is_lowest_when_straight_and_the_program_reads_its_conformers():
    anti, gauche = found = etr.read_molecule("CCCC")
    assert anti.to_ase().get_dihedral(0, 1, 2, 3) == pytest.approx(180, abs=1)
    assert 2.5 < gauche.energy - anti.energy < 4.5
    assert isinstance(etr.read_molecule("CCCC", conformers=False), etr.Molecule)
    found.write("butane.xyz")
    assert len(ase.io.read("butane.xyz", ":")) == 2
    run(PROGRAM, "butane.xyz", "--relax", "--conformers", "-g", "P-1", "--runs", 20, "-o", "a.json")
    theirs, ours = etr.load("a.json"), etr.predict("CCCC", "P-1", runs=20)
    assert ours.best.energy == pytest.approx(theirs.best.energy, abs=0.05)
    assert {own.shapes[0] for own in ours} == {0, 1}
    again = etr.read_molecule("butane.xyz", conformers=True)
    assert again[1].energy == pytest.approx(gauche.energy)


def test_a_salt_is_its_ions():
    best = etr.predict("[NH4+].[Br-]", "P1", runs=20).best
    assert [(own.formula, own.charge) for own in best.molecules] == [("H4N", 1), ("Br", -1)]
    with pytest.raises(ValueError, match="not neutral"):
        etr.predict("[NH4+]", "P1")


def test_what_a_smiles_leaves_open_is_said():
    with pytest.warns(UserWarning, match="stereochemistry is not all stated"):
        etr.read_molecule("FC(Cl)Br")
    with pytest.warns(UserWarning, match="only the lowest 8"):
        assert len(etr.read_molecule("CCCCCCC")) == 8
    assert len(etr.read_molecule("CCCCC", conformers=2)) == 2


def test_stated_stereochemistry_is_kept():
    def hand(smiles):
        centre, *others = etr.read_molecule(smiles).positions[:4]
        return np.sign(np.linalg.det(others - centre))

    assert hand("[C@H](F)(Cl)Br") == -hand("[C@@H](F)(Cl)Br")


def test_hydrogens_that_rdkit_dropped_come_back_with_a_warning():
    with pytest.warns(UserWarning, match="hydrogens"):
        read = etr.read_molecule(Chem.MolFromMolFile(str(SAMPLES / "chloromethanol.mol")))
    assert read.formula == "CH3ClO"


def test_bonds_go_with_a_molecule_into_its_result_and_back():
    formamide = etr.read_molecule("NC=O")
    assert sorted(formamide.bond_orders) == [1, 1, 1, 1, 2]
    assert formamide.bonds[formamide.bond_orders == 2].tolist() == [[1, 2]]
    etr.predict(formamide, **QUICK).write("a.json")
    assert (
        etr.load("a.json").best.molecules[0].bond_orders.tolist() == formamide.bond_orders.tolist()
    )


def test_an_error_names_the_atom_and_leaves_the_users_words_alone():
    with pytest.raises(ValueError, match="^molecules: atom 2: atoms 1 and 2 are only"):
        etr.predict(etr.Molecule([6, 6], [[0, 0, 0], [0.1, 0.1, 0.1]]))
    with pytest.raises(ValueError, match="^a --split b.xyz: "):
        etr.pack("a --split b.xyz")
    apart = etr.Molecule([7] * 4, [[0, 0, 0], [0, 0, 1.1], [4, 0, 0], [4, 1.1, 0]])
    with pytest.warns(UserWarning, match="split=True frees them"):
        etr.pack(apart, "P1", runs=1)


def distances_of(molecule):
    apart = np.linalg.norm(molecule.positions[:, None] - molecule.positions, axis=2)
    return np.unique(apart.round(2))[1:].tolist()


def test_a_geometry_from_a_smiles_is_sound_or_is_refused():
    assert distances_of(etr.read_molecule("N#N")) == pytest.approx([1.1], abs=0.03)
    assert distances_of(etr.read_molecule("O=C=O")) == [1.16, 2.32]
    assert distances_of(etr.read_molecule("F[P-](F)(F)(F)(F)F")) == [1.59, 2.25, 3.18]
    with pytest.raises(ValueError, match="RDKit"):
        etr.read_molecule("CS(F)(F)(F)(F)F")
    with pytest.raises(ValueError, match="1202 atoms"):
        etr.read_molecule("C" * 400)


def test_a_smiles_with_bent_aromatic_rings_gets_its_geometry():
    atoms = etr.read_molecule("c1cc2ccc1CCc1ccc(cc1)CC2", conformers=False).to_ase()
    # In the crystal of [2.2]paracyclophane, facing bridgeheads are 2.78 A apart.
    assert atoms.get_distance(5, 8) == pytest.approx(2.78, abs=0.2)


def test_a_smiles_may_have_a_name_or_an_extension():
    assert etr.read_molecule("CC#N methyl cyanide").name == "methyl cyanide"
    assert etr.read_molecule("CC#N |$;;$|").formula == "C2H3N"
    with pytest.raises(ValueError, match="cannot be read"):
        etr.read_molecule("CO 2.xyz")


def test_a_flat_conformer_is_kept_and_a_drawing_is_not():
    source = Chem.AddHs(Chem.MolFromSmiles("C=O"))
    AllChem.Compute2DCoords(source)
    assert distances_of(etr.read_molecule(source))[0] < 1.15
    own = np.array([(0, 0, 0), (0, 1.25, 0), (0.9, -0.55, 0), (-0.9, -0.55, 0)])
    source.GetConformer().SetPositions(own)
    assert etr.read_molecule(source).positions == pytest.approx(own)


def test_the_charges_that_ase_read_are_kept():
    with open("water.xyz", "w", encoding="utf-8") as file:
        file.write("3\nProperties=species:S:1:pos:R:3:charges:R:1\n")
        file.write("O 0 0 0 -0.8\nH 0.96 0 0 0.4\nH -0.24 0.93 0 0.4\n")
    assert etr.read_molecule(ase.io.read("water.xyz")).partial_charges.tolist() == [-0.8, 0.4, 0.4]


def test_charges_may_go_by_formula():
    ions = [etr.Molecule([z], [(0, 0, 0)]) for z in (17, 11)]
    best = etr.predict(ions, "P1", charge={"Na": 1}, runs=20).best
    assert [own.charge for own in best.molecules] == [-1, 1]
