"""Looks for experimental crystals among etr's results, and prints a Markdown table.

REFERENCE holds data/crystals and data/crystals_several, each with a manifest.csv, and
tools/match_crystal.py. The crystals are other people's data, and are not part of this project.

  blind    one molecule, by energy, in the common groups
  fitted   the same, with the charges of etr.fit_charges; this Python needs etr, and PySCF
           for each molecule that the folder does not hold yet
  several  two molecules, by energy, in the crystal's own group
  dense    one molecule, by density, in the crystal's own group
  lattice  the energies of the relaxed experimental crystals, against X23b
  matches  etr's own verdicts beside oxtalign's, on the results that blind and several left in
           the folder; this Python needs oxtalign
  pools    fills the folder with the searches that `./run bench models` ranks again
"""

import argparse
import csv
import json
import math
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MATCHING_RMSD = 0.8  # as in crystal/matching_rmsd.hpp


@dataclass
class Case:
    name: str
    cif: Path
    inputs: list[str]  # the arguments that give the molecules
    group: str
    x23b: float | None


def cases_of(folder: Path) -> list[Case]:
    with open(folder / "manifest.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cases = []
    for row in rows:
        name = row["name"]
        files = row.get("inputs", f"{name}.xyz").split()
        inputs = [str(folder / own) for own in dict.fromkeys(files)]
        if len(inputs) < len(files):
            inputs += ["--count", str(len(files))]
        if set(row.get("charges", "0").split()) != {"0"}:
            inputs += ["--charge", row["charges"].replace(" ", ",")]
        x23b = float(row["x23b_kj_mol"]) if row.get("x23b_kj_mol") else None
        cases.append(Case(name, folder / f"{name}.cif", inputs, row["search_in_group"], x23b))
    return sorted(cases, key=lambda case: case.name)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


@dataclass
class Bench:
    program: str
    reference: Path
    folder: Path
    seconds: str | None
    only: list[str] | None

    def cases(self, *folders: str) -> list[Case]:
        every = [case for own in folders for case in cases_of(self.reference / "data" / own)]
        return [case for case in every if not self.only or case.name in self.only]

    def pack(self, stem: str, *arguments: str) -> tuple[Any, list[dict[str, str]]]:
        """The result file, and the rows of its table."""
        result, table = self.folder / f"{stem}.json", self.folder / f"{stem}.csv"
        command = [self.program, *arguments, "-o", str(result), "-o", str(table)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)
        with open(table, encoding="utf-8") as file:
            return json.loads(result.read_text(encoding="utf-8")), list(csv.DictReader(file))

    def match(self, case: Case) -> tuple[int, str] | None:
        """The rank and the RMSD15."""
        matcher = self.reference / "tools" / "match_crystal.py"
        files = [matcher, self.folder / f"{case.name}.json", case.cif]
        command = [sys.executable, "-B", *map(str, files)]
        done = subprocess.run(command, capture_output=True, text=True)
        found = re.match(r"match at rank (\d+) of \d+, RMSD15 (\S+)", done.stdout)
        if not found and not done.stderr.startswith("no match"):
            sys.exit(done.stderr)
        return (int(found[1]), found[2]) if found else None

    def rank(self, searches: list[tuple[Case, list[str]]], *usual_limit: str) -> None:
        print_heading("Crystal", "Runs", "Rank", "RMSD15", "Above the lowest", "Found")
        ranks = []
        for case, options in searches:
            limit = ["--time", self.seconds] if self.seconds else usual_limit
            result, rows = self.pack(case.name, *case.inputs, *options, *limit)
            runs = sum(group["runs"] for group in result["searched"])
            if match := self.match(case):
                row = rows[match[0] - 1]
                gap = f"{float(row['above_lowest']):.1f}" if "above_lowest" in row else ""
                print_row(case.name, runs, *match, gap, row["found"])
                ranks.append(match[0])
            else:
                print_row(case.name, runs, f"over {len(rows)}", "", "", "")
        counts = [f"{sum(rank <= top for rank in ranks)} to {top}" for top in (1, 10, 100, 200)]
        print(f"\nOf {len(searches)}, by rank: {', '.join(counts)}.")

    def blind(self, cases: list[Case] | None = None) -> None:
        options = ["--relax", "--group", "common", "--keep", "200"]
        self.rank([(case, options) for case in cases or self.cases("crystals")])

    def fitted(self) -> None:
        import etr

        cases = self.cases("crystals")
        for case in cases:
            path, start = self.folder / f"{case.name}.xyz", time.monotonic()
            if not path.exists():
                etr.fit_charges(case.inputs[0]).write(path)
                print(f"{case.name}: fitted in {time.monotonic() - start:.0f} s", file=sys.stderr)
            case.inputs = [str(path)]
        self.blind(cases)

    def several(self) -> None:
        options = ["--relax", "--keep", "200", "--group"]
        searches = [(own, [*options, own.group]) for own in self.cases("crystals_several")]
        self.rank(searches, "--runs", "16000")

    def dense(self) -> None:
        options = ["--keep", "1000", "--group"]
        self.rank(
            [(case, [*options, case.group]) for case in self.cases("crystals")], "--time", "5"
        )

    def lattice(self) -> None:
        print_heading("Crystal", "etr", "X23b", "Error")
        errors = []
        for case in self.cases("crystals"):
            if case.x23b is not None:
                energy = float(self.pack(case.name, str(case.cif), "--as-given")[1][0]["kJ/mol"])
                errors.append(energy - case.x23b)
                print_row(case.name, f"{energy:.1f}", case.x23b, f"{errors[-1]:+.1f}")
        print(f"\nThe mean absolute error is {statistics.mean(map(abs, errors)):.1f} kJ/mol.")

    def matches(self) -> None:
        import oxtalign

        verdicts: Counter[tuple[bool, bool]] = Counter()
        gaps = []
        print_heading("Crystal", "Rank", "etr's RMSD15", "oxtalign's RMSD", "Its molecules")
        one, every = self.folder / "one.cif", self.folder / "every.cif"
        for case in self.cases("crystals", "crystals_several"):
            given = str(self.folder / f"{case.name}.json")
            result, _ = self.pack("compared", given, "--compare", str(case.cif), "-o", str(every))
            blocks = re.split("^data_", every.read_text(encoding="utf-8"), flags=re.M)[1:]
            for rank, crystal in enumerate(result["packings"], 1):
                own = math.inf if crystal.get("rmsd15") is None else crystal["rmsd15"]
                if rank > 50 and own > 1.5:
                    continue
                one.write_text("data_" + blocks[rank - 1], encoding="utf-8")
                peer = oxtalign.compare(str(case.cif), str(one), n=15)
                verdict = own < MATCHING_RMSD, peer.status == "full"
                verdicts[verdict] += 1
                if all(verdict):
                    gaps.append(abs(own - peer.rmsd_n))
                elif any(verdict):
                    print_row(case.name, rank, f"{own:.2f}", f"{peer.rmsd_n:.2f}", peer.n_matched)
        print(f"\nBoth match {verdicts[True, True]}, and neither {verdicts[False, False]}.")
        median = statistics.median(gaps)
        print(f"RMSD15s differ by a median of {median:.3f}, and at most {max(gaps):.3f}.")

    def pools(self) -> None:
        for case in self.cases("crystals", "crystals_several"):
            shutil.copy(case.cif, self.folder)
            group = "common" if len(case.inputs) == 1 else case.group
            options = ["--relax", "--group", group, "--keep", "150", "--time", self.seconds or "3"]
            for field in ("fit", "w99"):
                self.pack(f"{case.name}.{field}", *case.inputs, *options, "--force-field", field)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    suites = ["blind", "fitted", "several", "dense", "lattice", "matches", "pools"]
    parser.add_argument("suite", choices=suites)
    parser.add_argument("etr_pack")
    parser.add_argument("reference", type=Path)
    parser.add_argument("--time", help="seconds for each search")
    parser.add_argument("--only", nargs="+", help="names of crystals")
    parser.add_argument("--folder", type=Path, help="keeps the result files")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(given.etr_pack, given.reference, folder, given.time, given.only)
        getattr(bench, given.suite)()


if __name__ == "__main__":
    main()
