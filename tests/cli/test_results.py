"""Result files: independent checks, reading them back, and old versions."""

import csv
import json
from pathlib import Path

import checker
import numpy as np
import pytest
from conftest import (
    MOLECULE,
    REFERENCE,
    SAMPLES,
    assert_alike,
    check_independently,
    load,
    needs_reference,
    run,
    search,
)


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        (["heptagon"], 17),
        (["cairo", "--round", 0.2], 17),
        (["dart.csv"], 17),
        (["pentacene", "--group", "p2,cm,p6", "--outline", "balls"], 3),
        (["snub-cube", "--group", "P-1,P21/n,R-3:R,Fddd:1,I41/a"], 5),
        ([SAMPLES / "wedge.off", "--round", 0.3], 10),
        ([MOLECULE], 10),
    ],
)
def test_an_independent_checker_accepts_the_results(arguments, count):
    Path("dart.csv").write_text("1e6,1e6\n1000003,1000001\n1000001,1000001.2\n1000000.2,1000003\n")
    assert len(search(*arguments, "--runs", 4)["packings"]) == count
    check_independently("result.json")


@pytest.mark.parametrize(
    "shape", [["heptagon", "-g", "p2"], ["sphere", "-g", "P-1"], [MOLECULE, "-g", "P21"]]
)
def test_the_checker_sees_a_slight_overlap_and_a_wrong_group(shape):
    result = search(*shape, "--runs", 4)
    (packing,) = result["packings"]
    with pytest.raises(AssertionError):
        checker.check({**result, "packings": [{**packing, "group_number": 1}]})
    packing["lattice"] = (np.array(packing["lattice"]) * (1 - 1e-8)).tolist()
    for copy in packing["copies"]:
        copy["translation"] = np.array(copy["translation"]) * (1 - 1e-8)
    assert 1e-9 < checker.deepest_overlap(result["shapes"], packing) < 1e-7


@needs_reference
def test_real_files_have_the_right_outcomes():
    folder = REFERENCE / "data" / "inputs"
    with open(folder / "manifest.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        refused = row["expected"].startswith("refuse")
        options = ["--group", "P1", "--runs", 1, "--quiet", "--output", "a.json"]
        done = run(folder / row["file"], *options, status=2 if refused else 0)
        if row["expected"].startswith("pack as it is"):
            assert "hull" not in done.stderr
            done = run(folder / row["file"], *options, "--outline", "hull")
            row["expected"] = "read"
        assert (done.stderr == "") == (row["expected"] == "read"), row["file"]
        if refused:
            continue
        shape = load("a.json")["shapes"][0]
        if row["hull_volume"]:
            assert shape["volume"] == pytest.approx(float(row["hull_volume"]), rel=1e-6)
        else:
            from ase.formula import Formula

            found = Formula.from_list([atom["element"] for atom in shape["atoms"]])
            assert found.count() == Formula(row["formula"]).count()


def test_threads_do_not_change_a_byte():
    for threads in (1, 3):
        run(MOLECULE, "--runs", 12, "--keep", 3, "--threads", threads, "-o", f"{threads}.json")
    assert Path("1.json").read_bytes() == Path("3.json").read_bytes()


@pytest.mark.parametrize("name", ["plane-v1.json", "molecule-v1.json", "finished-molecule-v1.json"])
def test_a_result_of_version_1_opens_whole(name):
    assert_alike(search(SAMPLES / name), load(SAMPLES / name))


def test_a_result_is_written_again_without_a_search():
    first = run("pentagon", "--runs", 5, "-o", "a.json", "-o", "a.svg")
    assert run("a.json", "-o", "b.svg").stdout == first.stdout
    assert Path("b.svg").read_text().count("<use") == Path("a.svg").read_text().count("<use")
    assert "is for a search" in run("a.json", "--seed", 1, status=2).stderr


def shrink(result):
    packing = result["packings"][0]
    packing["density"] /= 0.999**2
    packing["lattice"] = (0.999 * np.array(packing["lattice"])).tolist()
    for copy in packing["copies"]:
        copy["translation"] = [0.999 * x for x in copy["translation"]]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (shrink, "packing 1: its copies overlap"),
        (lambda result: result["packings"][0].update(density=0.95), "not the stated 0.95"),
        (lambda result: result["packings"][0]["copies"][1].update(translation=[0, 0]), "symmetry"),
        (lambda result: result["shapes"][0].update(volume=1), "volume"),
        (lambda result: result["packings"][0].update(density="?"), "packing 1: 'density': type"),
        (lambda result: result["packings"][0].pop("lattice"), "'lattice' is missing"),
        (lambda result: result.update(packings=[3]), "'packings': a list of objects"),
        (lambda result: result.update(stop="tired"), "'stop': unknown reason 'tired'"),
        (lambda result: result.update(dimension=4), "'dimension': 2 or 3"),
        (lambda result: result.update(version=9), "version 9"),
        (lambda result: result.pop("shapes"), "shapes"),
    ],
)
def test_a_false_result_is_refused(damage, words):
    result = search("pentagon", "--group", "p2", "--runs", 3)
    damage(result)
    Path("false.json").write_text(json.dumps(result))
    assert words in run("false.json", status=2).stderr


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_fault_in_a_result_is_given_its_line(line_end):
    result = search("pentagon", "--group", "p1,p2,pg", "--runs", 3)
    result["shapes"][0]["name"] = 'a "name": [{ with marks \\'
    result["packings"][1] = {"mark": 0} | result["packings"][1] | {"density": 0.5}
    lines = json.dumps(result, indent=1).splitlines()
    Path("false.json").write_bytes(line_end.join(lines).encode())
    brace = lines.index('   "mark": 0,')
    assert f"false.json: line {brace}: packing 2: its density" in run("false.json", status=2).stderr
