"""Several bodies, in every output."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import ase.io
import gemmi
import numpy as np
import pytest
from ase.neighborlist import neighbor_list
from conftest import (
    MOLECULE,
    REFERENCE,
    SAMPLES,
    assert_alike,
    check_independently,
    check_with_reference,
    load,
    needs_reference,
    run,
    search,
)

NITROGEN = "2\n\nN 0 0 0\nN 1.1 0 0\n"


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        (["pentagon", "disc", "--count", "2,1", "--scale", "1,0.3"], 17),
        ([SAMPLES / "kite.csv", "ell.csv", "triangle", "--group", "p1,pg,p4,p6mm"], 4),
        (["hexagon", "square", "--round", 0.2, "--group", "p2,p3"], 2),
        (["square", MOLECULE, "--group", "p2,cm"], 2),
        (["tetrahedron", "--count", 3, "--group", "P1,P21/c,R-3:R,I41/a,Pa-3"], 5),
        ([MOLECULE, "cube", "sphere", "--scale", "1,2,0.5", "--group", "P-1,P212121"], 2),
    ],
)
def test_an_independent_checker_accepts_mixtures(arguments, count):
    Path("ell.csv").write_text("0,0\n2,0\n2,1\n1,1\n1,2\n0,2\n")
    result = search(*arguments, "--runs", 4)
    assert len(result["packings"]) == count
    check_independently("result.json")
    run("result.json", "-o", "again.json")
    assert_alike(load("again.json"), result)


@needs_reference
def test_the_known_mixtures_are_reached_and_accepted():
    for name, case in load(REFERENCE / "data" / "several_bodies.json").items():
        shapes, scales = [], []
        for k, shape in enumerate(case["shapes"]):
            np.savetxt(f"{k}.csv", shape["points"], delimiter=",", fmt="%.17g")
            ball = "disc" if len(shape["points"][0]) == 2 else "sphere"
            shapes.append(ball if shape["radius"] else f"{k}.csv")
            scales.append(shape["radius"] or 1)
        lists = [
            "--count",
            ",".join(map(str, case["counts"])),
            "--scale",
            ",".join(map(repr, scales)),
        ]
        result = search(*shapes, *lists, "-g", case["group"], "--target", case["density"] - 1e-9)
        assert result["stop"] == "target", name
        check_with_reference("result.json")


@pytest.mark.parametrize(
    "outline",
    ["0,0 3,0 3,2 2,2 2,1 1,1 1,2 0,2", "0,0 1,0 1,1 2,1 2,0 3,0 3,3 2,3 2,2 1,2 1,3 0,3"],
)
def test_fits_with_no_play_are_accepted_in_every_group(outline):
    Path("letter.csv").write_text(outline.replace(" ", "\n"))
    result = search("letter.csv")
    assert len(result["packings"]) == 17
    assert result["packings"][0]["density"] == pytest.approx(1, abs=1e-11)
    check_independently("result.json")


def test_the_result_names_each_copy_s_shape_and_body():
    result = search("hexagon", "triangle", "--count", "1,2", "--group", "p2", "--runs", 3)
    (packing,) = result["packings"]
    assert (result["version"], packing["independent"]) == (2, 3)
    assert [(c["shape"], c["body"]) for c in packing["copies"][::2]] == [(0, 0), (1, 1), (1, 2)]
    packing["independent"] = 2
    Path("false.json").write_text(json.dumps(result))
    assert "3 independent bodies" in run("false.json", status=2).stderr
    assert search("hexagon", "--group", "p2", "--runs", 1)["version"] == 1


def test_a_result_and_a_checkpoint_of_version_2_open_whole():
    saved = load(SAMPLES / "mixture-v2.json")
    assert_alike(search(SAMPLES / "mixture-v2.json"), saved)
    shutil.copy(SAMPLES / "mixture-v2.state", "sweep.state")
    sweep = ["pentagon", "disc", "--count", "2,1", "--scale", "1,0.4", "-g", "p1,pg", "--runs", 160]
    assert_alike(search(*sweep, "--keep", 2, "--checkpoint", "sweep.state"), saved)


def test_pictures_have_a_colour_for_each_kind():
    run("octagon", "square", "disc", "--count", "1,2,1", "-g", "p4", "--runs", 2, "-o", "a.svg")
    root = ElementTree.parse("a.svg").getroot()
    link = "{http://www.w3.org/1999/xlink}href"
    pairs = {(g.get("color"), use.get(link)) for g in root.iter() if g.get("color") for use in g}
    assert len(pairs) == len({colour for colour, _ in pairs}) == len({s for _, s in pairs}) == 3


def test_the_obj_block_holds_every_body():
    run(
        "cube",
        "tetrahedron",
        "--count",
        "1,2",
        "-g",
        "P-1",
        "--runs",
        1,
        "--cells",
        1,
        "-o",
        "a.obj",
    )
    lines = Path("a.obj").read_text().splitlines()
    assert [line.split("_")[-1] for line in lines if line[0] == "o"] == 2 * ["cube"] + 4 * [
        "tetrahedron"
    ]
    assert sum(line[0] == "v" for line in lines) == 2 * 8 + 4 * 4


@pytest.mark.parametrize("group", ["P21/c", "p2gg"])
def test_crystal_files_hold_every_molecule(group):
    Path("n2.xyz").write_text(NITROGEN)
    outputs = [word for kind in ("cif", "xyz", "vasp", "res") for word in ("-o", f"a.{kind}")]
    table = run(MOLECULE, "n2.xyz", "--count", "1,2", "-g", group, "--runs", 3, *outputs).stdout
    assert "_per_unit" in table
    crystals = [ase.io.read(f"a.{kind}") for kind in ("cif", "xyz", "vasp")]
    distances = [np.sort(neighbor_list("d", crystal, 3.6)) for crystal in crystals]
    for crystal, own in zip(crystals, distances, strict=True):
        assert crystal.get_chemical_formula() == "C4H12Cl4N16O4"
        assert own == pytest.approx(distances[0], abs=1e-5)
    sites = gemmi.read_small_structure("a.cif").sites
    assert len({site.label for site in sites}) == 10
    assert [line.split()[0] for line in Path("a.res").read_text().splitlines()[-11:-1]] == [
        site.label for site in sites
    ]
