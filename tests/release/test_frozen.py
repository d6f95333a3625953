"""What a release wrote, and the programs that were written against it, are never edited."""

import hashlib
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]


def test_no_pinned_file_has_changed():
    lines = (TESTS / "release" / "frozen.sha256").read_text().splitlines()
    recorded = {name: digest for digest, name in map(str.split, lines)}
    pinned = [*TESTS.glob("release/*/*.*"), *TESTS.glob("samples/*-v[0-9]*.*")]
    found = {
        path.relative_to(TESTS).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in pinned
    }
    assert found == recorded
