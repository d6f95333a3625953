"""Certificates, and the script that proves them."""

import json
import re
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, run, search
from scipy.spatial import ConvexHull

sys.path.insert(0, str(ROOT / "tools"))
from verify_certificate import hull_volume, verify


@pytest.mark.parametrize(
    "arguments",
    [
        ["tetrahedron", "--count", 2, "-g", "P-1"],
        ["snub-cube", "-g", "P21/c"],
        ["cube", "octahedron", "-g", "P1"],
        ["cairo", "-g", "pg,p4,p31m"],
        ["dart.csv", "-g", "p2,pg"],
    ],
)
def test_a_certificate_proves_the_density(arguments):
    Path("dart.csv").write_text("0,0\n3,1\n1,1.2\n0.2,3\n")
    packings = search(*arguments, "--runs", 8, "-o", "proof.cert")["packings"]
    proved = [float(claim.split()[-1]) for claim in verify(Path("proof.cert").read_text())]
    assert proved == pytest.approx([own["density"] for own in packings], abs=1e-9)


def moved(packing):
    first, second = (np.array(own["position"]) for own in packing["copies"][:2])
    packing["copies"][0]["position"] = (first + 1e-9 * (second - first)).tolist()


def shrunk(packing):
    packing["lattice"] = (np.array(packing["lattice"]) * (1 - 1e-9)).tolist()


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (moved, "nothing parts"),
        (shrunk, "nothing parts"),
        (lambda own: own["copies"].append(own["copies"][0]), "nothing parts"),
        (lambda own: own["pairs"].clear(), "nothing parts"),
        (lambda own: own.update(pairs=[[*p[:3], [[0, 0, 0]]] for p in own["pairs"]]), "is zero"),
        (lambda own: own.update(density=own["density"] + 1e-11), "the density is only"),
    ],
)
def test_a_false_certificate_proves_nothing(spoil, fault):
    run("tetrahedron", "-g", "P-1", "-o", "proof.cert")
    given = json.loads(Path("proof.cert").read_text())
    assert verify(json.dumps(given))
    spoil(given["packings"][0])
    with pytest.raises(ValueError, match=fault):
        verify(json.dumps(given))


def test_a_part_cannot_count_twice():
    run("square", "-g", "p1", "-o", "proof.cert")
    given = json.loads(Path("proof.cert").read_text())
    given["shapes"][0]["parts"] *= 2
    with pytest.raises(ValueError, match="two cores overlap"):
        verify(json.dumps(given))


@pytest.mark.parametrize("size", [2, 3])
def test_the_exact_volume_is_that_of_qhull(size):
    for seed in range(20):
        points = np.random.default_rng(seed).integers(0, 4, (25, size)).tolist()
        exact = hull_volume([tuple(map(Fraction, own)) for own in points])
        assert float(exact) == pytest.approx(ConvexHull(points).volume)


def test_the_records_are_proved():
    rows = re.findall(
        r"\[(0\.\d+|1\.0+)\]\((certificates/.*?)\)", (ROOT / "docs/records.md").read_text()
    )
    assert len(rows) == len(list((ROOT / "docs/certificates").iterdir())) > 0
    for density, name in rows:
        assert float(verify((ROOT / "docs" / name).read_text())[0].split()[-1]) >= float(density)
