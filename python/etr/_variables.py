"""The variables that a function is minimised over."""

import math
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import TypeAlias

from ._arguments import Array, flag, real, whole, wrong_type


@dataclass(frozen=True)
class Variable:
    """Made by bounded, periodic, logarithmic, integer, categorical, unbounded or fixed."""

    lower: float
    upper: float
    periodic: bool = False
    integer: bool = False
    guess: float = 0.0
    spread: float = 0.0
    logarithmic: bool = False
    categorical: bool = False

    def __post_init__(self) -> None:
        for name in ("lower", "upper", "guess", "spread"):
            object.__setattr__(self, name, real(name, getattr(self, name)))
        for name in ("periodic", "integer", "logarithmic", "categorical"):
            object.__setattr__(self, name, flag(name, getattr(self, name)))
        if not self.lower <= self.upper:
            raise ValueError(f"lower is {self.lower}, but must be at most upper, {self.upper}")


DomainLike: TypeAlias = Iterable[Variable | Sequence[float] | Array]


def bounded(lower: float, upper: float) -> Variable:
    """A number in [lower, upper]. No point outside is ever evaluated."""
    return Variable(lower, upper)


def periodic(lower: float, upper: float) -> Variable:
    """A number in [lower, upper), whose two ends are the same point."""
    return Variable(lower, upper, periodic=True)


def integer(lower: int, upper: int) -> Variable:
    """One of the whole numbers in [lower, upper]. It reaches the objective as a float."""
    return Variable(lower, upper, integer=True)


def logarithmic(lower: float, upper: float) -> Variable:
    """A positive number in [lower, upper], of which each decade is searched alike."""
    if not real("lower", lower) > 0:
        raise ValueError(f"lower is {lower}, but must be positive")
    return Variable(lower, upper, logarithmic=True)


def categorical(count: int) -> Variable:
    """One of so many choices that have no order. It reaches the objective as 0.0, 1.0 and so on."""
    return Variable(0, whole("count", count, least=1) - 1, integer=True, categorical=True)


def fixed(value: float) -> Variable:
    """Always this value."""
    return Variable(real("value", value), value)


def unbounded(guess: float, spread: float) -> Variable:
    """Any number. The search begins about the guess, at distances of about the spread."""
    if not real("spread", spread) > 0:
        raise ValueError(f"spread is {spread}, but must be positive")
    return Variable(-math.inf, math.inf, guess=guess, spread=spread)


def variables_of(domain: object) -> tuple[Variable, ...]:
    if not isinstance(domain, Iterable) or isinstance(domain, str | bytes):
        raise wrong_type("domain", "a list of variables, such as [etr.bounded(0, 1)]", domain)
    return tuple(variable_of(f"domain[{k}]", own) for k, own in enumerate(domain))


def variable_of(name: str, given: object) -> Variable:
    if isinstance(given, Variable):
        return given
    if not (isinstance(given, Iterable) and isinstance(given, Sized) and len(given) == 2):
        raise wrong_type(name, "a variable or a pair of bounds", given)
    try:
        return bounded(*given)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name}: {error}") from None
