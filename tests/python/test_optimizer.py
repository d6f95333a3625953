"""Ask and tell, pickles and checkpoints."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import etr
import numpy as np
import pytest
from conftest import SAMPLES

BOX = [etr.bounded(-5, 5)] * 3


def rastrigin(x):
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=-1)


def finish(optimizer, between=lambda own: own):
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = between(optimizer)
        optimizer.tell(rastrigin(points))
    return optimizer.result


@pytest.mark.parametrize("between", [lambda own: pickle.loads(pickle.dumps(own)), copy.copy])
def test_a_copy_goes_on_as_the_original_would(between):
    options = {"seed": 2**64 - 1, "max_evaluations": 400, "start": [1, 2, 3]}
    whole = etr.minimize(rastrigin, BOX, **options)
    broken = finish(etr.Optimizer(BOX, **options), between)
    assert (broken.x.tolist(), broken.stop) == (whole.x.tolist(), whole.stop)


def test_a_checkpoint_resumes_under_a_larger_budget():
    first = etr.Optimizer(BOX, max_evaluations=200)
    finish(first)
    first.save("search.state")
    second = etr.Optimizer(BOX, max_evaluations=900)
    second.load("search.state")
    assert second.result.evaluations == 200
    assert second.result.value == first.result.value
    assert finish(second).evaluations == 900
    assert second.result.value < first.result.value
    with pytest.raises(ValueError, match="search.state.*another domain"):
        etr.Optimizer(BOX[:2]).load("search.state")


def test_a_released_pickle_opens_and_goes_on():
    optimizer = pickle.loads((SAMPLES / "optimizer-v2.pickle").read_bytes())
    saved = optimizer.result
    assert saved.evaluations >= 300
    assert saved.value == pytest.approx(rastrigin(saved.x), abs=1e-12)
    assert finish(optimizer).stop == "target"


def test_workers_on_threads_share_one_optimizer():
    optimizer = etr.Optimizer(BOX, maximize=True, max_evaluations=2000)

    def work(_):
        while proposal := optimizer.propose():
            optimizer.report(proposal.id, -(proposal.x**2).sum(), [1 - proposal.x[0]])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert (optimizer.result.evaluations, optimizer.pending) == (2000, [])
    assert optimizer.result.x == pytest.approx([1, 0, 0], abs=0.05)


def test_proposals_that_are_out_survive_a_pickle():
    optimizer = etr.Optimizer(BOX)
    out = [optimizer.propose() for _ in range(3)]
    pending = pickle.loads(pickle.dumps(optimizer)).pending
    assert [(own.id, own.x.tolist()) for own in pending] == [(id, x.tolist()) for id, x in out]


def test_misuse_is_refused_and_the_search_goes_on():
    optimizer = etr.Optimizer(BOX, population=6, max_evaluations=60)
    with pytest.raises(RuntimeError, match="without ask"):
        optimizer.tell([1])
    points = optimizer.ask()
    with pytest.raises(ValueError, match="2 values for 6 points"):
        optimizer.tell([1, 2])
    with pytest.raises(TypeError, match="values"):
        optimizer.tell([None] * 6)
    with pytest.raises(ValueError, match="constraints"):
        optimizer.tell(rastrigin(points), np.zeros((2, 2)))
    with pytest.raises(ValueError, match="77"):
        optimizer.report(77, 0)
    assert finish(optimizer).evaluations == 60
    with pytest.raises(RuntimeError, match="stopped"):
        optimizer.ask()
