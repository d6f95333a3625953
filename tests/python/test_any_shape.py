"""Parts, polish, up_to, and the files for simulation programs, through their own readers."""

import json
import pickle

import etr
import gsd.hoomd
import numpy as np
import pytest
from conftest import python
from scipy.spatial.transform import Rotation

BOX = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
CHIRAL = np.array([[5, 0, 0], [7, 0.2, 0], [5.3, 1.5, 0], [5.9, 0.4, 1], [6.5, 1.2, 0.7]])
MIRRORED = np.array([[4, 0, 0], [6, 1, 0], [6, -1, 0], [5, 0, 2]], float)


def test_a_list_of_convex_parts():
    cross = etr.Parts([BOX * np.roll([3, 1, 1], k) - np.eye(3)[k] for k in range(3)])
    best = etr.pack(cross, "P1", target=1).best
    assert abs(np.linalg.det(best.lattice)) == pytest.approx(7)
    with pytest.raises(ValueError, match="all in the plane or all in space"):
        etr.Parts([BOX, BOX[:, :2]])


def test_what_is_said_of_a_packing_outlives_a_pickle():
    best = pickle.loads(pickle.dumps(etr.pack("ellipse:2,1", up_to=2, runs=32, mirror=False).best))
    assert best.density == pytest.approx(np.pi / np.sqrt(12))
    assert (best.contacts.tolist(), len(best.rattlers), best.mirrored) == ([6], 0, False)
    assert best.symmetry in ("p2", "c2mm")
    assert np.ptp(best.bodies[0][0][0], axis=0).max() > 2


def test_polish():
    found = etr.pack(CHIRAL, "P21/c", runs=8).best
    assert etr.polish(CHIRAL, found).best.density == pytest.approx(found.density, abs=1e-10)
    loose = {
        "lattice": 1.02 * found.lattice,
        "rotations": found.rotations.round(3),
        "translations": found.translations + 0.02 * found.bodies[0][0][0].mean(axis=0),
    }
    assert etr.polish(CHIRAL, loose).best.density > 0.95 * found.density
    with pytest.raises(ValueError, match="as many rotations"):
        etr.polish(CHIRAL, {**loose, "rotations": found.rotations[:1]})


def assert_same_bodies(packing, bodies, tolerance):
    """But for whole cells, and one shift of all."""
    shifts = []
    for ((expected, _),), body in zip(packing.bodies, bodies, strict=True):
        shifts.append(body.mean(axis=0) - expected.mean(axis=0))
        apart = np.linalg.norm((body - shifts[-1])[:, None] - expected, axis=2)
        assert apart.min(axis=1).max() < tolerance
    cells = (np.array(shifts) - shifts[0]) @ np.linalg.inv(packing.lattice)
    assert np.allclose(cells, cells.round(), atol=tolerance)


@pytest.mark.parametrize(("vertices", "types"), [(CHIRAL, 2), (MIRRORED, 1)])
def test_gsd_reads_the_same_bodies(vertices, types):
    packings = etr.pack(vertices, "P21/c,P-1", runs=4)
    packings.write("packings.gsd")
    with gsd.hoomd.open("packings.gsd") as frames:
        for frame, packing in zip(frames, packings, strict=True):
            a, b, c, xy, xz, yz = frame.configuration.box
            box = [[a, 0, 0], [xy * b, b, 0], [xz * c, yz * c, c]]
            assert np.allclose(box, packing.lattice, atol=1e-3)
            own = frame.particles
            assert (abs(own.position @ np.linalg.inv(box)) < 0.5).all()
            assert len(own.types) == types
            turns = Rotation.from_quat(np.roll(own.orientation, -1, axis=1)).as_matrix()
            bodies = [
                own.type_shapes[kind]["vertices"] @ turn.T + at
                for kind, turn, at in zip(own.typeid, turns, own.position, strict=True)
            ]
            assert_same_bodies(packing, bodies, 1e-3)


def by_ovito(name):
    """In a process of its own, because it brings Qt."""
    code = """import json, sys, ovito.io
data = ovito.io.import_file(sys.argv[1]).compute()
columns = {name: own[...].tolist() for name, own in data.particles.items()}
print(json.dumps({"cell": data.cell[:, :3].T.tolist(), **columns}))"""
    return json.loads(python(code, name).stdout.splitlines()[-1])


@pytest.mark.parametrize("vertices", [CHIRAL, MIRRORED])
def test_ovito_reads_the_same_bodies(vertices):
    packing = etr.pack(vertices, "P21/c", runs=4).best
    packing.write("packing.dump")
    read = by_ovito("packing.dump")
    assert np.allclose(read["cell"], packing.lattice)
    turns = Rotation.from_quat(read["Orientation"]).as_matrix()
    bodies = [
        (vertices * [3 - 2 * kind, 1, 1]) @ turn.T + at
        for kind, turn, at in zip(read["Particle Type"], turns, read["Position"], strict=True)
    ]
    assert_same_bodies(packing, bodies, 1e-5)


def test_ovito_gets_the_shapes():
    packing = etr.pack("ellipsoid:3,2,1", "P21", runs=2)
    for name in ("packing.dump", "packing.gsd"):
        packing.write(name)
        assert np.allclose(by_ovito(name)["Aspherical Shape"], [[3, 2, 1]] * 2)
    ell = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
    etr.pack([ell, "disc", "pentagon"], "pg", runs=1).write("flat.gsd")
    assert len(by_ovito("flat.gsd")["Position"]) == 6
