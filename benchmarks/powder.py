"""Solves measured powder patterns, and prints a Markdown table.

REFERENCE is as for crystals.py. Each seed has the cell's lengths and free angles 0.2% off, in
other directions.

  solve  each pattern, with its molecules, wavelength, group and cell
  wrong  pairings of molecule, cell and pattern that do not belong together
  fox    CPU time beside FOX's; --fox names a Python that has pyobjcryst
  match  hydrochlorothiazide with no cell
"""

import argparse
import csv
import itertools
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from crystals import print_heading, print_row

DOUBT = "do not trust"
FOX_LIMIT = 120
# The pattern and its cell, then what is taken from another case instead.
WRONG = [
    ("cimetidine", "molecules", "famotidine"),
    ("famotidine", "molecules", "cimetidine"),
    ("hydrochlorothiazide", "molecules", "uridine"),
    ("hydrochlorothiazide", "molecules", "cimetidine"),
    ("sucrose", "molecules", "famotidine"),
    ("uridine", "molecules", "hydrochlorothiazide"),
    ("k_h_tartrate", "molecules", "hydrochlorothiazide"),
    ("cimetidine", "cell", "famotidine"),
    ("sucrose", "cell", "hydrochlorothiazide"),
    ("hydrochlorothiazide", "cell", "sucrose"),
    ("famotidine", "wavelength", "decafluoroquaterphenyl"),
    ("cimetidine", "wavelength", "famotidine"),
]


@dataclass(frozen=True)
class Case:
    name: str
    molecules: list[Path]
    pattern: Path
    wavelength: str
    group: str
    cell: list[float]
    limit: float  # of the RMSD15

    def cell_for(self, seed: int) -> list[str]:
        signs = random.Random(seed).choices([-1, 1], k=6)
        pairs = zip(self.cell, signs, strict=True)
        return [f"{own if own == 90 else own * (1 + 0.002 * sign):.4f}" for own, sign in pairs]


