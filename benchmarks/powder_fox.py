"""Solves a pattern with FOX's library, for powder.py. Needs pyobjcryst, from conda-forge.

It follows that project's own example: a Le Bail fit, then parallel tempering on integrated
profiles, with least squares after each run. After each run it writes a CIF, prints the CPU seconds
so far, and waits for a line before it goes on.
"""

import argparse
import itertools
import sys
import time
from pathlib import Path

import numpy as np
from pyobjcryst.crystal import Crystal
from pyobjcryst.globaloptim import MonteCarlo
from pyobjcryst.molecule import GetBondAngle, GetBondLength, GetDihedralAngle, Molecule
from pyobjcryst.powderpattern import PowderPattern
from pyobjcryst.scatteringpower import ScatteringPowerAtom

TRIALS = 150_000
RUNS_FROM_ONE_START = 7


def add_molecule(crystal: Crystal, sdf: Path) -> None:
    """Without hydrogens. Bonds and angles are restrained, and so are the rings' dihedrals."""
    lines = sdf.read_text(encoding="utf-8").splitlines()
    count, bond_count = int(lines[3][:3]), int(lines[3][3:6])
    rows = [line.split() for line in lines[4 : 4 + count]]
    heavy = [k for k, row in enumerate(rows) if row[3] != "H"]
    for symbol in sorted({rows[k][3] for k in heavy}):
        crystal.AddScatteringPower(ScatteringPowerAtom(symbol, symbol, 3.5))
    molecule = Molecule(crystal, "molecule")
    for k in heavy:
        power = crystal.GetScatteringPower(rows[k][3])
        molecule.AddAtom(*map(float, rows[k][:3]), power, f"{rows[k][3]}{k}")
    atoms = {k: molecule.GetAtom(place) for place, k in enumerate(heavy)}
    bonded: dict[int, list[int]] = {k: [] for k in heavy}
    for line in lines[4 + count : 4 + count + bond_count]:
        a, b = int(line[:3]) - 1, int(line[3:6]) - 1
        if a in atoms and b in atoms:
            bonded[a].append(b)
            bonded[b].append(a)
            molecule.AddBond(atoms[a], atoms[b], GetBondLength(atoms[a], atoms[b]), 0.01, 0.02, 1)
    for b in heavy:
        for a, c in itertools.combinations(bonded[b], 2):
            three = [atoms[k] for k in (a, b, c)]
            molecule.AddBondAngle(*three, GetBondAngle(*three), 0.01, 0.02)
    rings = [(b, c) for b in heavy for c in bonded[b] if b < c and in_ring(bonded, b, c)]
    for b, c in rings:
        for a, d in itertools.product(set(bonded[b]) - {c}, set(bonded[c]) - {b}):
            four = [atoms[k] for k in (a, b, c, d)]
            molecule.AddDihedralAngle(*four, GetDihedralAngle(*four), 0.01, 0.02)
    crystal.AddScatterer(molecule)


def in_ring(bonded: dict[int, list[int]], a: int, b: int) -> bool:
    reached = [k for k in bonded[a] if k != b]
    for atom in reached:
        reached += [k for k in bonded[atom] if k != a and k not in reached]
    return b in reached


def fitted_pattern(crystal: Crystal, given: argparse.Namespace) -> PowderPattern:
    lines = given.pattern.read_text(encoding="utf-8").splitlines()
    rows = np.array([line.split() for line in lines if len(line.split()) == 3], float)
    plain = given.output.with_suffix(".xye")
    np.savetxt(plain, rows)
    pattern = PowderPattern()
    pattern.ImportPowderPattern2ThetaObsSigma(str(plain), 0)
    pattern.SetWavelength(given.wavelength)
    pattern.SetMaxSinThetaOvLambda(0.25)
    phase = pattern.AddPowderPatternDiffraction(crystal)
    pattern.quick_fit_profile(phase, auto_background=True, plot=False, asym=True, verbose=False)
    phase.SetExtractionMode(False)
    pattern.FitScaleFactorForRw()
    return pattern


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("sdf", "pattern", "output"):
        parser.add_argument(name, type=Path)
    parser.add_argument("wavelength", type=float)
    parser.add_argument("group")
    parser.add_argument("cell", type=float, nargs=6)
    given = parser.parse_args()
    start = time.process_time()
    crystal = Crystal(*given.cell[:3], *np.radians(given.cell[3:]), given.group)
    crystal.GetOption(1).SetChoice(0)  # no molecule lies on a symmetry element
    pattern = fitted_pattern(crystal, given)
    add_molecule(crystal, given.sdf)
    search = MonteCarlo()
    search.AddRefinableObj(crystal)
    search.AddRefinableObj(pattern)
    search.GetOption("Automatic Least Squares Refinement").SetChoice(2)
    for run in itertools.count():
        if run % RUNS_FROM_ONE_START == 0:
            search.RandomizeStartingConfig()
        search.Optimize(TRIALS)
        with open(given.output, "w", encoding="utf-8") as file:
            crystal.CIFOutput(file, 0)
        print(f"\nseconds {time.process_time() - start}", flush=True)
        if not sys.stdin.readline():
            return


if __name__ == "__main__":
    main()
