"""CMA-ES from modcma and pycma: with the active update, a fifth of the range as the first step,
and restarts from random points. They get no bounds unless they need them."""

import cma
import numpy as np
from contest import Outcome, Task, Vector
from modcma import c_maes


class Recorder:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.history: list[float] = []
        self.reached = False

    def note(self, value: float) -> None:
        self.history.append(value)
        self.reached = self.reached or (value <= self.task.target and not self.task.noisy)

    def __call__(self, x: Vector) -> float:
        value = float(self.task.objective(x))
        self.note(value)
        return value

    def done(self) -> bool:
        return self.reached or len(self.history) >= self.task.budget

    def outcome(self, x: Vector) -> Outcome:
        return Outcome(np.array(self.history[: self.task.budget]), x)


def first_step(task: Task) -> float:
    return float(np.max(task.upper - task.lower)) / 5


def modular(task: Task, restarts: str, matrix: str = "COVARIANCE") -> Outcome:
    """Under noise it returns the last centre of the run that ended with the least median."""
    c_maes.utils.set_seed(task.seed)
    modules = c_maes.parameters.Modules()
    modules.active = matrix == "COVARIANCE"
    modules.restart_strategy = getattr(c_maes.options.RestartStrategy, restarts)
    modules.matrix_adaptation = getattr(c_maes.options.MatrixAdaptationType, matrix)
    modules.center_placement = c_maes.options.CenterPlacement.UNIFORM
    margin = 0 if task.periodic else (task.upper - task.lower) / 10
    settings = c_maes.parameters.Settings(
        len(task.start),
        modules,
        budget=task.budget,
        sigma0=first_step(task),
        x0=task.start,
        lb=task.lower + margin,
        ub=task.upper - margin,
    )
    search, recorder = c_maes.ModularCMAES(c_maes.Parameters(settings)), Recorder(task)
    ends: dict[int, tuple[float, Vector]] = {}
    while not recorder.done():
        search.step(recorder)
        if task.noisy:
            ends[search.p.lamb] = (
                float(np.median(recorder.history[-100:])),
                search.p.adaptation.m.copy(),
            )
    return recorder.outcome(min(ends.values(), key=lambda end: end[0])[1] if ends else task.start)


def bipop(task: Task) -> Outcome:
    return modular(task, "BIPOP")


def ipop(task: Task) -> Outcome:
    return modular(task, "IPOP")


def plain_restarts(task: Task) -> Outcome:
    return modular(task, "RESTART")


def matrix_adaptation(task: Task) -> Outcome:
    return modular(task, "NONE", "MATRIX")


def pycma_run(task: Task, restart: int, options: dict[str, object]) -> cma.CMAEvolutionStrategy:
    random = np.random.default_rng([task.seed, restart])
    start = random.uniform(task.lower, task.upper) if restart > 0 else task.start
    options |= {"verbose": -9, "seed": int(random.integers(1, 2**31)), "popsize_factor": 2**restart}
    return cma.CMAEvolutionStrategy(start, first_step(task), options)


def pycma_lagrangian(task: Task) -> Outcome:
    """A point's objective and constraints count as one evaluation."""
    recorder = Recorder(task)

    def evaluate(fitness: cma.ConstrainedFitnessAL, x: Vector) -> float:
        penalised = float(fitness(x))
        recorder.note(max(fitness.F[-1], task.least) + np.sum(np.maximum(fitness.G[-1], 0)))
        return penalised

    for restart in range(99):
        search = pycma_run(task, restart, {"tolstagnation": 0})
        fitness = cma.ConstrainedFitnessAL(
            task.objective, task.constrain, archives=False, logging=0
        )
        while not search.stop():
            if recorder.done():
                return recorder.outcome(search.mean)
            points = search.ask()
            search.tell(points, [evaluate(fitness, x) for x in points])
            fitness.update(search)
    return recorder.outcome(search.mean)


def pycma_integers(task: Task) -> Outcome:
    recorder = Recorder(task)
    rim = 0.49 * (np.arange(len(task.start)) < task.integers)
    lower, upper = task.lower - rim, task.upper + rim
    for restart in range(99):
        options: dict[str, object] = {
            "bounds": [lower, upper],
            "integer_variables": list(range(task.integers)),
        }
        search = pycma_run(
            task, restart, options | {"CMA_stds": (upper - lower) / 5 / first_step(task)}
        )
        while not search.stop():
            if recorder.done():
                return recorder.outcome(search.mean)
            points = search.ask()
            search.tell(points, [recorder(x) for x in points])
    return recorder.outcome(search.mean)
