"""The arguments of etr-pack that 0d43877 did not have, as the manual gave them."""

import csv
import gzip
import json
import os
import subprocess
from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
UREA = str(SAMPLES / "urea.cif")
SALT = "6\n\nN 0 0 0\nH .6 .6 .6\nH -.6 -.6 .6\nH -.6 .6 -.6\nH .6 -.6 -.6\nBr 0 0 3.6\n"


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pack(words, *more, status=0, text=None):
    command = [os.environ["ETR_PACK"], *more, *words.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, input=text)
    assert done.returncode == status, done.stderr
    return done.stdout


def result_of(words, *more):
    pack(words + " -o a.json", *more)
    return json.loads(Path("a.json").read_text())


def test_several_bodies():
    result = result_of("hexagon circle --count 1,2 --scale 1,0.5 -g 1-2 --runs 2 --alone")
    assert [own["independent"] for own in result["packings"]] == [3, 3]
    assert result["shapes"][1]["parts"][0]["radius"] == 0.5


def test_streams_and_formats():
    words = "- --input-format csv -g p2 --runs 2 --output - --output-format json"
    assert json.loads(pack(words, text="0,0\n1,0\n0,1\n"))["dimension"] == 2
    for name in ("gro", "gjf", "inp"):
        Path(f"a.{name}.gz").write_bytes(
            gzip.compress((SAMPLES / f"chloromethanol.{name}").read_bytes())
        )
        assert len(result_of(f"a.{name}.gz -g P1 --runs 1")["shapes"][0]["atoms"]) == 6


def test_a_prediction():
    words = "--relax -g P21 --runs 20 --keep 2 --seed 1 --force-field fit --ignore-charges"
    result = result_of(words + " --checkpoint a.state -o a.csv -o a.airss", UREA)
    assert result["settings"]["force-field"] == "fit"
    assert result["packings"][0].keys() >= {"energy", "full_symmetry"}
    assert Path("a.airss").read_text().startswith("TITL urea_1 ")
    heading = "rank group above_lowest kJ/mol g/cm3 symmetry Z' a b c alpha beta gamma found"
    with open("a.csv") as file:
        assert {*heading.split(), "also_in"} <= set(next(csv.reader(file)))
    os.rename("a.json", "first.json")
    again = result_of("first.json --relax --force-field fit")["packings"][0]
    assert again["energy"] == pytest.approx(result["packings"][0]["energy"], abs=0.02)


def test_a_given_crystal():
    (crystal,) = result_of("--as-given --force-field w99", UREA, "--compare", UREA)["packings"]
    assert crystal["energy"] < -50
    assert crystal["rmsd15"] < 1


def test_ions():
    Path("salt.xyz").write_text(SALT)
    result = result_of("salt.xyz --split --charge 1,-1 --relax -g P1 --runs 8")
    assert [shape["charge"] for shape in result["shapes"]] == [1, -1]
    pack("salt.xyz --split --charge 1,0 --relax -g P1 --runs 8", status=2)


def test_conformers():
    Path("two.xyz").write_text("2\ne=0\nN 0 0 0\nN 0 0 1.1\n2\ne=2\nN 0 0 0\nN 0 0 1.15\n")
    words = "two.xyz --relax --conformers --energy-field e --energy-unit kJ/mol -g P21 --runs 4"
    assert [shape["energy"] for shape in result_of(words)["shapes"]] == [0, 2]
