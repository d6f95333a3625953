"""Times a sweep on threads and MPI ranks, and its time and memory against its runs.

Usage: scaling.py ETR_PACK, for an etr-pack that was built with MPI.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def measure(name: str, command: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        start = time.perf_counter()
        process = subprocess.Popen([*command, "--output", result], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"{name} failed")
        with open(result, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:8]
    print(f"| {name} | {seconds:.1f} | {usage.ru_maxrss / 1024:.0f} | {digest} |", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| Sweep | Seconds | Peak MB | Hash of the result |\n| --- | --- | --- | --- |")
    sweep = [sys.argv[1], "truncated-tetrahedron", "--runs", "1500", "--threads"]
    measure("1 thread", [*sweep, "1"])
    measure("2 threads", [*sweep, "2"])
    measure("2 ranks", ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", *sweep, "1"])
    kept = [sys.argv[1], "pentacene", "--group", "P21/c", "--keep", "1000", "--runs"]
    for runs in ("2000", "20000"):
        measure(f"--keep 1000, {runs} runs", [*kept, runs])


if __name__ == "__main__":
    main()
