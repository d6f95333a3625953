"""Extending a search, merging results, windows, known forms and the landscape."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import MOLECULE, SAMPLES, assert_alike, check_independently, load, run, search
from test_pictures import after_browsing, needs_browser

RELAX = [MOLECULE, "--relax", "-g", "P21/c,P21"]


def energies(result):
    return [own["energy"] for own in result["packings"]]


def test_an_extended_search_is_the_longer_search():
    run(*RELAX, "--runs", 100, "--checkpoint", "state")
    assert search(*RELAX, "--runs", 400, "--checkpoint", "state") == search(*RELAX, "--runs", 400)
    assert "not fewer" in run(*RELAX, "--runs", 50, "--checkpoint", "state", status=2).stderr


@pytest.mark.parametrize("subject", [[MOLECULE, "--relax"], ["snub-cube"], ["cube", "--count", 2]])
def test_a_checkpoint_takes_more_groups_places_and_time(subject):
    arguments = [*subject, "--checkpoint", "state"]
    first = search(*arguments, "-g", "P21", "--runs", 24, "--keep", 1)["packings"][0]
    wider = search(*arguments, "-g", "P-1,P21", "--runs", 24, "--keep", 1)
    assert [own["runs"] for own in wider["searched"]] == [24, 24]
    again = next(own for own in wider["packings"] if "P21" in [own["group"], *own["also_in"]])
    assert again["density"] == pytest.approx(first["density"], abs=1e-3)
    longer = search(*arguments, "-g", "P-1,P21", "--runs", 24, "--keep", 4)
    assert len(longer["packings"]) > len(wider["packings"])
    assert all(own["times_found"] <= 48 for own in longer["packings"])
    timed = search(*arguments, "-g", "P-1,P21", "--time", 2, "--keep", 4)
    assert timed["stop"] == "time"
    assert "has the group P-1" in run(*arguments, "-g", "P21", "--keep", 4, status=2).stderr


@pytest.mark.parametrize(
    "name", ["relaxed-v2", "flexible-v2", "solved-v3", "mixture-v2", "plane-v1"]
)
def test_a_result_merged_with_itself_changes_only_its_counts(name):
    path = SAMPLES / f"{name}.json"
    expected = search(path)
    for own in expected["packings"]:
        own["times_found"] *= 2
    merged = search(path, path)
    assert_alike(merged["packings"], expected["packings"])
    assert [own["runs"] for own in merged["searched"]] == [
        2 * own["runs"] for own in expected["searched"]
    ]
    assert (merged["settings"], len(merged["shapes"])) == (
        expected["settings"],
        len(expected["shapes"]),
    )


def test_independent_jobs_are_joined():
    for seed in (1, 2):
        run(*RELAX, "--runs", 300, "--keep", 8, "--seed", seed, "-o", f"{seed}.json")
    parts = [load("1.json"), load("2.json")]
    merged = search("1.json", "2.json")
    check_independently("result.json")
    assert energies(merged) == sorted(energies(merged))
    assert len(merged["packings"]) < 1.5 * len(parts[0]["packings"])
    finds = [sum(own["times_found"] for own in result["packings"]) for result in (merged, *parts)]
    assert finds[0] == finds[1] + finds[2]
    assert merged["packings"][0]["times_found"] == sum(
        own["packings"][0]["times_found"] for own in parts
    )


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (
            [SAMPLES / "urea.cif", "--relax"],
            "one is of the molecules CH3ClO, and the other of CH4N2O",
        ),
        ([MOLECULE, "--relax", "--force-field", "w99"], "force-field is blend in one, and w99"),
        (["bent.xyz", "--relax"], "differ in geometry"),
        ([MOLECULE], "and the other dense packings"),
    ],
)
def test_other_results_are_refused_by_name(other, cause):
    lines = MOLECULE.read_text().splitlines()
    symbol, x, *rest = lines[2].split()
    Path("bent.xyz").write_text(
        "\n".join([*lines[:2], " ".join([symbol, str(float(x) + 0.05), *rest]), *lines[3:]])
    )
    run(*RELAX, "--runs", 4, "-o", "a.json")
    run(*other, "-g", "P21", "--runs", 4, "-o", "b.json")
    said = run("a.json", "b.json", status=2).stderr
    assert "a.json and b.json cannot be merged" in said
    assert cause in said


def test_a_window_in_a_search_and_on_a_result():
    run(*RELAX, "--runs", 200, "--keep", 1000, "-o", "all.json")
    every = energies(load("all.json"))
    expected = [own for own in every if own <= every[0] + 4]
    assert 1 < len(expected) < len(every)
    assert energies(search("all.json", "--window", 4)) == expected
    assert energies(search("all.json", "--window", 4, "--keep", 2)) == expected[:2]
    assert energies(search(*RELAX, "--runs", 200, "--window", 4)) == pytest.approx(expected)
    assert "needs --relax" in run("cube", "--window", 4, status=2).stderr


def with_two_forms():
    run(*RELAX, "--runs", 60, "-o", "all.json")
    result = load("all.json")
    for name, place in (("alpha", 0), ("beta", 5)):
        Path("one.json").write_text(json.dumps({**result, "packings": [result["packings"][place]]}))
        run("one.json", "-o", f"{name}.cif")
    return ["all.json", "--compare", "alpha.cif", "--compare", "beta.cif"]


def test_each_known_form_is_marked():
    said = run(*with_two_forms(), "-o", "a.svg", "-o", "a.json").stderr
    assert "alpha.cif is matched at rank 1," in said
    assert "beta" in load("a.json")["packings"][5]["known_forms"]
    labels = [
        own.text for own in ElementTree.parse("a.svg").iter() if ", rank " in (own.text or "")
    ]
    assert [label.split(",")[0] for label in labels] == ["alpha", "beta"]
    blocks = [
        Path(f"{name}.cif").read_text().replace("data_", f"data_{name}_")
        for name in ("alpha", "beta")
    ]
    Path("both.cif").write_text("".join(blocks))
    assert "beta_" in search("all.json", "--compare", "both.cif")["packings"][5]["known_forms"]


@needs_browser
def test_the_report_saves_its_parts():
    run(*with_two_forms(), "-o", "a.html", "-o", "a.csv", "-o", "a.cif")
    probe = """<script>
