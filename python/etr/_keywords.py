"""The keywords of the searches, as the options of etr-pack that they stand for."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

from . import _arguments, _core
from ._arguments import PathLike, flag, real, whole, word, wrong_type

Groups: TypeAlias = str | int | Iterable[str | int]


class CommonOptions(TypedDict, total=False):
    threads: int | None
    duplicate_tolerance: float | None
    charge: int | Sequence[int] | None
    split: bool
    compare: PathLike | None
    input_format: str | None


class SearchOptions(CommonOptions, total=False):
    seed: int | None
    runs: int | None
    seconds: float | None
    keep: int | None
    checkpoint: PathLike | None
    count: int | Sequence[int] | None


class PackOptions(SearchOptions, total=False):
    target: float | None
    scale: float | Sequence[float] | None
    round: float | None
    outline: Literal["balls", "hull"] | None
    radius_scale: float | None
    radius: Mapping[str, float] | None
    polar_hydrogen: float | None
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


class PredictOptions(SearchOptions, RelaxOptions, total=False):
    energy_field: str | None
    energy_unit: Literal["hartree", "eV", "kcal/mol", "kJ/mol"] | None


RENAMED = {"seconds": "--time", "groups": "--group", "polish": "--no-polish"}
PLACEHOLDERS = {name: value for name, _, value, _, _ in _core.options()}


def option_of(keyword: str) -> str:
    return RENAMED.get(keyword, "--" + keyword.replace("_", "-"))


def whole_text(name: str, value: object) -> str:
    return str(whole(name, value, -(2**63), 2**64 - 1))


def real_text(name: str, value: object) -> str:
    return repr(real(name, value))


def group_text(name: str, value: object) -> str:
    return word(name, value) if isinstance(value, str) else whole_text(name, value)


def list_text(name: str, value: object, text_of: Callable[[str, object], str]) -> str:
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    texts = [text_of(name, own) for own in (value if several else [value])]  # type: ignore[attr-defined]
    if not any(texts):
        raise ValueError(f"{name} is empty")
    return ",".join(texts)


def values_of(name: str, value: object) -> list[str]:
    """The option is given once with each of these."""
    placeholder = PLACEHOLDERS[option_of(name)]
    if not placeholder:
        return [""] if flag(name, value) != (name == "polish") else []
    if name == "radius":
        if not isinstance(value, Mapping):
            raise wrong_type(name, 'a dictionary such as {"H": 1.2}', value)
        return [f"{word(name, key)}={real_text(name, own)}" for key, own in value.items()]
    if placeholder == "LIST":
        text_of = {"groups": group_text, "scale": real_text}.get(name, whole_text)
        return [list_text(name, value, text_of)]
    paths = dict.fromkeys(("FILE", "CIF"), _arguments.path)
    readers: dict[str, Callable[[str, object], str]] = {"N": whole_text, "X": real_text, **paths}
    return [readers.get(placeholder, word)(name, value)]


def in_python_terms(message: str) -> str:
    """A message of etr-pack, with its options spelt as they are here."""
    calls = {"--relax": "predict()", "--as-given": "relax()", "--no-polish": "polish=False"}
    keywords = {option: keyword for keyword, option in RENAMED.items()}

    def spelt(match: re.Match[str]) -> str:
        option = match[0]
        if option not in PLACEHOLDERS:
            return option
        return calls.get(option) or keywords.get(option) or option[2:].replace("-", "_")

    message = re.sub(r"--group (sohncke|common|all)\b", r'groups="\1"', message)
    return re.sub(r"(?<![\w/.-])--[a-z-]+", spelt, message)


def with_its_keyword(error: str) -> str:
    """The library's own errors speak of things, and not of the options that gave them."""
    things = {
        "groups": "(plane|space) group",
        "seconds": "^the time ",
        "count": "independent bodies",
    }
    for keyword, pattern in things.items():
        # One about a file begins with its name and a colon.
        if re.search(pattern, error.partition(": ")[0]):
            return f"{keyword}: {error}"
    return error
