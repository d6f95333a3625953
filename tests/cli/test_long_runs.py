"""Checkpoints, signals, MPI and CUDA."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import MOLECULE, PROGRAM, SAMPLES, assert_alike, load, run, search

SWEEP = [MOLECULE, "--group", "P21/c,P-1,P212121", "--runs", 500, "--keep", 5]
PREDICTION = [MOLECULE, "--relax", "--group", "P21/c,P-1", "--runs", 600]
MPIEXEC = os.environ.get("ETR_MPIEXEC", "")
needs_mpi = pytest.mark.skipif(not MPIEXEC, reason="built without MPI")


def start_until_saved(*arguments, launcher=()):
    command = [
        *launcher,
        PROGRAM,
        *map(str, arguments),
        "--checkpoint",
        "sweep.state",
        "-o",
        "cut.json",
    ]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while not Path("sweep.state").exists() and process.poll() is None:
        time.sleep(0.002)
    return process


@pytest.mark.parametrize("sweep", [SWEEP, PREDICTION])
def test_a_killed_sweep_resumes_to_the_same_result(sweep):
    process = start_until_saved(*sweep, "--threads", 1)
    process.kill()
    process.communicate()
    assert process.returncode == -signal.SIGKILL
    assert search(*sweep, "--checkpoint", "sweep.state") == search(*sweep)
    assert (
        "another search" in run(*sweep, "--seed", 1, "--checkpoint", "sweep.state", status=2).stderr
    )


def test_a_signal_writes_the_crystals_so_far():
    process = start_until_saved(MOLECULE, "--relax", "--time", 600)
    process.terminate()
    assert "best for now" in process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert not any("only the best" in warning for warning in load("cut.json").get("warnings", []))
    assert load("cut.json")["stop"] == "interrupted"
    assert load("cut.json")["packings"][0]["energy"] < -40


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_what_was_found(number):
    process = start_until_saved("heptagon", "--time", 600)
    process.send_signal(number)
    table, message = process.communicate(timeout=60)
    assert process.returncode == 1
    assert "interrupted" in message
    assert len(table.splitlines()) == 18
    assert load("cut.json")["stop"] == "interrupted"


def test_a_checkpoint_of_version_1_opens_and_goes_on():
    shutil.copy(SAMPLES / "sweep-v1.state", "sweep.state")
    result = search(
        "heptagon", "--group", "p2,p4", "--keep", 2, "--runs", 300, "--checkpoint", "sweep.state"
    )
    assert [group["runs"] for group in result["searched"]] == [300, 300]
    assert result["packings"][0]["density"] == pytest.approx(0.892690686127, abs=1e-11)


def test_a_checkpoint_opens_with_windows_line_ends():
    saved = (SAMPLES / "sweep-v1.state").read_bytes()
    sweep = ["heptagon", "-g", "p2,p4", "--keep", 2, "--runs", 300, "--checkpoint", "sweep.state"]
    Path("sweep.state").write_bytes(saved)
    expected = search(*sweep)
    Path("sweep.state").write_bytes(b"\xef\xbb\xbf" + saved.replace(b"\n", b"\r\n"))
    assert search(*sweep) == expected


@pytest.mark.parametrize(
    ("variables", "refused"),
    [
        ("SLURM_NTASKS=4 SLURM_PROCID=0 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4", True),
        ("SLURM_NTASKS=4 SLURM_PROCID=2", True),
        ("SLURM_NTASKS=4 SLURM_PROCID=0 SLURM_STEP_ID=3 SLURM_STEP_NUM_TASKS=1", False),
        ("SLURM_NTASKS=4 SLURM_PROCID=0", False),
    ],
)
def test_one_of_several_tasks_that_are_not_joined_is_refused(variables, refused):
    launcher = ["env", *variables.split()]
    done = run("square", "--runs", 1, launcher=launcher, status=2 * refused)
    assert ("one of 4 tasks" in done.stderr) == refused
    run("square", "--runs", 1, "--alone", launcher=launcher)


def resume_molecule(name, seed):
    """The result of going on from a released checkpoint, and what that checkpoint held."""
    shutil.copy(SAMPLES / f"{name}.state", "sweep.state")
    sweep = [MOLECULE, "--group", "P21/c,P-1", "--keep", 4, "--seed", seed]
    result = search(*sweep, "--checkpoint", "sweep.state")
    saved = load(SAMPLES / f"{name}.json")
    assert_alike(result["shapes"], saved["shapes"])
    assert search(*sweep, "--checkpoint", "sweep.state") == result
    return result, saved


def test_a_finished_checkpoint_of_version_1_gives_all_its_packings_and_runs():
    result, saved = resume_molecule("finished-molecule-v1", 0)
    assert_alike(result["packings"], saved["packings"])
    assert result["searched"] == saved["searched"]


def test_an_unfinished_checkpoint_of_version_1_keeps_its_packings_and_runs():
    result, saved = resume_molecule("unfinished-molecule-v1", 1)
    for now, then in zip(result["searched"], saved["searched"], strict=True):
        assert now["runs"] > then["runs"] > 0
        assert now["records"][: len(then["records"])] == then["records"]
        assert all(a >= b for a, b in zip(now["histogram"], then["histogram"], strict=True))
    # A packing leaves the list only for a denser one.
    for now, then in zip(result["packings"], saved["packings"], strict=True):
        assert now["density"] > then["density"] - 1e-11


def ranks(count):
    return [MPIEXEC, "--allow-run-as-root", "--oversubscribe", "-n", str(count)]


@needs_mpi
@pytest.mark.parametrize("ending", [["--runs", 21, "--keep", 3], ["--target", 0.8926]])
def test_ranks_give_the_same_packings_as_one_process(ending):
    sweep = ["heptagon", "--group", "p4,p6,p2gg", "--threads", 1, *ending]
    assert search(*sweep, "--checkpoint", "sweep.state", launcher=ranks(3)) == search(*sweep)
    assert search(*sweep, "--checkpoint", "sweep.state", launcher=ranks(2)) == search(*sweep)


@needs_mpi
def test_ranks_give_the_same_packings_of_several_bodies():
    sweep = ["pentagon", "disc", "--count", "2,1", "-g", "p1,p2", "--runs", 200, "--keep", 2]
    assert search(*sweep, "--threads", 1, launcher=ranks(3)) == search(*sweep)


@needs_mpi
def test_ranks_and_threads_give_the_same_crystals():
    assert search(*PREDICTION, "--threads", 1, launcher=ranks(2)) == search(
        *PREDICTION, "--threads", 3
    )


@needs_mpi
def test_ranks_that_share_out_a_long_round_again_lose_no_run():
    sweep = ["pentacene", "--group", "P21/c", "--threads", 1, "--runs", 500, "--keep", 50]
    alone = search(*sweep)
    assert search(*sweep, launcher=ranks(2)) == alone
    sweep += ["--target", alone["packings"][0]["density"]]
    assert search(*sweep, launcher=ranks(2)) == search(*sweep)


@needs_mpi
def test_a_signal_to_the_launcher_leaves_only_whole_files():
    sweep = [MOLECULE, "--relax", "--threads", 1, "--time"]
    process = start_until_saved(*sweep, 600, launcher=ranks(2))
    process.terminate()
    process.communicate(timeout=60)
    assert set(os.listdir()) <= {"sweep.state", "cut.json"}
    assert not Path("cut.json").exists() or load("cut.json")["stop"] == "interrupted"
    assert search(*sweep, 0.001, "--checkpoint", "sweep.state")["packings"]


def test_a_draft_has_no_name_that_a_killed_search_could_leave():
    process = start_until_saved("heptagon", "--runs", 10**6, "--trace", "trace.csv")
    # The trace's draft is open by now. A checkpoint's is named for a moment, and anew each time.
    drafts = set(os.listdir())
    time.sleep(0.5)
    drafts &= set(os.listdir())
    process.kill()
    process.communicate()
    assert drafts == {"sweep.state"}


@needs_mpi
def test_ranks_share_standard_input():
    command = [*ranks(2), PROGRAM, "-", "--input-format", "xyz", "--runs", "4", "-o", "a.json"]
    subprocess.run(command, input=MOLECULE.read_bytes(), check=True, timeout=60)
    assert load("a.json")["packings"] == search(MOLECULE, "--runs", 4)["packings"]


@needs_mpi
def test_an_error_on_one_rank_ends_the_job_with_one_message():
    launcher = [*ranks(1), PROGRAM, str(SAMPLES / "kite.csv"), ":", "-n", "1"]
    done = run("missing.csv", launcher=launcher, status=2)
    assert done.stderr.count("etr-pack: ") == 1
    assert "rank 1: missing.csv: cannot be read" in done.stderr


def test_a_real_device_agrees_with_the_cpu():
    sweep = ["tetrahedron", "--group", "P-1,P21", "--runs", "200", "-o", "device.json"]
    done = subprocess.run([PROGRAM, *sweep, "--backend", "cuda"], capture_output=True, text=True)
    if os.environ.get("ETR_CUDA") != "ON":
        assert "built without CUDA" in done.stderr
        pytest.skip("built without CUDA")
    if "no NVIDIA driver" in done.stderr or "no CUDA device" in done.stderr:
        assert done.returncode == 1
        pytest.skip(done.stderr.strip())
    densities = [packing["density"] for packing in load("device.json")["packings"]]
    assert densities == pytest.approx([p["density"] for p in search(*sweep[:-2])["packings"]])
