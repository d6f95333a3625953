#!/usr/bin/env python3
"""Proves the packings of etr's certificates, in exact arithmetic: verify_certificate.py FILE...

It needs only Python's standard library. docs/formats.md describes the file.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import ceil, floor, isqrt
from pathlib import Path
from typing import Any

Vector = tuple[Fraction, ...]
Body = list[list[Vector]]  # a union of convex hulls


def require(truth: object, fault: str) -> None:
    if not truth:
        raise ValueError(fault)


def vector(numbers: Sequence[Any], size: int) -> Vector:
    require(len(numbers) == size, f"a vector needs {size} numbers")
    return tuple(map(Fraction, numbers))


def dot(a: Vector, b: Vector) -> Fraction:
    return sum((x * y for x, y in zip(a, b, strict=True)), Fraction())


def plus(a: Vector, b: Vector, times: Fraction | int = 1) -> Vector:
    return tuple(x + times * y for x, y in zip(a, b, strict=True))


def length(a: Vector) -> Fraction:
    """A bound above, by less than a millionth."""
    square = dot(a, a)
    root = isqrt(square.numerator * square.denominator * 10**12) + 1
    return Fraction(root, square.denominator * 10**6) if square else square


def determinant(rows: Sequence[Vector]) -> Fraction:
    if len(rows) == 1:
        return rows[0][0]
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return dot(rows[0], tuple((-1) ** k * determinant(own) for k, own in enumerate(minors)))


def hull_volume(points: list[Vector]) -> Fraction:
    """Each point adds the cones on the facets that it sees."""

    def cone(facet: Sequence[Vector], apex: Vector) -> Fraction:
        return determinant([plus(corner, apex, -1) for corner in facet])

    size = len(points[0])
    simplex = next((s for s in combinations(points, size + 1) if cone(s[1:], s[0])), None)
    if simplex is None:
        return Fraction()
    inside = mean(simplex)
    facets = {frozenset(own) for own in combinations(simplex, size)}
    total = abs(cone(simplex[1:], simplex[0]))
    for point in points:
        for facet in list(facets):
            corners = list(facet)
            if (height := cone(corners, point)) * cone(corners, inside) < 0:
                total += abs(height)
                # A ridge between two facets that are seen cancels.
                facets ^= {facet, *(facet - {corner} | {point} for corner in corners)}
    return total / (2 if size == 2 else 6)


def mean(points: Sequence[Vector]) -> Vector:
    return tuple(sum(own, Fraction()) / len(points) for own in zip(*points, strict=True))


def are_apart(a: Body, b: Body, shift: Vector, normals: Sequence[Any], gap: Fraction) -> bool:
    """Whether each part of `a` lies `gap` from each of `b`, or from the others, along a normal."""
    left = {
        (i, j)
        for i, j in product(range(len(a)), range(len(b)))
        if any(shift) or a is not b or i < j
    }
    for normal in (vector(own, len(shift)) for own in normals):
        require(any(normal), "a normal is zero")
        lift, least = dot(normal, shift), gap * length(normal)
        own = {i: [dot(normal, point) for point in a[i]] for i in {i for i, _ in left}}
        other = {j: [dot(normal, point) + lift for point in b[j]] for j in {j for _, j in left}}
        grown = {i: (min(heights) - least, max(heights) + least) for i, heights in own.items()}
        spans = {j: (min(heights), max(heights)) for j, heights in other.items()}
        left = {(i, j) for i, j in left if spans[j][0] < grown[i][1] and grown[i][0] < spans[j][1]}
    return not left


def shape_of(record: dict[str, Any], size: int) -> tuple[Body, Fraction]:
    """The parts, and a bound below on the volume of their union: that of their disjoint cores."""
    parts = [[vector(point, size) for point in part] for part in record["parts"]]
    core = Fraction(record["core"])
    require(0 < core <= 1, "a core must lie within its part")
    cores = [
        [plus(point, plus(mean(part), point, -1), 1 - core) for point in part] for part in parts
    ]
    zero = vector([0] * size, size)
    require(are_apart(cores, cores, zero, record["normals"], Fraction()), "two cores overlap")
    return parts, core**size * sum(map(hull_volume, parts))


def turned(body: Body, copy: dict[str, Any], size: int) -> Body:
    """Any quaternion of rationals gives an exact rotation."""
    w, x, y, z = q = vector(copy["quaternion"], 4)
    require(any(q) and (size == 3 or x == y == 0), "a quaternion is no rotation")
    rows = [
        (w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)),
        (2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)),
        (2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z),
    ]
    hand = -1 if copy["mirrored"] else 1
    matrix = [
        tuple(own / dot(q, q) for own in (hand * row[0], *row[1:size])) for row in rows[:size]
    ]
    return [[tuple(dot(row, point) for row in matrix) for point in part] for part in body]


def translates(
    lattice: list[Vector], offset: Vector, reach: Fraction
) -> Iterator[tuple[tuple[int, ...], Vector]]:
    """All whole numbers of cells that bring `offset` within reach, and where they bring it."""
    size = len(lattice)
    axes = [vector([i == k for i in range(size)], size) for k in range(size)]
    ranges = []
    for k in range(size):
        dual = tuple(
            determinant([*lattice[:k], axis, *lattice[k + 1 :]]) / determinant(lattice)
            for axis in axes
        )
        middle, half = -dot(dual, offset), reach * length(dual)
        ranges.append(range(ceil(middle - half), floor(middle + half) + 1))
    for cells in product(*ranges):
        shift = offset
        for count, edge in zip(cells, lattice, strict=True):
            shift = plus(shift, edge, count)
        if dot(shift, shift) <= reach * reach:
            yield cells, shift


def verify_packing(record: dict[str, Any], shapes: list[tuple[Body, Fraction]], size: int) -> None:
    lattice = [vector(row, size) for row in record["lattice"]]
    gap = Fraction(record["clearance"])
    require(
        len(lattice) == size and determinant(lattice) and gap > 0,
        "the cell or the clearance is empty",
    )
    copies = record["copies"]
    kinds = [shapes[copy["shape"]] for copy in copies]
    bodies = [turned(kind[0], copy, size) for kind, copy in zip(kinds, copies, strict=True)]
    radii = [max(length(point) for part in kind[0] for point in part) for kind in kinds]
    normals = {(i, j, tuple(cells)): own for i, j, cells, own in record["pairs"]}
    for i, j in product(range(len(copies)), repeat=2):
        offset = plus(vector(copies[j]["position"], size), vector(copies[i]["position"], size), -1)
        for cells, shift in (
            translates(lattice, offset, radii[i] + radii[j] + gap) if i <= j else ()
        ):
            if i < j or cells > (0,) * size:
                apart = are_apart(bodies[i], bodies[j], shift, normals.get((i, j, cells), []), gap)
                require(apart, f"nothing parts copy {i} from copy {j} in cell {cells}")
    density = sum(volume for _, volume in kinds) / abs(determinant(lattice))
    require(density >= record["density"], f"the density is only {float(density)}")


def verify(text: str) -> list[str]:
    """What has been proved. Raises an error at the first fault."""
    given = json.loads(text, parse_float=Fraction)
    require((given["format"], given["version"]) == ("etr-certificate", 1), "the format is unknown")
    size = given["dimension"]
    require(size in (2, 3) and given["packings"], "it holds no packing of the plane or of space")
    shapes = [shape_of(record, size) for record in given["shapes"]]
    for record in given["packings"]:
        verify_packing(record, shapes, size)
    claims = [(len(own["copies"]), floor(own["density"] * 10**12)) for own in given["packings"]]
    return [f"{count} in the cell, density at least {low / 1e12:.12f}" for count, low in claims]


def main(paths: list[str]) -> int:
    status = 0
    for path in paths:
        try:
            for claim in verify(Path(path).read_text(encoding="utf-8-sig")):
                print(f"{path}: proved: {claim}")
        except (OSError, ValueError, LookupError, TypeError, ArithmeticError) as fault:
            print(f"{path}: NOT proved: {fault!r}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
