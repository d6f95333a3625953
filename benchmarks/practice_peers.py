"""BiteOpt, differential evolution, CMA-ES and TPE on problems from practice.

They search a logarithmic variable by its logarithm, and are told which variables are integers where
they can use that. Points rank by Deb's rule: the feasible by value, then the others by violation,
and last those with no value.
"""

import math

import cma
import numpy as np
import optuna
from contest import Kind, Outcome, Task, Vector
from fcmaes import bitecpp, decpp, optimizer
from scipy.optimize import Bounds

INFEASIBLE = 1e9
UNDEFINED = 1e30


def measure(task: Task, x: Vector) -> float:
    value = task.objective(x)
    if not value < INFEASIBLE:
        return UNDEFINED
    violation = np.maximum(task.constrain(x), 0).sum() if task.constraints else 0
    return float(INFEASIBLE * (1 + violation)) if violation > 0 else value


class Box:
    """The task in the coordinates that a peer searches, with a record of its evaluations."""

    def __init__(self, task: Task) -> None:
        self.task = task
        kinds = np.array(task.variable_kinds())
        self.whole = np.isin(kinds, (Kind.INTEGER, Kind.CATEGORICAL))
        self.logarithmic = kinds == Kind.LOGARITHMIC
        self.plain = not (self.whole | self.logarithmic).any()
        self.lower, self.upper = task.lower - 0.49 * self.whole, task.upper + 0.49 * self.whole
        for side in (self.lower, self.upper):
            side[self.logarithmic] = np.log(side[self.logarithmic])
        self.bounds = Bounds(self.lower, self.upper)
        self.random = np.random.default_rng(task.seed)
        self.history: list[float] = []

    def __call__(self, x: Vector) -> float:
        x = np.asarray(x)
        if not self.plain:
            x = np.where(self.whole, np.round(x), x)
            x[self.logarithmic] = np.exp(x[self.logarithmic])
            x = np.clip(x, self.task.lower, self.task.upper)
        self.history.append(measure(self.task, x))
        return self.history[-1]

    def left(self) -> int:
        return self.task.budget - len(self.history)

    def integers(self) -> Vector | None:
        return self.whole if self.whole.any() else None

    def outcome(self) -> Outcome:
        return Outcome(np.array(self.history[: self.task.budget]), np.zeros(0))


def bite_opt(task: Task) -> Outcome:
    box = Box(task)
    while box.left() > 0:
        bitecpp.minimize(box, box.bounds, max_evaluations=box.left(), rg=box.random)
    return box.outcome()


def de_then_cma(task: Task) -> Outcome:
    """fcmaes's own recipe, again on whatever budget it leaves."""
    box = Box(task)
    np.random.seed(task.seed)  # noqa: NPY002, since fcmaes splits the budget by it
    while box.left() > 0:
        recipe = optimizer.de_cma(max(box.left(), 100), ints=box.integers())
        recipe.minimize(box, box.bounds, sdevs=0.1, rg=box.random)
    return box.outcome()


def de(task: Task) -> Outcome:
    box = Box(task)
    options = {"popsize": task.population, "ints": box.integers(), "rg": box.random}
    while box.left() > 0:
        decpp.minimize(box, None, box.bounds, max_evaluations=box.left(), **options)
    return box.outcome()


def pycma(task: Task) -> Outcome:
    """From random points, with a quarter of each range as the step, and doubled populations."""
    box, restarts = Box(task), 0
    while box.left() > 0:
        options = {
            "bounds": [box.lower, box.upper],
            "CMA_stds": box.upper - box.lower,
            "integer_variables": np.flatnonzero(box.whole).tolist(),
            "seed": int(box.random.integers(1, 2**31)),
            "verbose": -9,
            **(
                {"popsize": task.population} if task.population else {"popsize_factor": 2**restarts}
            ),
        }
        search = cma.CMAEvolutionStrategy(box.random.uniform(box.lower, box.upper), 0.25, options)
        while box.left() > 0 and not search.stop():
            points = search.ask()
            search.tell(points, [box(x) for x in points])
        restarts += 1
    return box.outcome()


def tpe(task: Task) -> Outcome:
    """Optuna's multivariate sampler."""
    box = Box(task)

    def suggest(trial: optuna.Trial, k: int, kind: Kind) -> float:
        if kind == Kind.CATEGORICAL:
            return float(trial.suggest_categorical(str(k), range(int(task.upper[k]) + 1)))
        if kind == Kind.INTEGER:
            return float(
                trial.suggest_int(str(k), math.ceil(box.lower[k]), math.floor(box.upper[k]))
            )
        return float(trial.suggest_float(str(k), box.lower[k], box.upper[k]))

    def objective(trial: optuna.Trial) -> float:
        return box(np.array([suggest(trial, *own) for own in enumerate(task.kinds)], dtype=float))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=task.seed, multivariate=True)
    optuna.create_study(sampler=sampler).optimize(objective, task.budget)
    return box.outcome()
