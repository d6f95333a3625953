"""Measures the default stopping rule: how often a search ends below what another seed finds.

Usage: agreement.py REFERENCE ETR_PACK...
REFERENCE holds data/solids. Each program searches every second solid in P21/c and C2/c with two
seeds, and is judged against the best that any of them found.
"""

import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def solids(reference: Path) -> list[list[list[float]]]:
    files = sorted((reference / "data" / "solids").glob("*.json"))
    families = [json.loads(path.read_text(encoding="utf-8")) for path in files]
    return [solid["vertices"] for family in families for solid in family.values()][::2]


def search(program: str, vertices: list[list[float]], seed: int) -> list[dict[str, str]]:
    """A row of the table for each group, in order of their numbers."""
    with tempfile.TemporaryDirectory() as folder:
        shape, table = Path(folder) / "solid.csv", Path(folder) / "table.csv"
        shape.write_text("x,y,z\n" + "".join(f"{x},{y},{z}\n" for x, y, z in vertices))
        options = ["--group", "P21/c,C2/c", "--seed", str(seed), "--output", str(table)]
        subprocess.run([program, str(shape), *options], check=True, capture_output=True)
        rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
        return sorted(rows, key=lambda row: row["number"])


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    programs = sys.argv[2:]
    seconds = dict.fromkeys(programs, 0.0)
    outcomes: dict[str, list[tuple[float, int, int]]] = {program: [] for program in programs}
    for vertices in solids(Path(sys.argv[1])):
        tables = []
        for program in programs:
            start = time.monotonic()
            tables += [(program, search(program, vertices, seed)) for seed in (0, 1)]
            seconds[program] += time.monotonic() - start
        for group in range(2):
            best = max(float(table[group]["density"]) for _, table in tables)
            for program, table in tables:
                row = table[group]
                outcomes[program].append(
                    (best - float(row["density"]), int(row["found"]), int(row["runs"]))
                )
    print("| Program | Searches | Short | Of those, times found | Worst | Mean runs | Seconds |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for program, own in outcomes.items():
        short = sorted(found for error, found, _ in own if error > 1e-8)
        runs = sum(runs for _, _, runs in own) / len(own)
        cells = [
            program,
            len(own),
            len(short),
            short,
            f"{max(own)[0]:.1e}",
            round(runs),
            round(seconds[program]),
        ]
        print("| " + " | ".join(map(str, cells)) + " |")


if __name__ == "__main__":
    main()
