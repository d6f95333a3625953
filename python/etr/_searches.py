"""Densest packings, and the crystals of molecules."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Unpack

import numpy as np

from . import _arguments, _core
from ._arguments import PathLike, array, check_keywords, finite, flag, wrong_type
from ._keywords import (
    Groups,
    MergeOptions,
    PackOptions,
    PolishOptions,
    PredictOptions,
    RelaxOptions,
)
from ._results import Crystals, Packing, Packings, Reported
from ._salvage import forget, keep
from ._shapes import FLEXIBLE_STARTS, Input, MoleculeLike, ShapeLike, inputs_of, named
from ._solutions import Solutions, listing_of
from ._tasks import begin, conformer_limit, finish, task_of
from ._warnings import warn


def pack(
    shapes: ShapeLike | Sequence[ShapeLike],
    groups: Groups | None = None,
    *,
    progress: bool = False,
    **options: Unpack[PackOptions],
) -> Packings:
    """Finds the densest packings.

    Args:
        shapes: A name such as "octagon" or "ellipsoid:3,2,1", a file, vertices as rows, Balls,
            Parts, a SMILES, or a molecule of etr, ASE or RDKit; or a list of these, to be packed
            together.
        groups: Symbols, numbers or ranges, or "all", "common" or "sohncke". By default "common",
            and with `up_to` "all".
        progress: Shows a bar.
        **options: Those of etr-pack, with _ for -: seed, runs, keep, count, threads, checkpoint
            and so on. --time is `seconds`, --no-polish is polish=False, and --no-mirror is
            mirror=False.
    """
    forget()
    check_keywords("pack", options, PackOptions.__optional_keys__)
    inputs = inputs_of("shapes", shapes, 1)
    return Packings(search(_core.Work.pack, inputs, {"groups": groups, **options}, progress))


def polish(
    shapes: ShapeLike | Sequence[ShapeLike],
    packing: PathLike | Packing | Packings | Mapping[str, object],
    **options: Unpack[PolishOptions],
) -> Packings:
    """Takes packings, which may be loose or overlap, to the densest nearby.

    Args:
        shapes: As for pack.
        packing: A result or its file, perhaps of coarser shapes. Or a dictionary with a "lattice"
            as rows, "translations", and perhaps "rotations" and "shapes", as a Packing has them.
        **options: Those of pack that make the shapes, and threads.
    """
    forget()
    check_keywords("polish", options, PolishOptions.__optional_keys__)
    source: dict[str, object] = {"polish_file": "packing"}
    if isinstance(packing, Reported):
        source["polish_text"] = packing._own_report().text("json").decode()
    elif isinstance(packing, Mapping):
        source["polish_text"] = bare_packing(packing)
    else:
        source["polish_file"] = os.path.join(".", _arguments.path("packing", packing))
    inputs = inputs_of("shapes", shapes, 1)
    return Packings(search(_core.Work.pack, inputs, {**source, **options}, False))


def bare_packing(given: Mapping[str, object]) -> str:
    columns = {"translations": "translation", "rotations": "rotation", "shapes": "shape"}
    if not {"lattice", "translations"} <= set(given) <= {"lattice", *columns}:
        raise ValueError(
            "packing needs a lattice and translations, and may have rotations and shapes"
        )
    lists = {key: finite(key, array(key, own)).tolist() for key, own in given.items()}
    lattice = lists.pop("lattice")
    if len({np.shape(own)[:1] or key for key, own in lists.items()}) > 1 or not np.ndim(
        lists["translations"]
    ):
        raise ValueError("packing needs as many rotations and shapes as it has translations")
    copies = [
        {columns[key]: own[k] for key, own in lists.items()}
        for k in range(len(lists["translations"]))
    ]
    return json.dumps({"lattice": lattice, "copies": copies})


def predict(
    molecules: MoleculeLike | Sequence[MoleculeLike],
    groups: Groups = "common",
    *,
    conformers: bool | int | None = None,
    progress: bool = False,
    **options: Unpack[PredictOptions],
) -> Crystals:
    """Finds the crystals of molecules that have the lowest lattice energy.

    Args:
        molecules: A file, a SMILES, or a molecule of etr, ASE or RDKit; or a list of these, to
            crystallise together.
        groups: Symbols, numbers or ranges, or "all", "common" or "sohncke".
        conformers: True searches every record of a file. A SMILES gets up to 8 by default, or up
            to this number.
        progress: Shows a bar.
        **options: Those of etr-pack --relax, with _ for -: seed, runs, keep, count, charge,
            cell, compare, threads, checkpoint and so on. --time is `seconds`. With flexible=True
            the torsions turn, and their strain is by GFN2-xTB, or by any `calculator` of ASE.
    """
    forget()
    check_keywords("predict", options, PredictOptions.__optional_keys__)
    usual = FLEXIBLE_STARTS if options.get("flexible") else None
    inputs = inputs_of("molecules", molecules, conformer_limit(conformers) or usual)
    fixed = {"groups": groups, "conformers": bool(conformers)}
    return Crystals(search(_core.Work.predict, inputs, {**fixed, **options}, progress))


def relax(crystals: PathLike | Reported, **options: Unpack[RelaxOptions]) -> Crystals:
    """Relaxes the crystals of a CIF, of a result file or of a search, and ranks them by energy."""
    forget()
    check_keywords("relax", options, RelaxOptions.__optional_keys__)
    task = task_of(_core.Work.relax, [crystals_input("crystals", crystals)], options)
    return Crystals(announced(finish(task, begin(task.relaxed))))


def load(path: PathLike, **options: Unpack[MergeOptions]) -> Packings | Crystals | Solutions:
    """Reads a result file, from `write` or from etr-pack, and verifies it. See merge's options."""
    check_keywords("load", options, MergeOptions.__optional_keys__)
    task = task_of(_core.Work.pack, [named(_arguments.path("path", path))], options)
    return listing_of(finish(task, begin(task.read)))


