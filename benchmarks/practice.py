"""etr beside other optimisers on problems from practice, by the ranks of their median results."""

import argparse
import functools
import json
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import bridge
import numpy as np
import practice_peers as peers
from contest import Outcome, Task, print_table
from practice_problems import is_set_aside, problems
from scipy.stats import rankdata

Solver = Callable[[Task], Outcome]
SOLVERS: dict[str, Solver] = {
    "etr": bridge.etr,
    "No torus": bridge.etr_without_torus,
    "BiteOpt": peers.bite_opt,
    "DE, CMA-ES": peers.de_then_cma,
    "pycma": peers.pycma,
    "DE": peers.de,
    "TPE": peers.tpe,
}
FOUR = ("etr", "BiteOpt", "DE, CMA-ES", "pycma")


@dataclass(frozen=True)
class Contest:
    budget: int
    players: tuple[str, ...] = FOUR
    population: int = 0


CONTESTS = {
    "200": Contest(200),
    "2000": Contest(2000),
    "20000": Contest(20_000),
    "tpe": Contest(200, ("etr", "TPE")),
    "torus": Contest(20_000, ("etr", "No torus")),
    "batches": Contest(2000, ("etr", "DE", "pycma"), 32),
}


def result_of(contest: Contest, player: str, place: int, seed: int) -> float:
    task = problems()[place].task(contest.budget, seed, contest.population)
    outcome = SOLVERS[player](task)
    return peers.measure(task, outcome.x) if len(outcome.x) else outcome.best_within(task.budget)


def median_of(
    contest: Contest, player: str, place: int, pool: ProcessPoolExecutor, given: argparse.Namespace
) -> float:
    name = f"{problems()[place].name}, {player}, {contest.budget}, {contest.population}.json"
    kept = given.keep / name if given.keep and player not in ("etr", "No torus") else None
    results: list[float] = json.loads(kept.read_text()) if kept and kept.exists() else []
    seeds = range(len(results) + 1, given.seeds + 1)
    results.extend(pool.map(functools.partial(result_of, contest, player, place), seeds))
    if kept:
        kept.write_text(json.dumps(results))
    # Results that differ only in their last digits are a tie.
    return float(f"{np.median(results[: given.seeds]):.7g}")


def cell(value: float, rank: float, ranks: list[float]) -> str:
    words = "infeasible" if value >= peers.INFEASIBLE else f"{value:.5g}"
    return f"**{words}**" if rank == min(ranks) else words


def report(contest: Contest, places: list[int], given: argparse.Namespace) -> None:
    rows, all_ranks = [], []
    with ProcessPoolExecutor(given.jobs) as pool:
        for place in places:
            medians = [median_of(contest, own, place, pool, given) for own in contest.players]
            all_ranks.append(ranks := rankdata(medians).tolist())
            problem = problems()[place]
            cells = (cell(*own, ranks) for own in zip(medians, ranks, strict=True))
            rows.append([problem.name, str(len(problem.lower)), problem.traits, *cells])
    rows.append(["Mean rank", "", "", *(f"{own:.2f}" for own in np.mean(all_ranks, axis=0))])
    batches = f", {contest.population} at once" if contest.population else ""
    print_table([f"{contest.budget:,} evaluations{batches}", "n", "Traits", *contest.players], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contests", nargs="+", choices=CONTESTS, default=CONTESTS)
    parser.add_argument(
        "--sets", nargs="+", choices=("aside", "tuning"), default=("aside", "tuning")
    )
    parser.add_argument("--seeds", type=int, default=9)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--keep", type=Path, help="a folder of the peers' results, to use again")
    given = parser.parse_args()
    if given.keep:
        given.keep.mkdir(parents=True, exist_ok=True)
    for chosen in given.sets:
        aside = chosen == "aside"
        print("Set aside\n" if aside else "Used in tuning\n")
        places = [place for place in range(len(problems())) if is_set_aside(place) == aside]
        for name in given.contests:
            report(CONTESTS[name], places, given)


if __name__ == "__main__":
    main()
