"""Checks of arguments, whose errors name them."""

import numbers
import os
import reprlib
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
PathLike: TypeAlias = str | os.PathLike[str]


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, but got {reprlib.repr(value)}")


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


def whole(name: str, value: object, least: int = -(2**31), most: int = 2**31 - 1) -> int:
    """A float will do if it is whole, so that 1e6 may be written."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "a whole number", value)
    if not least <= int(value) <= most:
        raise ValueError(f"{name} is {reprlib.repr(value)}, but must be from {least} to {most}")
    return int(value)


def count(name: str, value: object) -> int:
    return whole(name, value, -(2**63), 2**63 - 1)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def word(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    if "\0" in value:
        raise ValueError(f"{name} has a null character")
    return value


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path", value)
    if not os.fspath(value):
        raise ValueError(f"{name} is empty")
    return word(name, os.fsdecode(value))


def check_callable(name: str, value: object) -> None:
    if not callable(value):
        raise wrong_type(name, "callable", value)


def array(name: str, value: object) -> Array:
    """NumPy alone would take None for NaN, read strings, and drop imaginary parts."""
    try:
        given = np.asarray(value)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, in rows of equal length") from None
    if given.dtype.kind == "O" and all(hasattr(own, "__float__") for own in given.flat):
        return given.astype(np.float64)
    if given.dtype.kind not in "fiub":
        culprit = next((own for own in given.flat if not isinstance(own, numbers.Real)), value)
        raise wrong_type(name, "real numbers", culprit)
    return given.astype(np.float64, copy=False)


def vector(name: str, value: object) -> Array:
    given = array(name, value)
    if given.ndim > 1:
        raise ValueError(f"{name} must have one dimension, but has the shape {given.shape}")
    return np.ascontiguousarray(given)


def one_number(name: str, value: object) -> float:
    """An array of one element will do, as from NumPy or PyTorch."""
    given = array(name, value)
    if given.size != 1:
        raise ValueError(f"{name} must be one number, but has the shape {given.shape}")
    return float(given.flat[0])


def rows(name: str, value: object) -> Array:
    """A matrix. A vector is taken for its one column."""
    given = array(name, value)
    if given.ndim > 2:
        raise ValueError(f"{name} must have a row for each point, but has the shape {given.shape}")
    return given if given.ndim == 2 else given.reshape(-1, 1)


def table(name: str, value: object, *widths: int) -> Array:
    """A finite copy, with one of these numbers of columns."""
    given = array(name, value)
    if given.ndim != 2 or given.shape[1] not in widths:
        wanted = " or ".join(f"(n, {width})" for width in widths)
        raise ValueError(f"{name} must have the shape {wanted}, but has {given.shape}")
    return finite(name, given)


def finite(name: str, given: Array) -> Array:
    if not np.isfinite(given).all():
        raise ValueError(f"{name} must be finite, but has {given[~np.isfinite(given)].flat[0]}")
    return given.copy()


def check_keywords(call: str, given: Mapping[str, object], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"{call}() has no argument {name!r}{hint}")
