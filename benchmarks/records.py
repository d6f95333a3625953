"""Packs shapes of every kind with etr-pack, and prints the Markdown tables of the manual.

  solids      --up-to 4 on each solid of REFERENCE/data/solids, against two bodies in the cell
  tetrahedra  one to eight in P1, for 20 (n / 8)^2 seconds
  concave     triangles with concave sides
  curved      ellipsoids, cylinders and superballs, for 20 seeds
  meshes      polycubes that lie askew, and a bowl

The first three write certificates. It needs NumPy.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import meshes
import numpy as np
from crystals import print_heading, print_row

Packing = dict[str, Any]


def rounded_down(density: float, decimals: int = 6) -> str:
    return f"{math.floor(density * 10**decimals) / 10**decimals:.{decimals}f}"


def primitive_count(packing: Packing) -> int:
    first = packing["copies"][0]
    centring = sum(
        own.get("body") == first.get("body") and own["rotation"] == first["rotation"]
        for own in packing["copies"]
    )
    return len(packing["copies"]) // int(centring)


class Records:
    def __init__(self, program: Path, reference: Path, certificates: Path) -> None:
        self.program, self.reference, self.certificates = program, reference, certificates
        self.seconds = 0.0

    def pack(self, *arguments: object) -> list[Packing]:
        start = time.monotonic()
        command = [str(self.program), *map(str, arguments), "-q", "-o", "result.json"]
        subprocess.run(command, check=True, capture_output=True)
        self.seconds = time.monotonic() - start
        packings: list[Packing] = json.loads(Path("result.json").read_text())["packings"]
        return packings

    def certified(self, name: str, decimals: int = 6) -> str:
        """A link to the certificate of the last search's best packing."""
        result = json.loads(Path("result.json").read_text())
        Path("best.json").write_text(json.dumps({**result, "packings": result["packings"][:1]}))
        path = self.certificates / f"{name}.cert"
        subprocess.run([self.program, "best.json", "-o", path], check=True, capture_output=True)
        density = json.loads(path.read_text())["packings"][0]["density"]
        return f"[{rounded_down(density, decimals)}](certificates/{path.name})"

    def solids(self) -> None:
        print_heading("Solid", "Up to 2", "Up to 4", "Bodies", "Symmetry", "Mirrored", "Found")
        times = []
        for path in sorted((self.reference / "data" / "solids").glob("*.json")):
            solids = json.loads(path.read_text())
            numbers = {
                name: int((own.get("short_name") or "J0")[1:]) for name, own in solids.items()
            }
            for name in sorted(solids, key=lambda name: (numbers[name], name)):
                short = f"J{numbers[name]}" if numbers[name] else name.lower().replace(" ", "-")
                table = meshes.write_table(Path(f"{short}.csv"), np.array(solids[name]["vertices"]))
                best, *others = self.pack(table, "--up-to", 4)
                times.append(self.seconds)
                two = max(own["density"] for own in [best, *others] if primitive_count(own) <= 2)
                if best["density"] > two + 1e-6:
                    print_row(
                        f"{short}, {name.lower()}" if numbers[name] else name.lower(),
                        rounded_down(two),
                        self.certified(short),
                        primitive_count(best),
                        best["full_symmetry"]["group"],
                        "yes" if best["mirrored"] else "no",
                        best["times_found"],
                    )
        middle = statistics.median(times)
        print(f"\n{len(times)} solids: median {middle:.1f} s, most {max(times):.1f} s")

    def tetrahedra(self) -> None:
        print_heading("Tetrahedra", "Density", "Found")
        for count in range(1, 9):
            seconds = 20 * (count / 8) ** 2
            (best,) = self.pack("tetrahedron", "-g", "P1", "--count", count, "--time", seconds)
            print_row(count, self.certified(f"tetrahedra-{count}", 9), best["times_found"])

    def concave(self) -> None:
        print_heading("Inradius", "Group", "The polygon", "The curved shape", "Seconds")
        for inradius in (0.27, 0.3, 0.35, 0.4, 0.45):
            table = meshes.write_table(Path("concave.csv"), meshes.concave_triangle(inradius, 60))
            best = self.pack(table, "--up-to", 2)[0]
            radius, half = meshes.arc_of(inradius)
            area = 3 * (math.sqrt(3) / 4 - radius**2 * (half - math.sin(half) * math.cos(half)))
            density = len(best["copies"]) * area / np.linalg.det(best["lattice"])
            link = self.certified(f"concave-{inradius}")
            print_row(inradius, best["group"], link, rounded_down(density), f"{self.seconds:.1f}")

    def curved(self) -> None:
        print_heading("Shape", "Bodies", "Best", "Seeds within 1e-9", "Most seconds")
        lattices = "ellipsoid:3,2,1 ellipsoid:20,1,0.3 cylinder:1,3 cylinder:1,0.1 cylinder:1,20"
        lattices += " superball:1.1 superball:1.7 superball:4 superball:10 superball:30"
        for shape, count in [
            *((own, 1) for own in lattices.split()),
            (f"ellipsoid:{3**0.5},1,1", 2),
        ]:
            runs = []
            for seed in range(20):
                (best,) = self.pack(shape, "-g", "P1", "--count", count, "--seed", seed)
                runs.append((best["density"], self.seconds))
            densities, times = np.transpose(runs)
            hits = (densities > densities.max() - 1e-9).sum()
            print_row(f"`{shape}`", count, f"{densities.max():.12f}", hits, f"{times.max():.2f}")

    def meshes(self) -> None:
        print_heading("Mesh", "Least density", "Most seconds")
        shapes = {name: meshes.polycube(words) for name, words in meshes.POLYCUBES.items()}
        for name, triangles in {**shapes, "bowl": meshes.bowl()}.items():
            runs = []
            for seed in range(5 if name in shapes else 2):
                path = meshes.write_stl(Path("mesh.stl"), meshes.askew(triangles, 10 + seed))
                runs.append((self.pack(path)[0]["density"], self.seconds))
            print_row(name, f"{np.min(runs, axis=0)[0]:.10f}", f"{np.max(runs, axis=0)[1]:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("suite", choices=["solids", "tetrahedra", "concave", "curved", "meshes"])
    parser.add_argument("program", metavar="ETR_PACK", type=Path)
    parser.add_argument("--reference", type=Path, default=Path("../shared"))
    parser.add_argument("--certificates", type=Path, default=Path("docs/certificates"))
    given = parser.parse_args()
    given.certificates.mkdir(exist_ok=True)
    records = Records(
        given.program.resolve(), given.reference.resolve(), given.certificates.resolve()
    )
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        getattr(records, given.suite)()


if __name__ == "__main__":
    main()
