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
    "bounds", [[(0, 1), (None, 1)], optimize.Bounds(-np.inf, 1), [etr.integer(0, 1), (-3, 1)]]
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

    assert optimize.minimize(bowl, [9, 9], method=etr.minimize, callback=stop).message == "callback"
    seen = []
    answer = optimize.minimize(
        bowl, [9, 9], method=etr.minimize, callback=seen.append, options={"maxiter": 3}
    )
    assert (answer.nit, answer.message, answer.success) == (3, "maxiter", False)
    assert seen[-1].tolist() == answer.x.tolist()
