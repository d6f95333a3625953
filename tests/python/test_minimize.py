"""minimize and maximize."""

import math
import pickle

import etr
import numpy as np
import pytest

BOX = [etr.bounded(-5, 5)] * 3


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def test_every_kind_of_variable_reaches_its_optimum():
    def f(x):
        return (x[0] - 1) ** 2 - math.cos(math.radians(x[1])) + (x[2] - 3.2) ** 2 + (x[3] - 70) ** 2

    domain = [(-5, 5), etr.periodic(0, 360), etr.integer(0, 9), etr.unbounded(0, 1), etr.fixed(4)]
    best = etr.minimize(f, domain, seed=1)
    assert best.x[[0, 2, 3, 4]] == pytest.approx([1, 3, 70, 4], abs=1e-5)
    assert min(best.x[1], 360 - best.x[1]) < 1e-3
    assert (best.value, best.stop) == (f(best.x), "converged")


def test_maximize_mirrors_minimize():
    low = etr.minimize(bowl, BOX, max_evaluations=300)
    high = etr.maximize(lambda x: -bowl(x), BOX, max_evaluations=300)
    assert (high.value, high.x.tolist()) == (-low.value, low.x.tolist())


def test_a_batch_takes_the_same_course_as_single_points():
    calls = []
    single = etr.minimize(lambda x: calls.append(x) or bowl(x), BOX, max_evaluations=5e2, seed=3)
    whole = etr.minimize(bowl, BOX, max_evaluations=500, seed=3, batch=True)
    assert single.evaluations == whole.evaluations == len(calls) == 500
    assert single.x.tolist() == whole.x.tolist()
    # The points that f has kept are still those that it was given.
    assert min(map(bowl, calls)) == single.value


@pytest.mark.parametrize("batch", [False, True])
def test_inequalities_and_equalities(batch):
    constraints = [
        lambda x: x[..., 0] - 0.5,
        etr.equal_to_zero(lambda x: x[..., 1] + x[..., 2], 1e-7),
    ]
    best = etr.minimize(bowl, BOX, constraints=constraints, batch=batch, max_evaluations=6000)
    assert best.feasible
    assert best.x == pytest.approx([0.5, 0, 0], abs=1e-3)


def test_a_function_may_change_its_argument():
    def spoiling(x):
        value = bowl(x)
        x[:] = 99
        return value

    best = etr.minimize(spoiling, BOX, constraints=lambda x: spoiling(x) - 9, target=1e-10)
    assert best.x == pytest.approx([1, 1, 1], abs=1e-4)


@pytest.mark.parametrize("kind", [int, np.float32, np.array, lambda value: np.array([value])])
def test_a_value_may_be_any_real_number(kind):
    assert etr.minimize(lambda x: kind(bowl(x)), BOX, target=0.5).stop == "target"


def test_outcomes_are_named():
    assert etr.minimize(lambda x: math.nan, BOX, max_evaluations=50).stop == "all_nan"
    assert etr.minimize(bowl, BOX, constraints=lambda x: 1, max_evaluations=50).stop == "infeasible"
    assert etr.minimize(bowl, BOX, max_seconds=0.05).stop == "max_seconds"


def test_noise_gets_an_honest_estimate():
    noise = np.random.default_rng(0)
    best = etr.minimize(lambda x: bowl(x) + noise.normal(), BOX, noisy=True, max_evaluations=5000)
    assert abs(best.value - bowl(best.x)) < 4 * best.standard_error < 1


def test_a_callback_sees_the_best_so_far_and_can_stop():
    seen = []
    best = etr.minimize(bowl, BOX, callback=lambda own: seen.append(own) or own.evaluations > 20)
    assert (best.stop, best.evaluations) == ("callback", seen[-1].evaluations)
    assert [own.value for own in seen] == sorted((own.value for own in seen), reverse=True)


def test_a_progress_bar_ends_at_the_budget(capsys):
    etr.minimize(bowl, BOX, max_evaluations=200)
    assert capsys.readouterr().err == ""
    etr.minimize(bowl, BOX, max_evaluations=200, progress=True)
    assert "200/200" in capsys.readouterr().err
    etr.minimize(bowl, BOX, max_seconds=0.05, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    "error", [KeyError("k"), ValueError("--time"), StopIteration(), SystemExit(3)]
)
@pytest.mark.parametrize("place", ["f", "constraints", "callback"])
def test_an_exception_arrives_unchanged_and_loses_nothing(error, place):
    calls = iter(range(1000))

    def failing(_):
        if next(calls) == 30:
            raise error
        return 0

    arguments = error.args
    with pytest.raises(type(error)) as caught:
        etr.minimize(**{"f": bowl, "domain": BOX, place: failing})
    assert caught.value is error
    assert error.args == arguments
    assert caught.traceback[-1].name == "failing"
    assert etr.salvage().evaluations >= 20


def test_logarithmic_and_categorical_variables():
    def f(x):
        return np.log(x[0] / 1e-5) ** 2 + (3, 9, 0, 7)[int(x[1])]

    best = etr.minimize(f, [etr.logarithmic(1e-8, 1), etr.categorical(4)], max_evaluations=300)
    assert best.x == pytest.approx([1e-5, 2], rel=1e-4)
    with pytest.raises(ValueError, match="must be positive"):
        etr.logarithmic(0, 1)


def test_earlier_evaluations_are_not_repeated_and_survive_a_pickle():
    earlier = ([[0], [2], [3]], [5, 1, 4], [[-1], [1], [-1]])
    optimizer = pickle.loads(pickle.dumps(etr.Optimizer([etr.integer(0, 3)], earlier=earlier)))
    assert (optimizer.result.x.tolist(), optimizer.ask().tolist()) == ([3], [[1]])
    optimizer.tell([2], [[0]])
    assert (optimizer.done, optimizer.result.value, optimizer.result.evaluations) == (True, 2, 1)
    assert etr.minimize(lambda x: x[0], [etr.integer(0, 3)], earlier=([], [])).evaluations == 4
    with pytest.raises(TypeError, match="earlier must be points and values"):
        etr.minimize(sum, [(0, 1)], earlier=5)
