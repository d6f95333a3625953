"""The package's etr-pack takes its words as the program does, and has its own gemmi and zlib."""

import gzip
import re
from pathlib import Path

import pytest
from conftest import PROGRAM, SAMPLES, python, run

COMMAND = "from etr._command import main; main()"


def both(*words, status):
    return python(COMMAND, *words, status=status), run(PROGRAM, *words, status=status)


@pytest.mark.parametrize(
    "line", ["--version", "-gp1 square --runs=1 -q", "--runs 1 -g p1 --group p2 -- square"]
)
def test_the_same_answer(line):
    ours, theirs = both(*line.split(), status=0)
    assert [row.split()[:4] for row in ours.stdout.splitlines()] == [
        row.split()[:4] for row in theirs.stdout.splitlines()
    ]


@pytest.mark.parametrize(
    "line", ["", "square --grou p2", "square --seed -1", "square --charge -1,1", "octogon"]
)
def test_the_same_refusal(line):
    ours, theirs = both(*line.split(), status=2)
    assert ours.stderr == theirs.stderr


def test_the_same_options():
    ours, theirs = (set(re.findall(r"--[a-z-]+", own.stdout)) for own in both("--help", status=0))
    assert ours == theirs


def with_symmetry(lines):
    return lambda text: re.sub("_symmetry.*", lines, text)


LISTED = "x,y,z -x,-y,z y,-x,-z -y,x,-z .5-x,.5+y,-z .5+x,.5-y,-z .5-y,.5-x,z .5+y,.5+x,z"


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (str, 0),
        (with_symmetry("loop_ _symmetry_equiv_pos_as_xyz " + LISTED.replace(".5", "1/2")), 0),
        (with_symmetry("_space_group_name_Hall 'P -4 2ab'"), 0),
        (with_symmetry("_space_group_IT_number 113"), 0),
        (with_symmetry("_space_group_name_H-M_alt Q"), 2),
        (with_symmetry(""), 2),
        (lambda text: text.replace("_cell_", "_CELL."), 0),
        (lambda text: text.replace("_atom_site_fract_x", "_atom_site_other"), 2),
        (lambda text: text + "\nloop_ 'open", 2),
    ],
)
def test_the_same_reading_of_a_cif(change, status):
    text = change((SAMPLES / "urea.cif").read_text()).encode()
    Path("a.cif.gz").write_bytes(gzip.compress(text[:99]) + gzip.compress(text[99:]))
    ours, theirs = both("a.cif.gz", "--as-given", status=status)
    assert ours.stdout.split()[:22] == theirs.stdout.split()[:22]
    assert ours.stderr[:25] == theirs.stderr[:25]
