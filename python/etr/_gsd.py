"""Packings as the frames of a GSD file, for HOOMD-blue and OVITO."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._optional import need

# GSD keeps single precision, whose rounding would make bodies that touch overlap.
DILATION = 1 + 1e-5


def write_gsd(path: bytes, report: _core.Report) -> None:
    hoomd = need("gsd.hoomd", "a GSD file")
    summary = report.summary()
    cells = [report.oriented(rank) for rank in range(summary["size"])]
    kinds = sorted({(mirrored, shape) for _, bodies in cells for shape, mirrored, *_ in bodies})
    shapes = [type_shape(report, shape, mirrored) for mirrored, shape in kinds]
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.gsd")
        with hoomd.open(draft, "w") as file:
            for rank, (rows, bodies) in enumerate(cells):
                frame = hoomd.Frame()
                frame.configuration.step = rank
                frame.configuration.dimensions = summary["dimension"]
                lattice = DILATION * np.array(rows)
                (a, _, _), (bx, b, _), (cx, cy, c) = lattice
                depth = c if summary["dimension"] == 3 else 0
                frame.configuration.box = [a, b, depth, bx / b, cx / c, cy / c]
                particles = frame.particles
                particles.N = len(bodies)
                particles.types = [f"shape{k + 1}" + "_mirrored" * hand for hand, k in kinds]
                particles.type_shapes = shapes
                particles.typeid = [kinds.index((hand, shape)) for shape, hand, *_ in bodies]
                particles.orientation = [turn for *_, turn in bodies]
                # The box lies about the origin, and HOOMD refuses a body that rounds to its side.
                places = np.array([centre for _, _, centre, _ in bodies]) @ np.linalg.inv(rows)
                for axis in places.T[: summary["dimension"]]:
                    order = np.sort(axis % 1)
                    gaps = np.diff(order, append=order[0] + 1)
                    axis[:] = (axis - order[gaps.argmax()] - gaps.max() / 2) % 1 - 0.5
                particles.position = places @ lattice
                file.append(frame)
        _core.replace_bytes(path, draft.read_bytes())


def type_shape(report: _core.Report, shape: int, mirrored: bool) -> dict[str, Any]:
    """GSD has no form for a rounded union, which is then drawn as its core."""
    given, axes = report.facets(shape)
    flat = report.summary()["dimension"] == 2
    sign = np.array([-1 if mirrored else 1, 1, 1][: 2 if flat else 3])
    way = -1 if mirrored else 1
    parts = [((sign * points).tolist(), faces, radius) for points, faces, radius in given]
    points, _, radius = parts[0]
    if axes and radius:
        return {"type": "Sphere", "diameter": 2 * radius}
    if axes:
        return {"type": "Ellipsoid", **dict(zip("abc", axes, strict=True))}
    if all(len(own) == 1 for own, _, _ in parts):
        centres = [[*own[0], 0][:3] for own, _, _ in parts]
        return {"type": "SphereUnion", "centers": centres, "diameters": [2 * r for *_, r in parts]}
    if len(parts) == 1:
        kind, vertices = ("Polygon", points[::way]) if flat else ("ConvexPolyhedron", points)
        return {"type": kind, "rounding_radius": radius, "vertices": vertices}
    mesh: dict[str, Any] = {"type": "Mesh", "vertices": [], "indices": []}
    for points, faces, _ in parts:
        first = len(mesh["vertices"])
        mesh["vertices"] += [[*point, 0][:3] for point in points]
        outlines = [list(range(len(points)))] if flat else faces
        mesh["indices"] += [[first + k for k in face[::way]] for face in outlines]
    return mesh
