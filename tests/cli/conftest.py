"""Runs etr-pack as a user would, each test in a folder of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import checker
import pytest

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"
MOLECULE = SAMPLES / "chloromethanol.xyz"
PROGRAM = os.environ.get("ETR_PACK", str(ROOT / "build" / "release" / "etr-pack"))
REFERENCE = Path(os.environ.get("ETR_REFERENCE", ROOT.parent / "shared"))
DESCRIPTION = {"mirrored", "contacts", "rattlers", "full_symmetry", "cell", "handedness"}

needs_reference = pytest.mark.skipif(
    not (REFERENCE / "tools").is_dir(), reason="no reference checkers and data; see ETR_REFERENCE"
)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0, launcher=()):
    command = [*launcher, PROGRAM, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done


def search(*arguments, **options):
    run(*arguments, "--output", "result.json", **options)
    return load("result.json")


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def check_independently(name):
    checker.check(load(name))


def check_with_reference(name):
    command = [sys.executable, "-B", REFERENCE / "tools" / "check_packing.py", name]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


def assert_alike(a, b):
    if isinstance(a, dict):
        # A checkpoint's packings are described more fully than its release could.
        assert a.keys() - DESCRIPTION <= b.keys() <= a.keys()
        for key in b.keys() - {"program"}:
            assert_alike(a[key], b[key])
    elif isinstance(a, list):
        assert len(a) == len(b)
        for x, y in zip(a, b, strict=True):
            assert_alike(x, y)
    else:
        assert a == (pytest.approx(b, abs=1e-11) if isinstance(b, float) else b)
