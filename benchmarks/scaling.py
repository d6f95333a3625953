"""Times a sweep on threads and MPI ranks, and its time and memory against its runs.

Usage: scaling.py ETR_PACK, for an etr-pack that was built with MPI.
"""

import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    digest: str


def measure(command: list[str]) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        start = time.perf_counter()
        process = subprocess.Popen([*command, "--output", result], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"{' '.join(command)} failed")
        with open(result, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:8]
    return Measurement(seconds, usage.ru_maxrss / 1024, digest)


def compare(commands: dict[str, list[str]], repeats: int) -> None:
    """The commands take turns, so that a machine's slow spells fall on all of them."""
    rounds = [[measure(command) for command in commands.values()] for _ in range(repeats)]
    for name, own in zip(commands, zip(*rounds, strict=True), strict=True):
        seconds, megabytes, digests = zip(*own, strict=True)
        cells = f"{statistics.median(seconds):.1f} | {max(megabytes):.0f}"
        print(f"| {name} | {cells} | {' '.join(set(digests))} |", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| Sweep | Seconds | Peak MB | Hash of the result |\n| --- | --- | --- | --- |")
    sweep = [sys.argv[1], "truncated-tetrahedron", "--runs", "5000", "--threads"]
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
    teams = {"1 thread": [*sweep, "1"], "2 threads": [*sweep, "2"]}
    compare({**teams, "2 ranks": [*launcher, *sweep, "1"]}, 5)
    kept = [sys.argv[1], "pentacene", "--group", "P21/c", "--keep", "1000", "--runs"]
    compare({f"--keep 1000, {runs} runs": [*kept, runs] for runs in ("2000", "20000")}, 1)


if __name__ == "__main__":
    main()
