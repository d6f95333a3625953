"""Entropic trust region: black-box optimisation, densest packings and crystal prediction.

import etr
etr.minimize(f, [etr.bounded(-5, 5), etr.periodic(0, 360)], seed=1).x
etr.pack("octagon", "p2").best.density
etr.predict("molecule.xyz", "common", seconds=30).best.to_ase()
etr.solve("molecule.sdf", "powder.xye", "P21/c", cell=[10.4, 18.8, 6.8, 90, 106.4, 90]).best.rwp
"""

# This goes first, because the compiled part needs the kernels.
from ._instructions import instructions

# isort: split
from . import _core
from ._calculators import learned_potential
from ._charges import fit_charges
from ._minimize import maximize, minimize
from ._molecule import Conformers, Molecule
from ._objective import equal_to_zero
from ._optimizer import Optimizer, Proposal, Result
from ._patterns import Pattern, Reflection, SimulatedPattern
from ._powder import match, read_pattern, simulate, solve
from ._ranking import Ranked, Ranking
from ._rerank import rerank
from ._results import Crystal, Crystals, Packing, Packings, Torsion
from ._returned import read_ranking
from ._salvage import salvage
from ._scipy import scipy_method
from ._searches import load, merge, pack, polish, predict, relax
from ._shapes import Balls, Parts
from ._solutions import Profile, Solution, Solutions, Texture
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
    "Parts",
    "Pattern",
    "Profile",
    "Proposal",
    "Ranked",
    "Ranking",
    "Reflection",
    "Result",
    "SimulatedPattern",
    "Solution",
    "Solutions",
    "Texture",
    "Torsion",
    "Variable",
    "bounded",
    "categorical",
    "equal_to_zero",
    "fit_charges",
    "fixed",
    "instructions",
    "integer",
    "learned_potential",
    "load",
    "logarithmic",
    "match",
    "maximize",
    "merge",
    "minimize",
    "pack",
    "periodic",
    "polish",
    "predict",
    "read_molecule",
    "read_pattern",
    "read_ranking",
    "relax",
    "rerank",
    "salvage",
    "scipy_method",
    "simulate",
    "solve",
    "unbounded",
]

# Pickles then name the public module, and so outlive any change to the private ones.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
