"""Uses the package as a user would, each test in a folder of its own."""

import os
import subprocess
import sys
from pathlib import Path

import etr
import pytest

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"
PROGRAM = os.environ.get("ETR_PACK", str(ROOT / "build" / "release" / "etr-pack"))


def pytest_configure(config):
    # A warning that no test expects is a false one.
    config.addinivalue_line("filterwarnings", "error::UserWarning")
    config.addinivalue_line("filterwarnings", "ignore:.*as X-rays see them|Basis may be available")
    config.addinivalue_line("filterwarnings", "ignore:.*rotatable bond.*stays rigid")
    config.addinivalue_line("filterwarnings", "ignore::DeprecationWarning")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def crystals():
    return etr.predict(SAMPLES / "urea.cif", "P21/c,P212121", runs=60, keep=6)


def run(*command, status=0, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == status, done.stderr
    return done


def python(code, *arguments, **options):
    return run(sys.executable, "-B", "-c", code, *arguments, **options)
