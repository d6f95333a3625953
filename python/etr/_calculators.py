"""Calculators: tblite for a free molecule, a learned potential for crystals, or any of ASE."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from ._arguments import wrong_type
from ._optional import need

if TYPE_CHECKING:
    from ase.calculators.calculator import BaseCalculator

BOHR = 0.529177210903  # in angstrom
HARTREE = 2625.4996394799  # in kJ/mol
ELECTRON_VOLT = 96.48533212331

Rows: TypeAlias = list[list[float]]
# From atomic numbers, positions, the charge and unpaired electrons, to the energy and the forces.
Session: TypeAlias = Callable[[list[int], Rows, float, int], tuple[float, Rows]]


class Tblite:
    """GFN2-xTB for one relaxation. Each calculation begins from the last."""

    def __init__(self) -> None:
        self.calculator: Any = None
        self.result: Any = None

    def __call__(
        self, numbers: list[int], positions: Rows, charge: float, unpaired: int
    ) -> tuple[float, Rows]:
        at = np.array(positions) / BOHR
        if self.calculator is None:
            interface = need("tblite.interface", "A flexible molecule")
            self.calculator = interface.Calculator(
                "GFN2-xTB", np.array(numbers), at, charge, unpaired or None
            )
            self.calculator.set("verbosity", 0)
            self.calculator.set("accuracy", 10)
        self.calculator.update(at)
        self.result = self.calculator.singlepoint(self.result)
        forces: Rows = (-HARTREE / BOHR * self.result.get("gradient")).tolist()
        return HARTREE * float(self.result.get("energy")), forces


def gfn2_xtb() -> Callable[[], Session]:
    """Raises at once if tblite is missing."""
    need("tblite.interface", "A flexible molecule")
    return Tblite


def from_ase(name: str, given: object) -> tuple[Callable[[], Session], bytes]:
    """Its sessions, and what saved conformers know it by. It is called by one thread at a time."""
    if not all(hasattr(given, own) for own in ("get_potential_energy", "get_forces")):
        raise wrong_type(name, "a calculator of ASE", given)
    ase = need("ase", "A calculator")
    calculator: BaseCalculator = given  # type: ignore[assignment]
    lock = threading.Lock()

    def calculate(
        numbers: list[int], positions: Rows, charge: float, unpaired: int
    ) -> tuple[float, Rows]:
        # Calculators look for the charge and the spin in different places.
        atoms = ase.Atoms(numbers, positions, info={"charge": int(charge), "spin": unpaired + 1})
        atoms.set_initial_charges([charge] + [0] * (len(numbers) - 1))
        atoms.set_initial_magnetic_moments([unpaired] + [0] * (len(numbers) - 1))
        with lock:
            atoms.calc = calculator
            forces: Rows = (ELECTRON_VOLT * atoms.get_forces()).tolist()
            return ELECTRON_VOLT * float(atoms.get_potential_energy()), forces

    return lambda: calculate, name_of(calculator).encode(errors="replace")


def name_of(calculator: object) -> str:
    """With its plain settings. A function that makes one goes by its own name."""
    if isinstance(calculator, partial):
        return " ".join(
            [
                name_of(calculator.func),
                *plain(calculator.keywords | dict(enumerate(calculator.args))),
            ]
        )
    if not hasattr(calculator, "get_potential_energy"):
        return str(getattr(calculator, "__name__", type(calculator).__name__))
    return " ".join([type(calculator).__name__, *plain(getattr(calculator, "parameters", {}))])


def plain(settings: Mapping[Any, object]) -> list[str]:
    pairs = sorted(settings.items(), key=lambda own: str(own[0]))
    return [f"{key}={own}" for key, own in pairs if isinstance(own, str | int | float)]


def learned_potential(model: str = "7net-0", device: str = "cpu") -> BaseCalculator:
    """SevenNet, which learned from PBE, with the D3 dispersion that PBE lacks.

    Args:
        model: A name that the package sevenn knows, or the path of a model.
        device: As for PyTorch, such as "cuda".
    """
    purpose = "A learned potential"
    dispersion = need("dftd3.ase", purpose).DFTD3(method="PBE", damping="d3bj")
    # It warns of PyTorch's future, and of options for speed on a GPU.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        network = need("sevenn.calculator", purpose).SevenNetCalculator(model, device=device)
    both = need("ase.calculators.mixing", purpose).SumCalculator([network, dispersion])
    both.parameters = {"model": model, "dispersion": "D3(BJ)"}
    return cast("BaseCalculator", both)
