"""Energies and geometries that come back from other programs."""

from __future__ import annotations

import glob
import math
import os
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np

from . import _arguments, _core
from ._arguments import Array, Integers, PathLike, word, wrong_type
from ._molecule import ELECTRONVOLT
from ._optional import is_instance, need
from ._ranking import Known, Ranked, Ranking, atoms_in_formula, geometry_of, ranking_of
from ._results import Crystals, Packings
from ._solutions import Solutions
from ._warnings import warn

if TYPE_CHECKING:
    from ase import Atoms


def read_ranking(
    crystals: Crystals | Packings | Solutions,
    files: PathLike | Atoms | Iterable[PathLike | Atoms],
    *,
    format: str | None = None,
    method: str = "another program",
    compare: Known = None,
) -> Ranking:
    """Ranks crystals again, by the energies and geometries in files that ASE reads.

    Each structure is matched to the crystal that it came from, whatever its cell and the order of
    its atoms. One that cannot be used is passed over, with a warning.

    Args:
        crystals: The result that was sent out.
        files: Paths, patterns such as "jobs/*/OUTCAR", or Atoms. A file may hold several crystals,
            and of a relaxation's steps only the last counts.
        format: As for ase.io.read.
        method: What the result calls it. Only rankings of one method can be merged.
        compare: A CIF of a known form, or several.
    """
    if not isinstance(crystals, Crystals | Packings | Solutions) or not len(crystals):
        raise wrong_type("crystals", "a result of predict", crystals)
    origins = _core.Origins(crystals._report)
    titles = {crystals._report.title(k): k for k in range(len(crystals))}
    entries = []
    for name, atoms in structures_in(files, format):
        try:
            energy = ELECTRONVOLT * energy_of(atoms) / len(atoms)
            words = [str(atoms.info.get("name", "")), *reversed(re.split(r"[/\\]", name))]
            stems = (own for word in words for own in (word, os.path.splitext(word)[0]))
            place = origin_of(
                origins, name, atoms, next((titles[s] for s in stems if s in titles), None)
            )
            crystal = crystals[place]
            if not np.allclose(shares_of(atoms.numbers), shares_of(crystal.numbers)):
                raise ValueError(
                    f"its formula is {atoms.get_chemical_formula()}, which is not the crystals'"
                )
        except ValueError as error:
            warn(f"{name} is passed over: {error}")
            continue
        entries.append(
            Ranked(crystal, place + 1, atoms, energy * atoms_in_formula(crystal), math.nan, True)
        )
    if not entries:
        raise ValueError("files holds no crystal of these molecules that has an energy")
    if missing := sorted(set(range(1, len(crystals) + 1)) - {own.former_rank for own in entries}):
        listed = ", ".join(map(str, missing[:20])) + ", ..." * (len(missing) > 20)
        warn(f"nothing came back for {len(missing)} of the crystals: those of rank {listed}")
    return ranking_of(entries, word("method", method), compare)


def shares_of(numbers: Integers) -> Array:
    """Of each element."""
    return np.bincount(numbers, minlength=120) / len(numbers)


def origin_of(origins: _core.Origins, name: str, atoms: Atoms, named: int | None) -> int:
    """A name decides, unless the geometry is plainly that of another crystal."""
    geometry = geometry_of(atoms)
    if named is not None and origins.rmsd(geometry, named) < 0.3:
        return named
    place, rmsd = origins.nearest(geometry)
    if rmsd < _core.matching_rmsd:
        return place if named is None or rmsd < 0.05 else named
    if named is None:
        warn(
            f"{name} matches none of the crystals, so it is taken for the nearest: rank {place + 1}"
        )
    return place if named is None else named


def energy_of(atoms: Atoms) -> float:
    try:
        energy = float(atoms.get_potential_energy() if atoms.calc else atoms.info["energy"])
    except (KeyError, TypeError, RuntimeError):
        raise ValueError("it has no energy") from None
    if not math.isfinite(energy) or not len(atoms):
        raise ValueError(f"its energy is {energy}, for {len(atoms)} atoms")
    return energy


def structures_in(files: object, format: str | None) -> Iterator[tuple[str, Atoms]]:
    io = need("ase.io", "read_ranking")
    one = (
        isinstance(files, str)
        or is_instance(files, "ase", "Atoms")
        or not isinstance(files, Iterable)
    )
    for k, own in enumerate([files] if one else cast(Iterable[object], files)):
        if is_instance(own, "ase", "Atoms"):
            yield f"files[{k}]", cast("Atoms", own)
            continue
        pattern = _arguments.path("files", own)
        paths = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))
        if not paths:
            raise FileNotFoundError(f"files: there is no file {pattern}")
        for path in paths:
            try:
                frames = io.read(Path(path), ":", format, do_not_split_by_at_sign=True)
            except Exception as error:
                warn(f"{path} is passed over: ASE cannot read it: {error!r}")
                continue
            ends = [own for own, after in pairwise(frames) if not is_step(own, after)] + frames[-1:]
            if not ends:
                warn(f"{path} is passed over: it holds no structure")
            for number, atoms in enumerate(ends, 1):
                yield path if len(ends) == 1 else f"{path}, structure {number}", atoms


def is_step(before: Atoms, after: Atoms) -> bool:
    """Whether the one leads to the other in a relaxation."""
    same = np.array_equal(before.numbers, after.numbers) and before.info.get(
        "name"
    ) == after.info.get("name")
    if not same or not before.cell.volume > 0 or not after.cell.volume > 0:
        return False
    strain = np.linalg.solve(before.cell.array, after.cell.array) - np.eye(3)
    steps = after.get_scaled_positions() - before.get_scaled_positions()
    return bool(
        abs(strain).max() < 0.1 and abs((steps - steps.round()) @ after.cell.array).max() < 0.6
    )
