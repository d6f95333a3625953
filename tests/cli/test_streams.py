"""Standard input and output, pipes, and gzip."""

import gzip
import io
import json
import os
import subprocess
from pathlib import Path

import ase.io
import pytest
from conftest import MOLECULE, PROGRAM, SAMPLES, load, run, search

QUICK = ["--group", "1", "--runs", "2"]


def piped(data, *arguments):
    done = subprocess.run([PROGRAM, *arguments], input=data, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("name", ["chloromethanol.mol2", "wedge.ply", "urea.cif"])
def test_gzip_and_standard_input_give_what_the_file_gives(name):
    expected = search(SAMPLES / name, *QUICK)["packings"]
    data = (SAMPLES / name).read_bytes()
    packed = gzip.compress(data[:50]) + gzip.compress(data[50:])
    Path(f"{name}.gz").write_bytes(packed)
    assert search(f"{name}.gz", *QUICK)["packings"] == expected
    formats = ["--input-format", name.split(".")[1], "--output-format", "json"]
    for given in (data, packed):
        done = piped(given, "-", *QUICK, *formats, "-o", "-")
        assert json.loads(done.stdout)["packings"] == expected
        assert b"rank" in done.stderr


def test_a_result_is_converted_in_a_pipe():
    data = (SAMPLES / "molecule-v1.json").read_bytes()
    done = piped(data, "-", "--input-format", "json", "-o", "-", "--output-format", "cif")
    crystals = ase.io.read(io.BytesIO(done.stdout), ":", format="cif")
    assert len(crystals) == len(json.loads(data)["packings"])


def test_broken_or_endless_gzip_is_refused():
    packed = gzip.compress(MOLECULE.read_bytes())
    for data, words in [
        (packed[:-9], "cut short"),
        (packed[:-8] + bytes(8), "damaged"),
        (gzip.compress(bytes(2**20)) * 5000, "larger than the limit of 100 MB"),
    ]:
        Path("a.xyz.gz").write_bytes(data)
        assert words in run("a.xyz.gz", status=2).stderr


@pytest.mark.parametrize("mode", ["a", "w"])
def test_a_trace_to_standard_output_adds_to_a_log(mode):
    with open("log", mode, encoding="utf-8") as log:
        print("before", file=log, flush=True)
        subprocess.run(
            [PROGRAM, "square", *QUICK, "--trace", "/dev/stdout"], stdout=log, check=True
        )
    lines = Path("log").read_text().splitlines()
    assert [lines[0], lines[1][:9], lines[-2].split()[0]] == ["before", "iteration", "rank"]
    assert run("square", *QUICK, "--trace", "/dev/stdout").stdout.splitlines() == lines[1:]


def test_a_named_pipe_gets_the_whole_output():
    os.mkfifo("pipe.json")
    with subprocess.Popen([PROGRAM, "square", *QUICK, "-o", "pipe.json"]) as process:
        assert load("pipe.json")["packings"][0]["density"] == pytest.approx(1)
    assert process.returncode == 0


def test_a_closed_pipe_does_not_cost_the_files():
    ours, theirs = os.pipe()
    os.close(ours)
    command = [PROGRAM, "square", *QUICK, "--no-polish", "--trace", "-", "-o", "a.json"]
    assert subprocess.run(command, stdout=theirs).returncode == 1
    assert load("a.json")["packings"]
