"""Entropic trust region: black-box optimisation, densest packings and crystal prediction.

import etr
etr.minimize(f, [etr.bounded(-5, 5), etr.periodic(0, 360)], seed=1).x
etr.pack("octagon", "p2").best.density
etr.predict("molecule.xyz", "common", seconds=30).best.to_ase()
"""

# This goes first, because the compiled part needs the kernels.
from ._instructions import instructions

# isort: split
from . import _core
from ._charges import fit_charges
from ._minimize import maximize, minimize
from ._molecule import Conformers, Molecule
from ._objective import equal_to_zero
from ._optimizer import Optimizer, Proposal, Result
from ._rerank import Ranked, Ranking, rerank
from ._results import Crystal, Crystals, Packing, Packings, Torsion
from ._salvage import salvage
from ._scipy import scipy_method
from ._searches import load, pack, predict, relax
from ._shapes import Balls
from ._tasks import read_molecule
from ._variables import (
    Variable,
    bounded,
    categorical,
    fixed,
    integer,
    logarithmic,
    periodic,
    unbounded,
)

__version__ = _core.version
__all__ = [
    "Balls",
    "Conformers",
    "Crystal",
    "Crystals",
    "Molecule",
    "Optimizer",
    "Packing",
    "Packings",
    "Proposal",
    "Ranked",
    "Ranking",
    "Result",
    "Torsion",
    "Variable",
    "bounded",
    "categorical",
    "equal_to_zero",
    "fit_charges",
    "fixed",
    "instructions",
    "integer",
    "load",
    "logarithmic",
    "maximize",
    "minimize",
    "pack",
    "periodic",
    "predict",
    "read_molecule",
    "relax",
    "rerank",
    "salvage",
    "scipy_method",
    "unbounded",
]

# Pickles then name the public module, and so outlive any change to the private ones.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