def merge(
    *results: PathLike | Reported | Iterable[PathLike | Reported], **options: Unpack[MergeOptions]
) -> Packings | Crystals | Solutions:
    """Joins results of the same molecules and model. Duplicates are dropped, and finds added up.

    Args:
        *results: Results or their files, or lists of them. One alone is only cut or compared.
        **options: `window` in kJ/mol, `keep` so many in all, `compare` with one CIF or several,
            `duplicate_tolerance` and `threads`.
    """
    check_keywords("merge", options, MergeOptions.__optional_keys__)
    given: list[object] = []
    for own in results:
        given += own if isinstance(own, Iterable) and not isinstance(own, str | Reported) else [own]
    if not given:
        raise ValueError("merge() needs a result")
    inputs = [crystals_input(f"result {k}", own) for k, own in enumerate(given, 1)]
    task = task_of(_core.Work.pack, inputs, options)
    return listing_of(finish(task, begin(task.read)))


def crystals_input(name: str, crystals: object) -> Input:
    if isinstance(crystals, Reported):
        return {"word": name.encode(), "report": crystals._own_report()}
    if isinstance(crystals, str | os.PathLike):
        return named(_arguments.path(name, crystals))
    raise wrong_type(name, "a path, or a result of pack or predict", crystals)


def search(
    work: _core.Work, inputs: list[Input], keywords: Mapping[str, object], progress: bool
) -> _core.Report:
    flag("progress", progress)
    task = task_of(work, inputs, keywords)
    finish(task, begin(task.load))
    searching = begin(task.search)

    @cache
    def so_far() -> Packings | Crystals | Solutions | None:
        return listing_of(task.found()) if searching.result() else None

    try:
        finish(task, searching, progress)
        report = finish(task, begin(task.found))
    except KeyboardInterrupt as error:
        task.interrupt()
        keep(error, so_far)
        raise
    found = listing_of(report)
    if keywords.get("target") is not None and found.stop != "target":
        warn("the target density was not reached")
    return announced(report)


def announced(report: _core.Report) -> _core.Report:
    for warning in report.summary()["warnings"]:
        warn(warning)
    return report
