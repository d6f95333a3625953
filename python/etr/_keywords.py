"""The keywords of the searches, and the checks of their types."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

from ._arguments import PathLike, count, flag, path, real, whole, word, wrong_type
from ._calculators import from_ase
from ._patterns import Pattern, angstroms

if TYPE_CHECKING:
    from ase.calculators.calculator import BaseCalculator

Groups: TypeAlias = str | int | Iterable[str | int]
Check: TypeAlias = Callable[[str, object], object]


class CommonOptions(TypedDict, total=False):
    threads: int | None
    duplicate_tolerance: float | None
    charge: int | Sequence[int] | Mapping[str, int] | None
    split: bool
    compare: PathLike | Sequence[PathLike] | None
    input_format: str | None


class SearchOptions(CommonOptions, total=False):
    seed: int | None
    runs: int | None
    seconds: float | None
    keep: int | None
    checkpoint: PathLike | None
    count: int | Sequence[int] | None


class ShapeOptions(TypedDict, total=False):
    scale: float | Sequence[float] | None
    round: float | None
    outline: Literal["balls", "hull"] | None
    radius_scale: float | None
    radius: Mapping[str, float] | None
    polar_hydrogen: float | None


class PolishOptions(ShapeOptions, total=False):
    threads: int | None
    split: bool
    input_format: str | None


class PackOptions(SearchOptions, ShapeOptions, total=False):
    target: float | None
    up_to: int | None
    mirror: bool
    method: Literal["default", "paper"] | None
    objective: Literal["contact", "cell-volume"] | None
    polish: bool
    iterations: int | None
    boxes: int | None
    box_iterations: int | None
    passes: int | None


class RelaxOptions(CommonOptions, total=False):
    force_field: Literal["blend", "fit", "w99"] | None
    ignore_charges: bool
    flexible: bool
    calculator: "BaseCalculator | None"
    fix: Iterable[Sequence[int]] | None
    free: Iterable[Sequence[int]] | None
    conformer_window: float | None
    conformer_file: PathLike | None
    window: float | None


class PredictOptions(SearchOptions, RelaxOptions, total=False):
    energy_field: str | None
    energy_unit: Literal["hartree", "eV", "kcal/mol", "kJ/mol"] | None
    cell: Sequence[float] | None


class MergeOptions(TypedDict, total=False):
    window: float | None
    keep: int | None
    compare: PathLike | Sequence[PathLike] | None
    duplicate_tolerance: float | None
    threads: int | None


class MatchOptions(TypedDict, total=False):
    wavelength: float | str | None
    two_theta: Sequence[float] | None
    texture: Sequence[int] | None
    keep: int | None
    threads: int | None
    compare: PathLike | Sequence[PathLike] | None


class SolveOptions(MatchOptions, total=False):
    seed: int | None
    runs: int | None
    seconds: float | None
    checkpoint: PathLike | None
    count: int | Sequence[int] | None
    fix: Iterable[Sequence[int]] | None
    free: Iterable[Sequence[int]] | None
    input_format: str | None


def encoded(check: Callable[[str, object], str]) -> Check:
    """Words need not be UTF-8, so they travel as bytes."""
    return lambda name, value: os.fsencode(check(name, value))


def one_or_more(check: Check) -> Check:
    def each(name: str, value: object) -> list[object]:
        several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        checked = [check(name, own) for own in (value if several else [value])]  # type: ignore[attr-defined]
        if all(own == "" for own in checked):
            raise ValueError(f"{name} is empty")
        return checked

    return each


def just(size: int, check: Check) -> Check:
    def each(name: str, value: object) -> list[object]:
        if not isinstance(value, Iterable) or isinstance(value, str | bytes):
            raise wrong_type(name, f"{size} numbers", value)
        if len(checked := [check(name, own) for own in value]) != size:
            raise ValueError(f"{name} needs {size} numbers, but has {len(checked)}")
        return checked

    return each


def pattern(name: str, value: object) -> object:
    if isinstance(value, Pattern):
        return value._fields()
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path or an etr.Pattern", value)
    return os.fsencode(path(name, value))


def group(name: str, value: object) -> str:
    text = word(name, value) if isinstance(value, str) else str(count(name, value))
    return text.encode(errors="replace").decode()


def radii(name: str, value: object) -> list[tuple[str, float]]:
    if not isinstance(value, Mapping):
        raise wrong_type(name, 'a dictionary such as {"H": 1.2}', value)
    return [(word(name, key), real(name, own)) for key, own in value.items()]


def bonds(name: str, value: object) -> list[list[int]]:
    """Each has its molecule first."""
    wanted = "a list of pairs of atoms, or of triples that begin with the molecule"
    if not isinstance(value, Iterable) or isinstance(value, str):
        raise wrong_type(name, wanted, value)
    checked = []
    for bond in value:
        places = [whole(name, own, least=0) for own in bond] if isinstance(bond, Iterable) else []
        if len(places) not in (2, 3):
            raise wrong_type(name, wanted, bond)
        checked.append([0, *places][-3:])
    return checked


def each_of(names: str, check: Check) -> dict[str, Check]:
    return dict.fromkeys(names.split(), check)


CHECKS: dict[str, Check] = {
    **each_of("split conformers ignore_charges polish only_reads flexible mirror", flag),
    **each_of("runs keep iterations boxes box_iterations passes up_to", count),
    **each_of("seconds target duplicate_tolerance round radius_scale polar_hydrogen", real),
    **each_of("input_format energy_field energy_unit force_field", encoded(word)),
    **each_of("method objective outline polish_text", encoded(word)),
    **each_of("checkpoint conformer_file polish_file", encoded(path)),
    "seed": partial(whole, least=0, most=2**64 - 1),
    "threads": whole,
    "groups": one_or_more(group),
    "count": one_or_more(count),
    "charge": one_or_more(whole),
    "scale": one_or_more(real),
    "radius": radii,
    "compare": one_or_more(encoded(path)),
    **each_of("conformer_window window", real),
    "calculator": from_ase,
    "pattern": pattern,
    "wavelength": angstroms,
    "cell": just(6, real),
    "two_theta": just(2, real),
    "texture": just(3, whole),
    "peak_width": real,
    **each_of("fix free", bonds),
}


def checked(keywords: Mapping[str, object]) -> dict[str, object]:
    """Each has the type that the request takes. None stands for the default."""
    given = {name: own for name, own in keywords.items() if own is not None}
    formulas = {}
    if isinstance(charges := given.get("charge"), Mapping):
        formulas["charged_formulas"] = [group("charge", word("charge", own)) for own in charges]
        given["charge"] = list(charges.values())
    return {name: CHECKS[name](name, own) for name, own in given.items()} | formulas
