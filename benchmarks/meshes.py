"""Solids and outlines that are not convex, as a user's program would save them."""

import struct
from itertools import product
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Triangles: TypeAlias = NDArray[np.float64]

# Each tiles space. The digits of a word are the coordinates of a cube.
POLYCUBES = {
    "hexapod": "111 011 211 101 121 110 112",
    "tripod": "000 100 010 001",
    "screw": "000 100 110 111",
    "U": "000 010 100 200 210",
    "W": "000 100 110 210 220",
    "chair": "000 100 010 001 110 101 011",
}


def polycube(words: str) -> Triangles:
    cubes = {tuple(map(int, word)) for word in words.split()}
    triangles = []
    for cube, axis, side in product(sorted(cubes), range(3), (0, 1)):
        out, u, v = np.roll(np.eye(3), -axis, axis=0)
        if tuple(cube + (2 * side - 1) * out) not in cubes:
            corner = cube + side * out
            square = [corner, corner + u, corner + u + v, corner + v][:: 2 * side - 1]
            triangles += [square[:3], [square[0], *square[2:]]]
    return np.array(triangles)


def bowl(sectors: int = 18, rings: int = 7, wall: float = 0.1, degrees: float = 70) -> Triangles:
    """A cap of a spherical shell. It has 4 * sectors * rings faces."""
    angles = np.radians(np.linspace(0, degrees, rings + 1))
    outer = np.c_[np.sin(angles), -np.cos(angles)]
    profile = np.vstack([outer, (1 - wall) * outer[::-1]])
    turns = 2 * np.pi * np.arange(sectors) / sectors
    grid = np.array([[(r * np.cos(t), r * np.sin(t), z) for t in turns] for r, z in profile])
    triangles = []
    for i, j in product(range(len(profile) - 1), range(sectors)):
        a, b, c, d = grid[i, j - 1], grid[i, j], grid[i + 1, j], grid[i + 1, j - 1]
        triangles += [[a, b, c]] * (i > 0) + [[a, c, d]] * (i < len(profile) - 2)
    return np.array(triangles)


def concave_triangle(inradius: float, chords: int) -> NDArray[np.float64]:
    """Its circumradius is 1. Each side is an arc, whose chords lie outside the shape."""
    radius, half = arc_of(inradius)
    angles = np.linspace(half, -half, chords, endpoint=False)
    side = inradius + radius - radius * np.exp(1j * angles)
    outline = np.concatenate([side * np.exp(2j * np.pi * k / 3) for k in range(3)])
    return np.column_stack([outline.real, outline.imag])


def arc_of(inradius: float) -> tuple[float, float]:
    """The radius of a concave triangle's sides, and half their angle."""
    depth = 0.5 - inradius
    radius = (0.75 + depth**2) / (2 * depth)
    return radius, float(np.arcsin(np.sqrt(0.75) / radius))


def write_table(path: Path, points: NDArray[np.float64]) -> Path:
    np.savetxt(path, points, fmt="%.17g", delimiter=",")
    return path


def askew(triangles: Triangles, seed: int) -> Triangles:
    """Turned, scaled and moved at random."""
    random = np.random.default_rng(seed)
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    moved = triangles @ (np.linalg.det(turn) * turn) + random.normal(size=3)
    return np.asarray(random.uniform(1, 20) * moved)


def write_stl(path: Path, triangles: Triangles) -> Path:
    """In binary, and so in single precision."""
    records = (struct.pack("<12fH", 0, 0, 0, *own.flat, 0) for own in triangles)
    path.write_bytes(bytes(80) + struct.pack("<I", len(triangles)) + b"".join(records))
    return path
