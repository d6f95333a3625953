"""Every argument of etr-pack, as the manual gave it."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

MOLECULE = str(Path(__file__).resolve().parents[2] / "samples" / "chloromethanol.xyz")
PLANE = """triangle square pentagon hexagon heptagon octagon enneagon decagon hendecagon dodecagon
    polygon:17 disc cairo triangle-30-60-90"""
SPACE = """tetrahedron cube octahedron dodecahedron icosahedron truncated-tetrahedron cuboctahedron
    truncated-cube truncated-octahedron rhombicuboctahedron truncated-cuboctahedron snub-cube
    icosidodecahedron truncated-dodecahedron truncated-icosahedron rhombicosidodecahedron
    truncated-icosidodecahedron snub-dodecahedron triangular-bipyramid sphere pentacene"""


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pack(words, *more, status=0):
    command = [os.environ["ETR_PACK"], *more, *words.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stdout


def result_of(words, *more):
    pack(words + " -o a.json", *more)
    return json.loads(Path("a.json").read_text())


def test_the_names_of_shapes():
    for dimension, names in ((2, PLANE), (3, SPACE)):
        for name in names.split():
            assert result_of(name + " -g 1 --runs 1")["dimension"] == dimension


def test_the_names_of_groups():
    typed = "14,P2_1/n,I2/a,R-3:R,Fddd:1"
    result = result_of("cube --runs 1 --group " + typed, "--group", "P2(1)", "-g", "P 1 c 1")
    assert [g["group"] for g in result["searched"]] == [
        "P21",
        "Pc",
        "P21/c",
        "P21/n",
        "I2/a",
        "R-3:R",
        "Fddd:1",
    ]
    for name, count in (("all", 17), ("common", 17), ("sohncke", 5), ("p4g,p4gm,12", 1)):
        assert len(result_of("disc --runs 1 -g " + name)["searched"]) == count


def test_the_options_of_a_search():
    result = result_of(
        "heptagon --group p4 --seed 3 --threads 1 --runs 30 --keep 2 --duplicate-tolerance 0.01"
        " --checkpoint a.state --backend cpu --method default --objective contact --quiet"
    )
    assert (result["searched"][0]["runs"], len(result["packings"])) == (30, 2)
    assert Path("a.state").read_text().startswith("etr-state ")
    assert result_of("heptagon -g p2 --target 0.5 -q")["stop"] == "target"
    assert result_of("heptagon -g p2 --time 0.05")["stop"] == "time"
    assert result_of("hexagon -g p1 --runs 2 --no-polish")["packings"][0]["density"] > 0.8
    result_of(
        "disc -g p1 --method paper --objective cell-volume --iterations 2 --boxes 3"
        " --box-iterations 1 --passes 1 --trace a.csv"
    )
    assert len(Path("a.csv").read_text().splitlines()) == 6


def test_the_options_of_a_shape():
    assert result_of("square --round 0.5 -g 1 --runs 1")["shapes"][0]["parts"][0]["radius"] == 0.5
    words = "-g 1 --runs 1 --outline balls --radius Cl=2 --radius-scale 0.5 --polar-hydrogen 0.4"
    radii = [part["radius"] for part in result_of(words, MOLECULE)["shapes"][0]["parts"]]
    assert (min(radii), max(radii)) == (0.2, 1)
    assert len(result_of("-g 1 --runs 1 --outline hull", MOLECULE)["shapes"][0]["parts"]) == 1


def test_the_outputs():
    names = ["a.csv", "a.html", "a.obj", "a.cif", "a.xyz", "a.extxyz", "a.res", "a.vasp", "POSCAR"]
    table = pack("-g P-1 --runs 1 -o a.json --cells 1 --output " + " -o ".join(names), MOLECULE)
    assert all(Path(name).stat().st_size > 100 for name in names)
    heading = "rank group number packing_coefficient copies volume_per_molecule g/cm3"
    heading += " a b c alpha beta gamma found runs also_in"
    with open("a.csv") as file:
        assert next(csv.reader(file)) == heading.split()
    assert pack("a.json -o a.poscar") == table
    assert pack("square -g p1 --runs 1 -o a.svg").split()[:5] == [
        "rank",
        "group",
        "number",
        "density",
        "copies",
    ]


def test_help_version_and_status():
    assert "--group" in pack("--help")
    assert pack("--version").startswith("etr-pack ")
    assert pack("nothing", status=2) == ""
