"""Curved shapes, meshes that are not convex, --up-to, --polish and what is said of a packing."""

import json
import math
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from conftest import (
    REFERENCE,
    ROOT,
    SAMPLES,
    assert_alike,
    check_independently,
    check_with_reference,
    load,
    needs_reference,
    run,
    search,
)

sys.path.insert(0, str(ROOT / "benchmarks"))
from meshes import POLYCUBES, askew, bowl, concave_triangle, polycube, write_stl, write_table


def best(*arguments):
    return search(*arguments)["packings"][0]


@needs_reference
@pytest.mark.parametrize(
    "arguments",
    [
        ["ellipse:2.5,1"],
        ["superdisc:1.2", "disc", "pentagon", "-g", "p1,p2gg"],
        ["ellipsoid:3,2,1", "-g", "P-1,P21/c,R-3"],
        ["cylinder:1,0.3", "tetrahedron", "-g", "P1,P21"],
        ["superball:6", "--scale", 2, "-g", "P1,C2/c"],
    ],
)
def test_the_reference_accepts_curved_shapes(arguments):
    result = search(*arguments, "--runs", 4, "-o", "report.html")
    assert (result["version"], result["shapes"][0]["name"]) == (3, arguments[0])
    check_with_reference("result.json")
    shutil.move("result.json", "first.json")
    assert_alike(search("first.json")["packings"], result["packings"])


def test_a_saved_curved_result_opens():
    again, saved = search(SAMPLES / "curved-v3.json"), load(SAMPLES / "curved-v3.json")
    assert_alike(again["packings"], saved["packings"])
    for own, shape in zip(again["shapes"], saved["shapes"], strict=True):
        assert own["parts"][0]["curve"] == shape["parts"][0]["curve"]


def test_a_curved_body_is_drawn_as_it_is():
    run("ellipsoid:3,2,1", "-g", "P1", "--runs", 1, "--cells", 1, "-o", "block.obj")
    assert trimesh.load("block.obj").volume == pytest.approx(8 * math.pi, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ellipsoid:1,2"], "needs the form ellipsoid:A,B,C"),
        (["cylinder:1,x"], "'x' in 'cylinder:1,x' is no number"),
        (["superball:0.5"], "above 1"),
        (["elipse:2,1"], "ellipse:2,1"),
        (["cube", "--up-to", 4, "--count", 2], "cannot go with --count"),
        (["cube", "--no-mirror"], "needs --up-to"),
        (["cube", "sphere", "--up-to", 2], "takes one shape"),
        (["cube", "--polish", "a.json", "--runs", 3], "cannot go with --polish"),
        (["sphere", "-o", "a.cert"], "for polygons and polyhedra"),
        (["cube", "-o", "a.gsd"], "from Python"),
    ],
)
def test_mistakes_are_named(arguments, cause):
    assert cause in run(*arguments, status=2).stderr


@pytest.mark.parametrize("name", ["hexapod", "screw", "chair"])
def test_a_polycube_tiles_however_it_lies(name):
    write_stl(Path("solid.stl"), askew(polycube(POLYCUBES[name]), 5))
    assert best("solid.stl", "-g", "P1,P-1", "--target", 1)["density"] > 1 - 1e-10
    check_independently("result.json")
    assert len(search("solid.stl", "--outline", "hull", "--runs", 1)["shapes"][0]["parts"]) == 1


def test_a_face_that_is_not_convex_is_read_as_it_is():
    corners = [(2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)]
    lines = [f"v {x} {y} {z}" for z in (0, 1) for x, y in corners]
    lines += ["f 6 5 4 3 2 1", "f 7 8 9 10 11 12"]
    lines += [f"f {k + 1} {(k + 1) % 6 + 1} {(k + 1) % 6 + 7} {k + 7}" for k in range(6)]
    Path("ell.obj").write_text("\n".join(lines))
    assert search("ell.obj", "-g", "P1", "--runs", 1)["shapes"][0]["volume"] == pytest.approx(3)


def test_a_bowl_keeps_its_volume_and_nests():
    triangles = bowl(9, 3)
    write_stl(Path("bowl.stl"), triangles)
    result = search("bowl.stl", "-g", "P1", "--runs", 24)
    volume = np.linalg.det(triangles).sum() / 6
    assert result["shapes"][0]["volume"] == pytest.approx(volume, rel=1e-6)
    assert volume / result["packings"][0]["density"] < trimesh.load("bowl.stl").convex_hull.volume


def test_an_open_mesh_gives_its_cause_and_its_hull():
    write_stl(Path("open.stl"), polycube(POLYCUBES["tripod"])[1:])
    said = run("open.stl", "-g", "P1", "--runs", 1).stderr
    assert "the mesh is open: 3 edges" in said
    assert "convex hull" in said


