"""Checks a result file with none of etr's code: symmetry, density, and no overlap."""

import itertools

import numpy as np
import spglib
from scipy.optimize import nnls
from scipy.spatial import ConvexHull, QhullError

# The space groups of slabs that have the plane groups' operations, and nothing across the plane.
SLABS = [1, 3, 6, 7, 8, 25, 28, 32, 35, 75, 99, 100, 143, 156, 157, 168, 183]
OVERLAP = 1e-10  # in circumradii


def gap(first, second):
    """Between the hulls of two sets of points: their distance, or minus their overlap's depth."""
    differences = (first[:, None] - second).reshape(-1, first.shape[1])
    if len(differences) > differences.shape[1]:
        try:
            hull = ConvexHull(differences)
        except QhullError:
            pass
        else:
            if (outside := hull.equations[:, -1].max()) <= 1e-9:
                return outside
            differences = differences[hull.vertices]
    # The point of the hull that is nearest to the origin, by Lawson and Hanson's method.
    system = np.vstack([differences.T, np.ones(len(differences))])
    weights, _ = nnls(system, np.eye(len(system))[-1])
    return np.linalg.norm(weights @ differences) / weights.sum()


def parts_of(shape, copy):
    rotation, shift = np.array(copy["rotation"]), copy["translation"]
    parts = []
    for part in shape["parts"]:
        points = np.array(part["points"]) @ rotation.T + shift
        centre = points.mean(axis=0)
        reach = np.linalg.norm(points - centre, axis=1).max() + part["radius"]
        parts.append((points, centre, reach + part.get("margin", 0), part))
    return parts


def room_for(part, other):
    return part["radius"] + (0 if other.get("acceptor") else part.get("margin", 0))


def deepest_overlap(shapes, packing):
    lattice = np.array(packing["lattice"])
    bodies = [parts_of(shapes[copy["shape"]], copy) for copy in packing["copies"]]
    centres = np.array([copy["translation"] for copy in packing["copies"]])
    size = max(
        np.linalg.norm(own - centre) + reach
        for body, centre in zip(bodies, centres, strict=True)
        for _, own, reach, _ in body
    )
    dual = np.linalg.inv(lattice)
    limits = np.ceil(2 * size * np.linalg.norm(dual, axis=0)).astype(int) + 1
    cells = np.array(list(itertools.product(*(range(-n, n + 1) for n in limits))))
    # By symmetry, the first copy of each independent body stands for all.
    firsts = {copy.get("body", 0): k for k, copy in reversed(list(enumerate(packing["copies"])))}
    deepest = 0
    for i, j in itertools.product(firsts.values(), range(len(bodies))):
        shifts = (cells - np.round((centres[j] - centres[i]) @ dual)) @ lattice
        near = np.linalg.norm(centres[j] + shifts - centres[i], axis=1) < 2 * size
        shifts = shifts[near & (shifts.any(axis=1) | (i != j))]
        for (a, at, reach, own), (b, there, other_reach, other) in itertools.product(
            bodies[i], bodies[j]
        ):
            for shift in shifts[np.linalg.norm(there + shifts - at, axis=1) < reach + other_reach]:
                needed = room_for(own, other) + room_for(other, own)
                deepest = max(deepest, needed - gap(a, b + shift))
    return deepest / size


def group_of(packing):
    """The number of the space group that a few general points on each body have."""
    lattice = np.array(packing["lattice"])
    flat = len(lattice) == 2
    side = abs(np.linalg.det(lattice) / len(packing["copies"])) ** (1 / len(lattice))
    marks = side * np.array(
        [[0.11, 0.05, 0.02], [-0.03, 0.13, 0.07], [0.04, -0.09, 0.15], [0.2, 0.17, -0.1]]
    )
    positions, kinds = [], []
    for copy in packing["copies"]:
        points = marks[:, : len(lattice)] @ np.transpose(copy["rotation"]) + copy["translation"]
        fractions = points @ np.linalg.inv(lattice)
        positions.extend(np.column_stack([fractions, [0, 0.1, 0.25, 0.3]]) if flat else fractions)
        kinds.extend(4 * copy.get("body", 0) + np.arange(4))
    cell = np.diag([0, 0, 7.3 * side])
    cell[: len(lattice), : len(lattice)] = lattice
    return spglib.get_symmetry_dataset((cell, positions, kinds), 1e-7 * side)["number"]


def check(result):
    shapes = result["shapes"]
    for shape in shapes:
        (part, *others) = shape["parts"]
        if not others and part["radius"] == 0:
            assert np.isclose(ConvexHull(part["points"]).volume, shape["volume"], rtol=1e-10)
    for packing in result["packings"]:
        number, name = packing["group_number"], packing["group"]
        assert group_of(packing) == (SLABS[number - 1] if result["dimension"] == 2 else number), (
            name
        )
        filled = sum(shapes[copy["shape"]]["volume"] for copy in packing["copies"])
        assert np.isclose(
            filled / np.linalg.det(packing["lattice"]), packing["density"], rtol=1e-10
        )
        for copy in packing["copies"]:
            rotation = np.array(copy["rotation"])
            assert np.allclose(rotation @ rotation.T, np.eye(len(rotation)), atol=1e-10), name
        assert "energy" in packing or deepest_overlap(shapes, packing) < OVERLAP, name
