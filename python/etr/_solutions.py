"""Crystals that are ranked by a powder pattern."""

from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import Array
from ._results import Crystals, Listing, Packing, Packings, Torsion


class Texture(NamedTuple):
    """Preferred orientation, after March and Dollase, in a fraction of the sample."""

    axis: tuple[int, int, int]
    ratio: float
    fraction: float


class Profile(NamedTuple):
    """The part of the pattern that was fitted, and the angles of its reflections."""

    two_theta: Array
    observed: Array
    calculated: Array
    reflections: Array


class Solution(Packing):
    """A Packing of molecules that was fitted to a powder pattern.

    Attributes:
        misfit: The share of the pattern's peaks that it leaves unexplained.
        trusted: Whether it had the full fit, and there is no doubt of it.
        doubts: The reasons not to trust it.
        rwp: In per cent. This and the next seven are None without the full fit.
        rwp_pawley: The same with free intensities.
        gap: The misfit of the best other arrangement over this one's.
        contact: The shortest distance between molecules, without hydrogens, in angstrom.
        zero: Of the angles, in degrees.
        b_factor: Of all atoms, in square angstrom.
        texture: If it has any.
        profile: The measured and the calculated pattern.
        energy: Of the predicted crystal that it came from, if any, in kJ/mol for a formula unit.
        g_per_cm3: The density.
        torsions: Those that could turn.
    """

    def _take(self, fields: dict[str, Any]) -> None:
        super()._take(fields)
        self.misfit: float = fields["misfit"]
        self.doubts: list[str] = fields.get("doubts", [])
        self.rwp: float | None = fields.get("rwp")
        self.rwp_pawley: float | None = fields.get("rwp_pawley")
        self.trusted = self.rwp is not None and not self.doubts
        self.gap: float | None = fields.get("gap")
        self.contact: float | None = fields.get("contact")
        self.zero: float | None = fields.get("zero")
        self.b_factor: float | None = fields.get("b_factor")
        self.texture = Texture(*fields["texture"]) if "texture" in fields else None
        self.profile = Profile(*map(np.array, fields["profile"])) if "profile" in fields else None
        self.energy: float | None = fields.get("energy")
        self.g_per_cm3: float = fields["g_per_cm3"]
        self.torsions = [Torsion(*own) for own in fields["torsions"]]

    def _record(self) -> dict[str, object]:
        names = ("misfit", "rwp", "rwp_pawley", "trusted", "energy", "g_per_cm3")
        return super()._record() | {name: getattr(self, name) for name in names}

    def _info(self) -> dict[str, object]:
        return {"group": self.group, "misfit": self.misfit}

    def __repr__(self) -> str:
        rwp = "" if self.rwp is None else f", Rwp {self.rwp:.1f}%"
        doubts = ", not to be trusted" if self.doubts else ""
        return f"<etr.Solution in {self.group}: misfit {self.misfit:.4f}{rwp}{doubts}>"


class Solutions(Listing[Solution]):
    """A sequence of Solution, the least misfit first. It prints as etr-pack's table.

    Attributes:
        stop: Why the search ended.
        warnings: What it had to say.
        runs: How many each group had.
    """

    _kind = Solution

    @property
    def misfits(self) -> Array:
        return np.array([own.misfit for own in self])


def listing_of(report: _core.Report) -> Packings | Crystals | Solutions:
    summary = report.summary()
    if summary["fitted"]:
        return Solutions(report)
    return Crystals(report) if summary["relaxed"] else Packings(report)
