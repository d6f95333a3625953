"""Write the mixtures on which the search for several bodies was tuned, as JSON on standard output.

A case without a density is raced to the best that any entrant has found. Needs NumPy and SciPy.
"""

import itertools
import json
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

Points: TypeAlias = NDArray[np.float64]
Case = dict[str, Any]


def polygon(sides: int) -> Points:
    """With edges of length 1."""
    angles = 2 * math.pi * np.arange(sides) / sides
    return np.column_stack([np.cos(angles), np.sin(angles)]) / (2 * math.sin(math.pi / sides))


def orbit(*point: float) -> Points:
    """Under the symmetries of the cube."""
    signs = list(itertools.product((1, -1), repeat=3))
    return np.unique(
        [np.multiply(p, s) for p in itertools.permutations(point) for s in signs], axis=0
    )


def dissected(whole: Points, count: int, seed: int) -> list[Points]:
    """Cuts the largest piece by a random plane, again and again."""
    random = np.random.default_rng(seed)
    pieces = [whole]
    while len(pieces) < count:
        pieces.sort(key=lambda piece: float(ConvexHull(piece).volume))
        piece = pieces.pop()
        heights = (piece - piece.mean(axis=0)) @ random.normal(size=piece.shape[1])
        cut = [
            (a * hb - b * ha) / (hb - ha)
            for (a, ha), (b, hb) in itertools.combinations(zip(piece, heights, strict=True), 2)
            if ha * hb < 0
        ]
        for side in (1, -1):
            half = np.vstack([piece[side * heights > 0], cut])
            pieces.append(half[ConvexHull(half).vertices])
    return pieces


def case(group: str, shapes: list[Points], counts: list[int], density: float) -> Case:
    records = [{"points": shape.tolist(), "radius": 0} for shape in shapes]
    return {
        "level": "tuning",
        "group": group,
        "shapes": records,
        "counts": counts,
        "density": density,
    }


def balls(dimension: int, radius: float, counts: list[int], density: float) -> Case:
    records = [{"points": [[0] * dimension], "radius": r} for r in (1, radius)]
    group = "p1" if dimension == 2 else "P1"
    return case(group, [], counts, density) | {"shapes": records}


def cases() -> dict[str, Case]:
    root = math.sqrt(2)
    tetrahedron = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    quadrilateral = np.array([[0, 0], [3, 0.2], [2.4, 2], [0.3, 1.5]])
    cubic = [orbit(1, 1 + root, 1 + 2 * root), orbit(0, root, 2 * root), orbit(1, 1, 1)]
    return {
        "snub-square": case("p1", [polygon(4), polygon(3)], [2, 4], 1),
        "4.6.12": case("p1", [polygon(12), polygon(6), polygon(4)], [1, 2, 3], 1),
        "cut-hexagon": case("p1", dissected(polygon(6), 5, 1), [1] * 5, 1),
        "cut-quadrilateral": case("p2", dissected(quadrilateral, 4, 2), [1] * 4, 1),
        "cut-square": case("p2gg", dissected(polygon(4), 3, 3), [1] * 3, 1),
        "heptagons-triangles": case("p1", [polygon(7), polygon(3)], [2, 3], 0),
        "discs-0.45": balls(2, 0.45, [3, 5], 0),
        "discs-0.7": balls(2, 0.7, [4, 3], 0),
        "discs-0.3": balls(2, 0.3, [2, 8], 0),
        "cantitruncated-cubic": case("P1", cubic, [1, 1, 3], 1),
        "cut-cube": case("P1", dissected(orbit(1, 1, 1), 3, 4), [1] * 3, 1),
        "tetrahedra-6": case("P1", [tetrahedron], [6], 0),
        "cube-tetrahedra": case("P1", [orbit(1, 1, 1), 0.6 * tetrahedron], [1, 4], 0),
        "spheres-0.45": balls(3, 0.45, [2, 5], 0),
        "spheres-0.6": balls(3, 0.6, [3, 4], 0),
        "spheres-0.35": balls(3, 0.35, [1, 6], 0),
    }


if __name__ == "__main__":
    print(json.dumps(cases()))
