"""A wrong argument, or a missing package, is named."""

import math
import pydoc

import etr
import numpy as np
import pytest
from conftest import SAMPLES, python

UREA = SAMPLES / "urea.cif"
GOOD = {
    etr.minimize: {"f": sum, "domain": [(0, 1)], "max_evaluations": 9},
    etr.pack: {"shapes": "square", "groups": "p1", "runs": 1},
    etr.predict: {"molecules": UREA, "groups": "P1", "runs": 4},
    etr.fit_charges: {"source": "O"},
    etr.Molecule: {"numbers": [1, 9], "positions": [[0, 0, 0], [0, 0, 0.9]]},
    etr.bounded: {"lower": 0, "upper": 1},
}
WRONG = {
    etr.minimize: {
        "f": [None, lambda x: None, lambda x: "1", lambda x: [1, 2], lambda x: 1j],
        "domain": [None, [], "ab", [1, 2], [(1, 0)], [(0, math.inf)], etr.bounded(0, 1)],
        "constraints": [1, [None], lambda x: None, {"type": "eq"}],
        "seed": [-1, 1.5, "1", 2**64],
        "max_evaluations": [0, -1, math.inf, 10**30],
        "max_seconds": [0, math.nan, "1"],
        "population": [1, 10**9],
        "start": [[1, 2], [5], [math.nan], "a", [[0]]],
        "start_spreads": [[1]],
        "tolerance": [-1],
        "callback": [1],
        "batch": ["yes"],
        "max_evals": [1],
    },
    etr.pack: {
        "shapes": [None, 3, [], "", {}, [[0, 0], [1]], np.zeros((4, 5)), [[0, 0], [1, 1], [2, 2]]]
        + [[[0, 0], [1, 0], [0, math.nan]], np.empty((0, 2)), ["disc", None], [[]], "a\0"],
        "groups": ["p7", "P21/c", 0, 1.5, [], True, b"p1"],
        "seconds": [0, -1, math.nan, "1"],
        "runs": [0, 2**63, 1.5],
        "seed": [-1],
        "threads": [0, -1, 10**6],
        "keep": [0],
        "count": [0, [1, 2], 1000],
        "scale": [0, math.inf],
        "round": [-1],
        "radius": [1.2, {"H": 1}],
        "method": ["best", 1],
        "polish": [1],
        "checkpoint": [1, ""],
        "force_field": ["fit"],
    },
    etr.predict: {
        "molecules": [None, np.eye(3), [UREA, 1]],
        "groups": ["p2"],
        "charge": [0.5, [0, 0]],
        "conformers": [0, "all"],
        "force_field": ["uff"],
        "energy_unit": ["eV"],
        "target": [1],
    },
    etr.fit_charges: {
        "source": [None, "O.O"],
        "xc": ["best", 1, ""],
        "basis": ["best", ""],
        "charge": [1, 0.5],
        "unpaired": [1, -1],
        "polarisation": [0, math.nan],
    },
    etr.Molecule: {
        "numbers": [[], [0, 1], [1, 200], "HF", [1.5, 1]],
        "positions": [[[0, 0, 0]], np.full((2, 3), math.inf)],
        "partial_charges": [[1]],
        "off_atom_charges": [[[0, 0, 0]]],
        "energy": [math.nan],
        "bonds": [[[0, 2]], [[1, 1]], [0, 1], [[0.5, 1]]],
        "bond_orders": [[1]],
    },
    etr.bounded: {"lower": [2, None, math.nan], "upper": ["1"]},
}


@pytest.mark.parametrize(
    ("call", "name", "value"),
    [(call, name, own) for call in WRONG for name in WRONG[call] for own in WRONG[call][name]],
)
def test_the_error_names_the_argument(call, name, value):
    with pytest.raises((TypeError, ValueError), match=rf"\b{name}\b") as caught:
        call(**{**GOOD[call], name: value})
    assert "--" not in str(caught.value)


@pytest.mark.parametrize("word", ["octogon", "absent.xyz", "C1CC", "\udcff.xyz"])
def test_a_word_that_names_nothing_is_quoted(word):
    with pytest.raises(ValueError, match=word.lstrip("\udcff")):
        etr.pack(word)


def test_results_refuse_what_they_cannot_do(crystals):
    flat = etr.pack("square", "p1", runs=1)
    for message, call in {
        "no atoms": flat.best.to_ase,
        "a.cif: .*needs a molecule": lambda: flat.write("a.cif"),
        "format": lambda: flat.write("a", "png"),
        "empty": lambda: flat[:0].write("a.svg"),
        "calculator": lambda: etr.rerank(crystals, None),
        "crystals": lambda: etr.rerank([1], None),
    }.items():
        with pytest.raises((TypeError, ValueError), match=message):
            call()


def test_a_missing_package_is_named_and_the_rest_needs_none():
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["ase", "rdkit", "pyscf", "scipy"]))
        import etr
        best = etr.predict(sys.argv[1], "P1", runs=8).best
        for call in (best.to_ase, lambda: etr.pack("CCO"), lambda: etr.fit_charges(sys.argv[1]),
                     lambda: etr.rerank(best, None)):
            try:
                call()
            except ImportError as error:
                print(str(error).split("pip install ")[1])
    """
    assert python(code, UREA).stdout.split() == ["ase", "rdkit", "pyscf", "ase"]


def test_every_public_name_has_a_docstring():
    things = [getattr(etr, name) for name in etr.__all__ if name != "instructions"]
    assert [own for own in things if not own.__doc__] == []
    assert "Finds the densest packings" in pydoc.render_doc(etr)
