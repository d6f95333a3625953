"""Structures from powder patterns, and patterns from structures."""

from collections.abc import Sequence
from typing import Unpack

from . import _arguments, _core
from ._arguments import PathLike, check_keywords
from ._keywords import Groups, MatchOptions, SolveOptions
from ._patterns import Pattern, SimulatedPattern
from ._results import Crystals, Packing, Packings
from ._salvage import forget
from ._searches import announced, crystals_input, search
from ._shapes import FLEXIBLE_STARTS, MoleculeLike, inputs_of
from ._solutions import Solutions
from ._tasks import begin, finish, task_of


def read_pattern(path: PathLike) -> Pattern:
    """Reads a pattern as an instrument wrote it. It has a wavelength only if the file does."""
    task = task_of(_core.Work.match, [], {"pattern": _arguments.path("path", path)})
    return Pattern(**finish(task, begin(task.pattern)))


def simulate(
    crystal: PathLike | Packing,
    wavelength: float | str,
    *,
    two_theta: Sequence[float] | None = None,
    peak_width: float | None = None,
) -> SimulatedPattern:
    """The powder pattern of a crystal.

    Args:
        crystal: A CIF, a result file, or one crystal of a search.
        wavelength: In angstrom, or an anode such as "Cu". 1.5418 or "CuKa" gives the doublet.
        two_theta: The first and the last angle, in degrees.
        peak_width: At half height, in degrees.
    """
    keywords = {"wavelength": wavelength, "two_theta": two_theta, "peak_width": peak_width}
    task = task_of(_core.Work.simulate, [crystals_input("crystal", crystal)], keywords)
    return SimulatedPattern(finish(task, begin(task.simulated)))


def solve(
    molecules: MoleculeLike | Sequence[MoleculeLike],
    pattern: PathLike | Pattern,
    group: Groups = "common",
    *,
    cell: Sequence[float],
    progress: bool = False,
    **options: Unpack[SolveOptions],
) -> Solutions:
    """Solves a crystal structure from its powder pattern and its cell.

    Args:
        molecules: As for predict. Conformers are taken as ring shapes.
        pattern: A file, or a Pattern.
        group: A symbol is one setting. A number or "common" is each that suits the cell.
        cell: Three lengths in angstrom, and three angles in degrees.
        progress: Shows a bar.
        **options: Those of etr-pack --pattern, with _ for -: wavelength, two_theta, texture, count,
            seed, runs, keep, fix, free, compare, threads and checkpoint. --time is `seconds`.
    """
    forget()
    check_keywords("solve", options, SolveOptions.__optional_keys__)
    inputs = inputs_of("molecules", molecules, FLEXIBLE_STARTS)
    fixed = {"groups": group, "pattern": pattern, "cell": cell}
    return Solutions(search(_core.Work.solve, inputs, {**fixed, **options}, progress))


def match(
    crystals: PathLike | Packing | Packings | Crystals,
    pattern: PathLike | Pattern,
    **options: Unpack[MatchOptions],
) -> Solutions:
    """Ranks the crystals of a search, or of its file, by a pattern whose cell is not known.

    Each cell is strained to fit. The best `keep`, by default 10, have the figures of a full fit.
    """
    forget()
    check_keywords("match", options, MatchOptions.__optional_keys__)
    source = crystals_input("crystals", crystals)
    task = task_of(_core.Work.match, [source], {"pattern": pattern, **options})
    return Solutions(announced(finish(task, begin(task.matched))))
