"""Powder patterns: measured ones, and those of crystals."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Array, PathLike, real, vector, word


class Pattern:
    """A powder pattern of X-rays.

    Attributes:
        two_theta: In degrees, rising.
        intensity: At each angle.
        sigma: The standard errors, or None to judge them by the intensities.
        wavelength: In angstrom, or None. It may be given as an anode, such as "Cu".
    """

    def __init__(
        self,
        two_theta: ArrayLike,
        intensity: ArrayLike,
        sigma: ArrayLike | None = None,
        wavelength: float | str | None = None,
    ) -> None:
        self.two_theta: Array = vector("two_theta", two_theta)
        self.intensity: Array = vector("intensity", intensity)
        self.sigma: Array | None = None if sigma is None else vector("sigma", sigma)
        self.wavelength = None if wavelength is None else angstroms("wavelength", wavelength)
        _core.check_pattern(self._fields())

    def _fields(self) -> dict[str, object]:
        columns = {"two_theta": self.two_theta, "intensity": self.intensity, "sigma": self.sigma}
        lists = {name: np.ravel(own).tolist() for name, own in columns.items() if own is not None}
        return {**lists, "wavelength": self.wavelength}

    def _drawn(self) -> tuple[dict[str, object], list[Reflection], bytes]:
        return self._fields(), [], b""

    def write(self, path: PathLike, format: str | None = None) -> None:
        """Writes .xy columns, an .svg picture, or the reflections as .csv."""
        name = _arguments.path("path", path)
        chosen = os.path.splitext(name)[1][1:] if format is None else word("format", format)
        _core.write_pattern(os.fsencode(name), chosen.lower(), *self._drawn())

    def _repr_svg_(self) -> str:
        return _core.pattern_svg(*self._drawn()).decode(errors="replace")

    def __repr__(self) -> str:
        span = f"from {self.two_theta[0]:g} to {self.two_theta[-1]:g} degrees"
        radiation = "no wavelength" if self.wavelength is None else f"{self.wavelength:g} angstrom"
        return f"<etr.{type(self).__name__}: {len(self.two_theta)} points {span}, {radiation}>"


class Reflection(NamedTuple):
    """One of a Laue class. Its amplitude is in electrons, and the strongest intensity is 100."""

    hkl: tuple[int, int, int]
    multiplicity: int
    spacing: float
    two_theta: float
    amplitude: float
    intensity: float


class SimulatedPattern(Pattern):
    """A Pattern whose highest point is 100, with its `reflections` and its crystal's `name`."""

    def __init__(self, fields: dict[str, Any]) -> None:
        super().__init__(fields["two_theta"], fields["intensity"], None, fields["wavelength"])
        self.reflections = [Reflection(tuple(hkl), *rest) for hkl, *rest in fields["reflections"]]
        self.name: str = fields["name"]

    def _drawn(self) -> tuple[dict[str, object], list[Reflection], bytes]:
        return self._fields(), self.reflections, self.name.encode(errors="replace")


def angstroms(name: str, value: object) -> float:
    given = value if isinstance(value, str) else repr(real(name, value))
    return _core.wavelength_in(given.encode(errors="replace"))
