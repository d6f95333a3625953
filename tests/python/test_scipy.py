"""As a method of scipy.optimize.minimize."""

import etr
import numpy as np
import pytest
from scipy import optimize


def bowl(x, centre=2):
    return ((x - centre) ** 2).sum()


@pytest.mark.parametrize("method", [etr.scipy_method, etr.minimize])
def test_rosenbrock_with_no_bounds(method):
    answer = optimize.minimize(optimize.rosen, [-1.2, 1], method=method, jac=optimize.rosen_der)
    assert isinstance(answer, optimize.OptimizeResult)
    assert answer.success
    assert answer.x == pytest.approx([1, 1], abs=1e-6)


@pytest.mark.parametrize(
    "bounds",
    [
        [(0, 1), (None, 1)],
        optimize.Bounds(-np.inf, 1),
        [etr.integer(0, 1), (-3, 1)],
        [(0, 1)],
        (None, 1),
    ],
)
def test_no_point_is_outside_the_bounds(bounds):
    def f(x, centre):
        assert (x <= 1).all()
        return bowl(x, centre)

    answer = optimize.minimize(f, [5, 0], (3,), etr.scipy_method, bounds=bounds, tol=1e-9)
    assert answer.x == pytest.approx([1, 1], abs=1e-6)


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, most: most - x.sum(), "args": (2,)},
        [{"type": "eq", "fun": lambda x: x.sum() - 2}],
        optimize.LinearConstraint([[1, 1], [1, 0]], [-np.inf, 0], [2, np.inf]),
        optimize.NonlinearConstraint(lambda x: x @ x, 0.5, 2),
    ],
)
def test_each_form_of_constraint(constraints):
    answer = optimize.minimize(
        bowl, [0, 0], method=etr.scipy_method, constraints=constraints, options={"maxfev": 4000}
    )
    assert answer.x == pytest.approx([1, 1], abs=1e-3)
    assert (answer.maxcv, answer.nfev) == (0, 4000)


def test_both_forms_of_callback_and_maxiter():
    def stop(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    answer = optimize.minimize(bowl, [9, 9], method=etr.minimize, callback=stop)
    assert (answer.message, answer.status, answer.success) == ("callback", 99, False)
    seen = []
    answer = optimize.minimize(
        bowl, [9, 9], method=etr.minimize, callback=seen.append, options={"maxiter": 3}
    )
    assert (answer.nit, answer.message, answer.success) == (3, "maxiter", False)
    assert seen[-1].tolist() == answer.x.tolist()


def test_an_unknown_option_is_ignored_with_a_warning():
    options = {"xatol": 1e-3, "maxfev": 50}
    with pytest.warns(optimize.OptimizeWarning, match="Unknown solver options: xatol"):
        assert optimize.minimize(bowl, [0], method=etr.scipy_method, options=options).nfev == 50


@pytest.mark.parametrize("batch", [False, True])
def test_keep_feasible_is_honoured(batch):
    calls = []

    def f(x):
        calls.extend(np.atleast_2d(x).tolist())
        return ((x - 2) ** 2).sum(axis=-1)

    limit = optimize.LinearConstraint([[1, 1], [1, 0]], -np.inf, [2, 0.5], [True, False])
    options = {"maxfev": 3000, "batch": batch}
    answer = optimize.minimize(f, [0, 0], method=etr.minimize, constraints=limit, options=options)
    assert answer.x == pytest.approx([0.5, 1.5], abs=1e-3)
    assert np.sum(calls, axis=1).max() <= 2
    assert np.max(calls, axis=0)[0] > 0.5
    assert answer.nfev == len(calls)


def test_basinhopping_with_few_evaluations():
    def ripples(x):
        return (x**2 + 10 * (1 - np.cos(2 * np.pi * x))).sum()

    local = {"method": etr.scipy_method, "options": {"maxfev": 40}}
    answer = optimize.basinhopping(
        ripples, [4.2, -3.9], 60, stepsize=1, minimizer_kwargs=local, rng=0
    )
    assert answer.fun < 1e-3
    assert answer.minimization_failures == 0