@pytest.mark.parametrize("name", ["tripod.stl", "concave.csv"])
def test_a_released_checkpoint_keeps_its_shape(name):
    stem = Path(name).stem
    shutil.copy(SAMPLES / f"{stem}-v2.state", "state")
    found = best(SAMPLES / name, "-g", 2, "--runs", 8, "--checkpoint", "state")
    saved = load(SAMPLES / f"{stem}-v1.json")["packings"][0]
    assert found["density"] == pytest.approx(saved["density"], abs=1e-11)


def test_a_fine_outline_does_as_well_as_a_coarse_one_round_it():
    cells = []
    for chords in (10, 60):
        write_table(Path("outline.csv"), concave_triangle(0.42, chords))
        cells.append(np.linalg.det(best("outline.csv", "-g", "p2")["lattice"]))
    assert cells[1] < cells[0] + 1e-10


def test_an_outline_that_is_not_convex_is_rounded():
    Path("ell.csv").write_text("0,0\n2,0\n2,1\n1,1\n1,2\n0,2\n")
    result = search("ell.csv", "--round", 0.1, "-g", "p2", "--runs", 8)
    assert result["shapes"][0]["volume"] == pytest.approx(3.79 + math.pi / 80, rel=1e-5)
    check_independently("result.json")


def test_up_to_four_tetrahedra():
    found = best("tetrahedron", "--up-to", 4, "--target", 4000 / 4671)
    assert found["density"] == pytest.approx(4000 / 4671, abs=1e-11)
    assert not found["mirrored"]
    check_independently("result.json")


@needs_reference
def test_up_to_tries_both_hands():
    pentagon = REFERENCE / "data" / "troubles_crystals" / "pentagon_type14.csv"
    found = best(pentagon, "--up-to", 6)
    assert (found["density"] > 1 - 1e-9, found["mirrored"]) == (True, True)
    check_with_reference("result.json")
    one_hand = search(pentagon, "--up-to", 6, "--no-mirror", "--runs", 32)["packings"]
    assert all(np.linalg.det(c["rotation"]) > 0 for own in one_hand for c in own["copies"])


def test_up_to_resumes():
    arguments = ["heptagon", "--up-to", 3, "--runs", 48]
    whole = search(*arguments, "--checkpoint", "state")
    assert_alike(search(*arguments, "--checkpoint", "state"), whole)
    assert_alike(search(*arguments, "--threads", 1), whole)


@pytest.mark.parametrize(
    ("arguments", "group", "z_prime", "contacts"),
    [
        (["disc", "-g", "p2"], "p6mm", 1 / 12, 6),
        (["pentagon", "-g", "p2"], "p2mg", 1 / 2, 6),
        (["sphere", "-g", "P1"], "Fm-3m", 1 / 48, 12),
        (["truncated-octahedron", "-g", "P-1"], "Im-3m", 1 / 48, 14),
        (["ellipsoid:1.7320508075688772,1,1", "-g", "P1", "--count", 2], "P42/mnm", 1 / 8, 14),
    ],
)
def test_full_symmetry_and_contacts(arguments, group, z_prime, contacts):
    found = best(*arguments)
    assert found["full_symmetry"]["group"] == group
    assert found["full_symmetry"]["z_prime"] == pytest.approx(z_prime)
    assert (set(found["contacts"]), found["rattlers"]) == ({contacts}, 0)


def test_a_small_disc_rattles_and_a_snub_cube_is_mirrored():
    found = best("disc", "disc", "--scale", "1,0.1", "-g", "p1")
    assert (found["contacts"], found["rattlers"]) == ([6, 0], 1)
    assert run("snub-cube", "-g", "P-1", "--runs", 2).stdout.split()[-1] == "yes"
    assert run("snub-cube", "-g", "P21", "--runs", 2).stdout.split()[-1] == "no"


def test_a_packing_of_ones_own_is_polished():
    Path("far.csv").write_text("10,10\n12,10\n10,11\n")
    copies = [
        {"translation": [-10, -10]},
        {"rotation": [[-1, 0], [0, -1]], "translation": [12, 11]},
    ]
    Path("mine.json").write_text(json.dumps({"lattice": [[2.2, 0], [0.1, 0.9]], "copies": copies}))
    assert best("far.csv", "--polish", "mine.json")["density"] > 1 - 1e-11
    check_independently("result.json")
    run("polygon:12", "-g", "p1", "-o", "coarse.json")
    refined = best("disc", "--polish", "coarse.json")
    assert refined["density"] == pytest.approx(math.pi / math.sqrt(12))
    assert "not of 1 shapes in 3" in run("cube", "--polish", "coarse.json", status=2).stderr
