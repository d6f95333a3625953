"""Arguments, errors and what the terminal shows."""

import os
import pty
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import MOLECULE, PROGRAM, SAMPLES, run, search


def test_the_table_is_ranked_and_nothing_else_is_printed():
    done = run("heptagon", "--runs", 20)
    rows = [line.split() for line in done.stdout.splitlines()[1:]]
    densities = [float(row[3]) for row in rows]
    assert sorted(int(row[2]) for row in rows) == list(range(1, 18))
    assert densities == sorted(densities, reverse=True)
    assert densities[0] == pytest.approx(0.892690686127, abs=1e-11)
    assert done.stderr == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "a shape is needed"),
        ("octogon", "did you mean 'octagon'"),
        ("polygon:x", "number of sides"),
        ("missing.csv", "missing.csv: cannot be read"),
        ("octagon cube", "along with plane shapes"),
        ("octagon square --count 2", "one number for each shape"),
        ("octagon --count 0", "positive"),
        ("octagon --count 1,,2", "whole number"),
        ("octagon --count 65", "limit of 64"),
        ("octagon --scale inf", "finite"),
        ("pentacene --scale 2", "--radius-scale"),
        ("pentacene cube --output a.cif", "no other shape"),
        ("a.json octagon", "read alone"),
        ("octagon --group p2g", "did you mean"),
        ("octagon --group 18", "from 1 to 17"),
        ("cube --group p4mm", "plane group"),
        ("pentacene --group p2,P-1", "along with plane groups"),
        ("octagon --grop p2", "did you mean '--group'"),
        ("octagon --passes 2", "need --method paper"),
        ("octagon --method paper --passes 0", "passes is 0"),
        ("octagon --method paper --box-iterations 0", "in a box is 0"),
        ("octagon --method papr", "did you mean 'paper'"),
        ("octagon --seed -1", "whole number from 0"),
        ("octagon --runs 0", "runs is 0"),
        ("octagon --time nan", "time"),
        ("octagon --threads 0", "threads is 0"),
        ("octagon --runs", "--runs"),
        ("octagon --radius H=1", "for molecules"),
        ("pentacene --radius Q=1", "H=1.2"),
        ("octagon --time 999 --output no/such/a.svg", "cannot be written"),
        ("octagon --time 999 --output a.png", "extension"),
        ("octagon --output a.cif", "needs a molecule"),
        ("cube --output a.svg", "SVG is for the plane"),
        ("cube --output a.json --checkpoint a.json", "named twice"),
        ("cube --output -", "--output-format"),
        ("cube --output a.obj --output-format json", "is for no output"),
        ("cube --output - --output-format obj --trace -", "standard output is named twice"),
        ("cube --checkpoint /dev/null", "ordinary file"),
        ("cube --round -1", "at least 0"),
        ("-", "--input-format"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(arguments, words):
    done = run(*arguments.split(), status=2)
    assert words in done.stderr
    assert done.stderr.count("\n") == 1
    assert done.stdout == ""
    assert os.listdir() == []


def test_neither_the_input_nor_an_old_output_is_lost():
    shutil.copy(SAMPLES / "kite.csv", "kite.csv")
    assert "overwritten" in run("kite.csv", "--output", "./kite.csv", status=2).stderr
    Path("old.json").write_text("old")
    run("kite.csv", "--group", "p9", "--output", "old.json", status=2)
    assert Path("old.json").read_text() == "old"
    assert Path("kite.csv").read_bytes() == (SAMPLES / "kite.csv").read_bytes()


def test_help_and_version():
    assert "--group" in run("--help").stdout
    assert run("--version").stdout.startswith("etr-pack 1.")


@pytest.mark.parametrize(("flags", "shown"), [([], True), (["--quiet"], False)])
def test_a_terminal_gets_a_progress_bar(flags, shown):
    ours, theirs = pty.openpty()
    subprocess.run([PROGRAM, "square", "--runs", "9", *flags], stderr=theirs, check=True)
    os.write(theirs, b"end")
    assert (b"%  best 1.0" in os.read(ours, 4096).replace(b"0.9999", b"1.0")) == shown


def test_shape_options_take_effect():
    def volume(*arguments):
        return search(*arguments, "--group", "1", "--runs", 1)["shapes"][0]["volume"]

    assert volume("cube", "--round", 1) == pytest.approx(7 + 13 / 3 * 3.14159265359)
    usual = volume(MOLECULE)
    assert volume(MOLECULE, "--radius-scale", 0.9) < usual
    for option in (["--radius", "cl=2"], ["--polar-hydrogen", 1.1], ["--outline", "hull"]):
        assert volume(MOLECULE, *option) > usual


def test_a_mirrored_chiral_molecule_gets_a_warning():
    Path("a.xyz").write_text("4\n\nN 0 0 0\nF .8 -.8 -.8\nCl -1 1 -1\nBr -1.1 -1.1 1.1\n")
    assert "P21/c" in run("a.xyz", "--group", "P21,P21/c", "--runs", 1).stderr
    assert run("a.xyz", "--group", "P21", "--runs", 1, "--quiet").stderr == ""


def test_the_paper_method_leaves_a_trace():
    options = ["--method", "paper", "--iterations", 3, "--boxes", 0, "--trace", "trace.csv"]
    result = search("octagon", "--group", "p2", *options)
    rows = [line.split(",") for line in Path("trace.csv").read_text().splitlines()]
    assert [row[1] for row in rows] == ["evaluations", "600", "1200", "1800"]
    assert float(rows[-1][4]) == pytest.approx(result["packings"][0]["density"])
