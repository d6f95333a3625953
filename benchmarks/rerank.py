"""Ranks the 30 lowest crystals from each SMILES again, and prints a Markdown table.

The rigid crystals are searched in the common groups, and the flexible ones of up to 4 torsions in
their own. It needs the package with its extras, and what the matcher needs. REFERENCE is as for
crystals.py. FOLDER keeps the searches and the rankings, so a second run goes on with them.
"""

import argparse
import csv
import time
import warnings
from pathlib import Path

import etr
from crystals import Bench, Case, print_heading, print_row
from from_smiles import cases_of

TOP = 30
WEIGHT = 0.3  # as in docs/polymorphs.md


def searched(case: Case, folder: Path) -> Path:
    path = folder / f"{case.name}.json"
    if not path.exists():
        etr.predict(case.inputs[0], case.group, flexible=True)[:TOP].write(path)
    return path


def cases_in(reference: Path) -> list[Case]:
    with open(reference / "data" / "crystals_flexible" / "manifest.csv", encoding="utf-8") as file:
        few = {row["name"] for row in csv.DictReader(file) if int(row["torsions"]) <= 4}
    flexible = [own for own in cases_of(reference, "own-group") if own.name in few]
    return cases_of(reference, "rigid") + flexible


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("reference", type=Path)
    parser.add_argument("folder", type=Path)
    given = parser.parse_args()
    given.folder.mkdir(exist_ok=True)
    bench = Bench("", given.reference, given.folder, None, None)
    warnings.simplefilter("ignore")
    calculator = etr.learned_potential()
    print_heading("Crystal", "Before", "The potential alone", "The recipe", "Seconds")
    firsts = [0, 0, 0]
    cases = cases_in(given.reference)
    for case in cases:
        crystals = etr.load(searched(case, given.folder))
        if not (before := bench.match(case)):
            print_row(case.name, f"over {len(crystals)}", "", "", "")
            continue
        ranks, start = [before[0]], time.monotonic()
        for weight in (1, WEIGHT):
            state = given.folder / f"{case.name}.rerank"
            ranking = etr.rerank(crystals, calculator, weight=weight, workers=2, checkpoint=state)
            if weight == 1:
                seconds = time.monotonic() - start
            ranking.write(given.folder / f"{case.name}-again.json")
            after = bench.match(Case(f"{case.name}-again", case.cif, [], case.group, None))
            ranks.append(after[0] if after else 0)
        firsts = [count + (rank == 1) for count, rank in zip(firsts, ranks, strict=True)]
        print_row(case.name, *ranks, f"{seconds:.0f}")
    print(f"\nOf {len(cases)}, so many are first in each column: {firsts}.")


if __name__ == "__main__":
    main()