const saved = {};
save = (ending, content) => { saved[ending] = content; };
choose(2);
for (const name of ["chart", "table", "cif"]) byId(`save-${name}`).click();
document.title = [...new TextEncoder().encode(JSON.stringify(saved))].join(" ");
</script>"""
    title = after_browsing("a.html", probe).split("<title>")[1].split("<")[0]
    saved = json.loads(bytes(map(int, title.split())))
    assert saved[".csv"] == Path("a.csv").read_text()
    assert saved["_3.cif"] == "data_" + Path("a.cif").read_text().split("data_")[3]
    texts = [own.text or "" for own in ElementTree.fromstring(saved[".svg"]).iter()]
    assert sum(own.startswith(("alpha, rank", "beta, rank")) for own in texts) == 2


def test_the_table_has_standard_cells():
    result = search(SAMPLES / "urea.cif", "--relax", "-g", "P21/c", "--runs", 300, "-o", "a.csv")
    with open("a.csv") as file:
        rows = list(csv.DictReader(file))
    square = [
        k
        for k, own in enumerate(result["packings"])
        if 15 < own["full_symmetry"]["group_number"] < 75
    ]
    assert any(abs(result["packings"][k]["cell"][4] - 90) > 1 for k in square)
    for k in square:
        assert [float(rows[k][name]) for name in ("alpha", "beta", "gamma")] == pytest.approx(
            [90] * 3
        )
        cells = np.prod([float(rows[k][name]) for name in "abc"]) / np.linalg.det(
            result["packings"][k]["lattice"]
        )
        assert min(abs(cells - own) for own in (0.5, 1, 2, 4)) < 1e-3


def test_a_crystal_is_racemic_or_of_one_hand():
    arms = [
        ("H", 1.09, 1, 1, 1),
        ("F", 1.35, 1, -1, -1),
        ("Cl", 1.77, -1, 1, -1),
        ("Br", 1.94, -1, -1, 1),
    ]
    for name, hand in (("r", 1), ("s", -1)):
        lines = [
            f"{e} {hand * r * x / 3**0.5} {r * y / 3**0.5} {r * z / 3**0.5}"
            for e, r, x, y, z in arms
        ]
        Path(f"{name}.xyz").write_text("\n".join(["5", "", "C 0 0 0", *lines]))
    for inputs, group, expected in [
        (["r.xyz"], "P21", "enantiopure"),
        (["r.xyz"], "P-1", "racemic"),
        (["r.xyz", "r.xyz"], "P1", "enantiopure"),
        (["r.xyz", "s.xyz"], "P1", "racemic"),
        ([MOLECULE], "P21", "achiral"),
    ]:
        assert (
            search(*inputs, "--relax", "-g", group, "--runs", 4)["packings"][0]["handedness"]
            == expected
        )
