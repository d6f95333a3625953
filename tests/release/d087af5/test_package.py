"""Every public name, argument and attribute of the Python package, and the pickles that it wrote."""

import inspect
import pickle
from pathlib import Path

import etr
import numpy as np
import pytest

HERE = Path(__file__).resolve().parent
UREA = HERE.parents[1] / "samples" / "urea.cif"
NITROGEN = {"numbers": [7, 7], "positions": [[0, 0, 0], [0, 0, 1.1]]}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")

# Those before * can be given by their place.
ARGUMENTS = {
    "Balls": "centres radii",
    "Conformers": "molecules",
    "Conformers.write": "self path",
    "Molecule": "numbers positions * charge partial_charges off_atom_charges masses energy name",
    "Molecule.from_ase": "atoms * energy",
    "Molecule.write": "self path",
    "Optimizer": "domain * maximize",
    "Optimizer.ask": "self at_most",
    "Optimizer.load": "self path",
    "Optimizer.report": "self id value constraints",
    "Optimizer.save": "self path",
    "Optimizer.tell": "self values constraints",
    "Packing.write": "self path format * cells",
    "Packings.write": "self path format * cells",
    "Proposal": "id x",
    "Ranked": "crystal former_rank atoms energy above_lowest converged",
    "Ranking": "entries",
    "Ranking.write": "self path format",
    "Result": "x value evaluations stop feasible violation iterations restarts standard_error",
    "Variable": "lower upper periodic integer guess spread",
    "bounded": "lower upper",
    "equal_to_zero": "function tolerance",
    "fit_charges": "source * charge conformers unpaired xc basis polarisation",
    "fixed": "value",
    "integer": "lower upper",
    "load": "path",
    "maximize": "f domain * constraints batch callback progress",
    "minimize": "f domain * constraints batch callback progress",
    "pack": "shapes groups * progress",
    "periodic": "lower upper",
    "predict": "molecules groups * conformers progress",
    "read_molecule": "source * charge conformers",
    "relax": "crystals",
    "rerank": "crystals calculator * relax fmax steps width progress",
    "salvage": "",
    "scipy_method": "fun x0 args * bounds constraints callback tol maxfev maxiter disp batch"
    " progress equality_tolerance",
    "unbounded": "guess spread",
}


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def has(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)] == []


