"""Looks for experimental crystals among etr's packings, and prints a Markdown table.

Usage: crystals.py ETR_PACK REFERENCE [SECONDS]
REFERENCE holds data/crystals, with a manifest.csv, and tools/match_crystal.py. The crystals are
other people's data, and are not part of this project.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path


def try_crystal(program: str, reference: Path, row: dict[str, str], seconds: str) -> str:
    stem = reference / "data" / "crystals" / row["name"]
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        options = ["--group", row["search_in_group"], "--keep", "1000", "--time", seconds]
        command = [program, f"{stem}.xyz", *options, "--output", str(result)]
        subprocess.run(command, check=True, capture_output=True)
        (searched,) = json.loads(result.read_text(encoding="utf-8"))["searched"]
        matcher = [sys.executable, "-B", str(reference / "tools" / "match_crystal.py")]
        match = subprocess.run([*matcher, result, f"{stem}.cif"], capture_output=True, text=True)
    outcome = (match.stdout if match.returncode == 0 else match.stderr).strip()
    return f"| {row['name']} | {searched['group']} | {searched['runs']} | {outcome} |"


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    reference = Path(sys.argv[2])
    seconds = sys.argv[3] if len(sys.argv) > 3 else "60"
    print("| Crystal | Group | Runs | Outcome |\n| --- | --- | --- | --- |")
    with open(reference / "data" / "crystals" / "manifest.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            print(try_crystal(sys.argv[1], reference, row, seconds), flush=True)


if __name__ == "__main__":
    main()