def cases_of(folder: Path) -> dict[str, Case]:
    with open(folder / "manifest.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cases = {}
    for row in rows:
        rings = folder / f"{row['name']}.rings.sdf"
        cases[row["name"]] = Case(
            row["name"],
            [rings] if rings.exists() else [folder / own for own in row["inputs"].split()],
            folder / row["pattern"],
            row["wavelength"],
            row["group"],
            [float(own) for own in row["cell"].split()],
            0.6 if "not independent" in row["reference"] else 0.35,
        )
    return cases


@dataclass
class Run:
    result: dict[str, Any]
    seconds: float
    cpu: float
    doubted: bool

    @property
    def fit(self) -> dict[str, Any]:
        return dict(self.result["packings"][0]["fit"])


@dataclass
class Bench:
    program: str
    reference: Path
    folder: Path
    cases: dict[str, Case]

    def pack(self, *arguments: object) -> Run:
        output = self.folder / "result.json"
        command = [self.program, *map(str, arguments), "-o", str(output)]
        start, before = time.monotonic(), os.times()
        done = subprocess.run(command, capture_output=True, text=True)
        seconds, cpu = time.monotonic() - start, sum(os.times()[2:4]) - sum(before[2:4])
        if done.returncode != 0:
            sys.exit(done.stderr)
        return Run(json.loads(output.read_bytes()), seconds, cpu, DOUBT in done.stderr)

    def solve(self, case: Case, seed: int) -> Run:
        options = ["--wavelength", case.wavelength, "--group", case.group, "--seed", seed]
        cell = ",".join(case.cell_for(seed))
        return self.pack(*case.molecules, "--pattern", case.pattern, "--cell", cell, *options)

    def distances(self, candidates: dict[str, Any] | Path, case: Case) -> Iterator[float]:
        """By the independent matcher, from a result or from a CIF's path."""
        sys.path.append(str(self.reference / "tools"))
        import match_crystal

        own = match_crystal.read_blocks(candidates) if isinstance(candidates, Path) else candidates
        return map(float, match_crystal.distances(own, case.pattern.with_suffix(".cif")))

    def rmsd(self, candidates: dict[str, Any] | Path, case: Case) -> float:
        try:
            return next(self.distances(candidates, case))
        except SystemExit:  # its molecules have run into each other
            return float("inf")


def solve(bench: Bench, names: list[str], seeds: range) -> None:
    headings = "Solved", "RMSD15", "Rwp", "Pawley", "Median seconds", "Most seconds", "Warned"
    print_heading("Pattern", *headings)
    for case in (bench.cases[name] for name in names):
        runs = [bench.solve(case, seed) for seed in seeds]
        rmsds = [bench.rmsd(run.result, case) for run in runs]
        seconds = [run.seconds for run in runs]
        print_row(
            case.name,
            f"{sum(own < case.limit for own in rmsds)} of {len(runs)}",
            f"{statistics.median(rmsds):.2f}",
            *(
                f"{statistics.median(run.fit[key] for run in runs):.1f}"
                for key in ("rwp", "rwp_pawley")
            ),
            f"{statistics.median(seconds):.2f}",
            f"{max(seconds):.2f}",
            sum(run.doubted for run in runs),
        )


def wrong(bench: Bench) -> None:
    print_heading("Pattern", "With the wrong", "Of", "Warned", "Doubts", "Rwp", "Pawley", "Seconds")
    for name, field, source in WRONG:
        other = bench.cases[source]
        taken = {own: getattr(other, own) for own in [field] + ["group"] * (field == "cell")}
        run = bench.solve(replace(bench.cases[name], **taken), 0)
        figures = (f"{own:.1f}" for own in (run.fit["rwp"], run.fit["rwp_pawley"], run.seconds))
        warned = "yes" if run.doubted else "no"
        print_row(name, field, source, warned, len(run.fit["doubts"]), *figures)


def fox_seconds(bench: Bench, python: str, case: Case, seed: int) -> float:
    """Until its first structure that matches, which it could not know by itself."""
    output = bench.folder / "fox.cif"
    script = Path(__file__).with_name("powder_fox.py")
    arguments = [*case.molecules, case.pattern, output, case.wavelength, case.group]
    command = [python, str(script), *map(str, arguments), *case.cell_for(seed)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, errors="replace") as fox:
        for line in fox.stdout or []:
            if not line.startswith("seconds "):
                continue
            seconds = float(line.split()[1])
            if seconds > FOX_LIMIT or bench.rmsd(output, case) < 0.8:
                fox.kill()
                return seconds
            print(file=fox.stdin, flush=True)
    sys.exit("FOX failed")


def fox(bench: Bench, python: str, seeds: range) -> None:
    print_heading("Pattern", "etr's CPU seconds", "FOX's", "Ratio of the means")
    for case in (bench.cases[name] for name in ("cimetidine", "famotidine")):
        own = [bench.solve(case, seed).cpu for seed in seeds]
        other = [fox_seconds(bench, python, case, seed) for seed in seeds]
        cells = (", ".join(f"{one:.1f}" for one in times) for times in (own, other))
        print_row(case.name, *cells, f"{sum(other) / sum(own):.0f}")


def match(bench: Bench, names: list[str]) -> None:
    print_heading("Pattern", "Search", "Crystals", "Rank", "RMSD15", "Warned", "Seconds")
    searches = ("--relax --group P21", "--relax", "--flexible")
    for case, search in itertools.product(map(bench.cases.__getitem__, names), searches):
        options = ["--pattern", case.pattern, "--wavelength", case.wavelength]
        run = bench.pack(*case.molecules, *search.split(), *options)
        best = {**run.result, "packings": run.result["packings"][:20]}
        ranked = enumerate(bench.distances(best, case), 1)
        found = next(((k, f"{own:.2f}") for k, own in ranked if own < 0.8), ("over 20", ""))
        warned = "yes" if run.doubted else "no"
        print_row(
            case.name,
            f"`{search}`",
            len(run.result["packings"]),
            *found,
            warned,
            f"{run.seconds:.0f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suite", choices=["solve", "wrong", "fox", "match"])
    parser.add_argument("etr_pack")
    parser.add_argument("reference", type=Path)
    parser.add_argument("--only", nargs="+", help="names of patterns")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--fox", default=sys.executable)
    given = parser.parse_args()
    cases = cases_of(given.reference / "data" / "powder")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(given.etr_pack, given.reference, Path(scratch), cases)
        if given.suite == "solve":
            solve(bench, given.only or list(cases), range(given.seeds))
        elif given.suite == "fox":
            fox(bench, given.fox, range(given.seeds))
        elif given.suite == "match":
            match(bench, given.only or ["hydrochlorothiazide"])
        else:
            wrong(bench)


if __name__ == "__main__":
    main()