def unpickled(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_places(name):
    thing = etr
    for part in name.split("."):
        thing = getattr(thing, part)
    placed, _, named = (own.split() for own in ARGUMENTS[name].partition("*"))
    now = inspect.signature(thing).parameters
    assert list(now)[: len(placed)] == placed
    assert set(named) <= set(now)
    needed = [k for k, own in now.items() if own.default is own.empty and own.kind != own.VAR_KEYWORD]
    assert set(needed) <= set(placed)


def test_the_package():
    assert etr.instructions in ("avx512", "avx2", "plain")
    assert etr.__version__.count(".") == 2
    assert issubclass(etr.Crystal, etr.Packing)


def test_the_options_of_the_optimiser():
    options = {"seed": 1, "max_evaluations": 400, "max_seconds": 600, "target": 1e-9, "restarts": 3}
    options |= {"population": 8, "start": [1], "start_spread": 0.2, "start_spreads": [0.5]}
    best = etr.minimize(lambda x: x[0] ** 2, [(-2, 2)], tolerance=1e-12, noisy=False, **options)
    assert (best.stop, best.feasible, best.violation) == ("target", True, 0)
    optimizer = etr.Optimizer([etr.integer(0, 5), etr.unbounded(0, 1), etr.fixed(2)], maximize=True)
    id, x = optimizer.propose()
    assert [own.id for own in optimizer.pending] == [id]
    optimizer.report(id, 7, [-1])
    assert (optimizer.done, optimizer.result.value, x[2]) == (False, 7, 2)


def test_the_options_of_a_packing():
    options = {"seed": 1, "runs": 4, "seconds": 600, "keep": 2, "threads": 1, "target": 1}
    options |= {"duplicate_tolerance": 0.1, "checkpoint": "a.state", "polish": True}
    shapes = [[[0, 0], [1, 0], [0, 1]], "square"]
    found = etr.pack(shapes, ["p1", 2], count=[2, 1], scale=[1, 2], round=0.1, **options)
    assert isinstance(found, etr.Packings)
    assert has(found, "best densities stop warnings runs dropped to_ase write")
    assert has(found.best, "group group_number density lattice cell rotations translations")
    assert has(found.best, "shapes times_found also_in rmsd15 bodies")
    paper = {"iterations": 2, "boxes": 2, "box_iterations": 1, "passes": 1}
    disc = etr.Balls([[0, 0]], 1)
    assert len(etr.pack(disc, 1, method="paper", objective="cell-volume", **paper)) == 1
    radii = {"outline": "hull", "radius": {"H": 1.2}, "radius_scale": 0.9, "polar_hydrogen": 1}
    assert len(etr.pack(UREA, "P1", runs=1, split=True, input_format="cif", **radii)) == 1


def test_the_options_of_a_prediction():
    Path("two.xyz").write_text("2\ne=0\nN 0 0 0\nN 0 0 1.1\n2\ne=2\nN 0 0 0\nN 0 0 1.15\n")
    energies = {"conformers": True, "energy_field": "e", "energy_unit": "kJ/mol"}
    model = {"force_field": "fit", "ignore_charges": True}
    found = etr.predict("two.xyz", "P21", runs=4, keep=2, count=1, charge=0, **energies, **model)
    assert isinstance(found, etr.Crystals)
    assert has(found.best, "energy above_lowest g_per_cm3 symmetry z_prime formula_units")
    assert has(found.best, "molecules numbers positions")
    assert etr.relax(found, charge=[0, 0], **model).energies[0] == pytest.approx(found.energies[0], abs=0.02)
    assert etr.relax(UREA, compare=UREA, split=True, threads=1).best.rmsd15 < 1
    found.write("a.json")
    assert etr.load("a.json").energies.tolist() == found.energies.tolist()


def test_molecules():
    own = etr.Molecule(**NITROGEN, charge=0, partial_charges=[0.2, 0.2], masses=[15, 14], energy=1)
    own.off_atom_charges = np.array([[0, 0, 0.55, -0.4]])
    assert (own.formula, own.name, own.symbols) == ("N2", "N2", ["N", "N"])
    etr.Conformers([own, own]).write("a.xyz")
    first, second = etr.read_molecule("a.xyz", conformers=True)
    assert first.off_atom_charges == pytest.approx(own.off_atom_charges)
    assert second.energy == pytest.approx(1)
    assert etr.Molecule.from_ase(own.to_ase()).masses.tolist() == [15, 14]
    assert etr.read_molecule("[NH4+]").charge == 1


def test_ranking_again():
    from ase.calculators.emt import EMT

    ranking = etr.rerank(etr.predict(etr.Molecule(**NITROGEN), "P21", runs=4)[:1], EMT())
    assert has(ranking, "best energies to_ase write")
    assert has(ranking[0], "group g_per_cm3 to_ase")


def test_a_pickled_optimiser_goes_on():
    optimizer, result, proposal = unpickled("optimizer")
    assert (optimizer.result.evaluations, optimizer.result.value) == (40, result.value)
    assert [(own.id, own.x.tolist()) for own in optimizer.pending] == [
        (proposal.id, proposal.x.tolist())
    ]
    while not optimizer.done:
        id, x = optimizer.propose() or proposal
        optimizer.report(id, (x[0] - 1) ** 2 + abs(x[1] - 3))
    assert optimizer.result.x == pytest.approx([1, 3], abs=1e-2)


def test_pickled_results_open_whole():
    packings, packing, crystals, crystal, tables = unpickled("results")
    for found, table in zip((packings, crystals), tables, strict=True):
        assert [row.split()[1] for row in table.splitlines()[1:]] == [own.group for own in found]
    assert packing.density == packings[1].density == pytest.approx(0.9213106741667, abs=1e-10)
    assert packings.runs == {"p2": 20, "pg": 20}
    assert (crystal.energy, crystal.symmetry) == (crystals[1].energy, crystals[1].symmetry)
    assert crystal.above_lowest == crystals[1].above_lowest > 0
    assert crystal.positions == pytest.approx(crystals[1].positions)
    assert f"{crystal.energy:.2f}" in tables[1].splitlines()[2].split()


def test_pickled_inputs_and_rankings_can_be_used():
    molecule, conformers, balls, ranking = unpickled("inputs")
    assert (molecule.formula, molecule.name, molecule.masses.tolist()) == ("N2", "heavy", [15, 15])
    assert len(etr.predict(molecule, "P21", runs=4)) > 0
    assert len(etr.predict(conformers, "P21", runs=4)) > 0
    assert etr.pack(balls, "p1").best.density == pytest.approx(np.pi / 12**0.5)
    assert [own.former_rank for own in ranking] in ([1, 2], [2, 1])
    assert ranking.best.to_ase().get_chemical_formula() == "N4"
    assert ranking.best.above_lowest == 0
