"""pack, predict, relax and load, against known answers and against the program."""

import gzip
import json
import math
import multiprocessing
from pathlib import Path

import etr
import numpy as np
import pytest
from conftest import PROGRAM, SAMPLES, run

PENTAGON = [(math.cos(0.4 * math.pi * k), math.sin(0.4 * math.pi * k)) for k in range(5)]
TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


@pytest.mark.parametrize(
    ("shape", "groups", "density"),
    [
        ("octagon", "p2", (4 + 4 * 2**0.5) / (5 + 4 * 2**0.5)),
        (PENTAGON, ["pg", 1], (5 - 5**0.5) / 3),
        (np.array(PENTAGON) + 100, 4, (5 - 5**0.5) / 3),
        (TETRAHEDRON, "P1", 18 / 49),
        (etr.Balls([[0, 0]], 2), "p1", math.pi / 12**0.5),
        (etr.Balls([[0, 0, 0]], [2]), range(1, 3), math.pi / 18**0.5),
        (SAMPLES / "kite.csv", "p2", 1),
    ],
)
def test_known_densities(shape, groups, density):
    assert etr.pack(shape, groups).best.density == pytest.approx(density, abs=1e-10)


def test_a_list_is_a_mixture():
    found = etr.pack([PENTAGON, "disc"], "p1", count=[2, 1], scale=(1, 0.5), runs=8)
    assert sorted(found.best.shapes) == [0, 0, 1]
    assert found.runs == {"p1": 8}


@pytest.mark.parametrize(
    ("call", "source", "options", "flags"),
    [
        (etr.pack, "heptagon", {"groups": "p2gg", "seed": 5}, "-g p2gg --seed 5"),
        (
            etr.pack,
            SAMPLES / "urea.cif",
            {"groups": "P-1", "radius": {"H": 1.3}, "polish": False, "keep": 2, "runs": 2},
            "-g P-1 --radius H=1.3 --no-polish --keep 2 --runs 2",
        ),
        (
            etr.predict,
            SAMPLES / "urea.cif",
            {"groups": "P21", "force_field": "w99", "runs": 40, "keep": 3},
            "--relax -g P21 --force-field w99 --runs 40 --keep 3",
        ),
        (etr.relax, SAMPLES / "urea.cif", {}, "--as-given"),
    ],
)
def test_the_program_finds_the_same(call, source, options, flags):
    call(source, **options).write("ours.json")
    run(PROGRAM, source, *flags.split(), "-o", "theirs.json")
    ours, theirs = (json.loads(Path(f"{own}.json").read_text()) for own in ("ours", "theirs"))
    assert ours["settings"] == theirs["settings"]
    # The two may have been built for different instructions.
    best = [own["packings"][0] for own in (ours, theirs)]
    cells = [own["full_symmetry"].pop("cell", []) for own in best]
    assert cells[0] == pytest.approx(cells[1], rel=1e-3)
    for key in ("group", "energy", "full_symmetry", "density"):
        mine, its = (own.get(key) for own in best)
        assert mine == (pytest.approx(its, rel=1e-3) if isinstance(its, float) else its)


def test_a_checkpoint_resumes():
    options = {"runs": 16, "checkpoint": Path("sweep.state")}
    first = etr.pack("pentagon", "p2", **options)
    assert etr.pack("pentagon", "p2", **options).best.density == first.best.density
    with pytest.raises(ValueError, match="sweep.state"):
        etr.pack("octagon", "p2", **options)


def test_gzip_and_a_comparison():
    packed = gzip.compress((SAMPLES / "urea.cif").read_bytes())
    Path("urea.cif.gz").write_bytes(packed)
    best = etr.relax("urea.cif.gz", compare=SAMPLES / "urea.cif").best
    assert best.rmsd15 < 1
    assert best.z_prime < 1
    Path("urea.cif.gz").write_bytes(packed[:-20])
    with pytest.raises(ValueError, match="urea.cif.gz: the gzip data is cut short"):
        etr.relax("urea.cif.gz")


def test_relaxing_a_minimum_leaves_it(crystals):
    assert etr.relax(crystals[1]).best.energy == pytest.approx(crystals[1].energy, abs=0.02)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*-v?.json")), ids=lambda own: own.name)
def test_every_released_result_opens(path):
    saved = json.loads(path.read_text())["packings"]
    assert etr.load(path).densities.tolist() == [own["density"] for own in saved]


def test_warnings_point_at_the_caller_and_speak_python():
    with pytest.warns(UserWarning, match='chiral.*groups="sohncke"') as caught:
        etr.pack("[C@H](F)(Cl)Br", "P-1", runs=1)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="target density was not reached"):
        etr.pack("disc", "p1", target=0.95, runs=4)


def test_a_progress_bar_ends_full(capsys):
    etr.pack("octagon", "p2", seconds=0.3, progress=True)
    assert "100%" in capsys.readouterr().err.split("\r")[-1]


def test_a_forked_process_searches_too_and_sends_its_result_back():
    here = etr.pack("pentagon", "p2")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(etr.pack, ("pentagon", "p2")).get(timeout=120)
    assert there.best.density == here.best.density
