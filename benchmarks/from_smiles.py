"""Predicts crystals from SMILES alone, with --flexible, and prints a Markdown table.

ETR_PACK is the command that pip installs. REFERENCE is as for crystals.py.

  own-group  the flexible crystals, each in its own group, with --keep 200
  blind      five of them, in the common groups
  rigid      the rigid crystals, in the common groups; RDKit here makes each one's SMILES
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crystals import Bench, Case, print_heading, print_row

BLIND = ("aspirin", "paracetamol_I", "paracetamol_II", "ibuprofen", "roy")


def smiles_of(path: Path) -> str:
    """Only the bonds and the stereochemistry come from the file."""
    from rdkit import Chem
    from rdkit.Chem import rdDetermineBonds

    molecule = Chem.MolFromXYZFile(str(path))
    rdDetermineBonds.DetermineBonds(molecule, charge=0)
    smiles: str = Chem.MolToSmiles(Chem.RemoveHs(molecule))
    return smiles


def cases_of(reference: Path, suite: str) -> list[Case]:
    folder = reference / "data" / ("crystals" if suite == "rigid" else "crystals_flexible")
    with open(folder / "manifest.csv", encoding="utf-8") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["name"])
    cases = []
    for row in rows:
        name, group = row["name"], row["search_in_group"] if suite == "own-group" else "common"
        smiles = row.get("smiles") or smiles_of(folder / f"{name}.xyz")
        if suite != "blind" or name in BLIND:
            keep = ["--keep", "200"] if suite == "own-group" else []
            cases.append(Case(name, folder / f"{name}.cif", [smiles, *keep], group, None))
    return cases


def timed(command: list[str]) -> tuple[float, float]:
    """Seconds, and the most megabytes."""
    with tempfile.TemporaryFile("w+") as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            errors.seek(0)
            sys.exit(errors.read())
    return time.monotonic() - start, usage.ru_maxrss / 1024


def report(bench: Bench, cases: list[Case]) -> None:
    print_heading("Crystal", "Rank", "RMSD15", "Above the lowest", "Strain", "Seconds", "MB")
    ranks = []
    searched: dict[tuple[str, ...], tuple[Path, float, float]] = {}
    saved: dict[str, str] = {}
    for case in cases:
        # Polymorphs share their conformers, and in one list of groups their search.
        key, stem = (*case.inputs, "--group", case.group), bench.folder / case.name
        if key not in searched:
            conformers = saved.setdefault(case.inputs[0], f"{stem}.conformers")
            outputs = ["-o", f"{stem}.json", "-o", f"{stem}.csv", "--conformer-file", conformers]
            searched[key] = (stem, *timed([bench.program, *key, "--flexible", *outputs]))
        stem, seconds, megabytes = searched[key]
        with open(f"{stem}.csv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        cells: list[object] = [f"over {len(rows)}", "", "", ""]
        if match := bench.match(Case(stem.name, case.cif, [], case.group, None)):
            row = rows[match[0] - 1]
            cells = [*match, f"{float(row['above_lowest']):.1f}", f"{float(row['strain']):.1f}"]
            ranks.append(match[0])
        print_row(case.name, *cells, f"{seconds:.0f}", f"{megabytes:.0f}")
    counts = [f"{sum(rank <= top for rank in ranks)} to {top}" for top in (1, 10, 50, 200)]
    print(f"\nOf {len(cases)}, by rank: {', '.join(counts)}.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suite", choices=["own-group", "blind", "rigid"])
    parser.add_argument("etr_pack")
    parser.add_argument("reference", type=Path)
    parser.add_argument("--only", nargs="+", help="names of crystals")
    parser.add_argument("--folder", type=Path, help="keeps the result files; it must be new")
    given = parser.parse_args()
    cases = cases_of(given.reference, given.suite)
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=not given.folder)
        bench = Bench(given.etr_pack, given.reference, folder, None, None)
        report(bench, [case for case in cases if not given.only or case.name in given.only])


if __name__ == "__main__":
    main()
