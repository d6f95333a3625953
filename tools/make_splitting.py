"""Prints the polynomials of include/etr/energy/sums/splitting.hpp. Needs SciPy.

Each stands for r^-n within the unit ball, and meets it with the same slope. The higher terms leave
the least of the Fourier transform beyond the band (Natoli and Ceperley, 1995).
"""

import numpy as np
from scipy.special import sici

BAND = 11
DEGREE = 6
RADII = (np.arange(4000) + 0.5) / 4000
WAVES = np.linspace(BAND, BAND + 40, 800)


def inner_transform(values: np.ndarray) -> np.ndarray:
    return (np.sinc(np.outer(WAVES, RADII) / np.pi) * RADII**2 * values).mean(axis=1)


def outer_transform(power: int) -> np.ndarray:
    k = WAVES
    if power == 1:
        return np.cos(k) / k**2
    rest = k**4 * (np.pi / 2 - sici(k)[0])
    return (np.sin(k) * (6 - k**2) + np.cos(k) * (2 * k - k**3) + rest) / (24 * k)


def main() -> None:
    depth = 1 - RADII**2
    for power in (1, 6):
        fixed = inner_transform(1 + power / 2 * depth) + outer_transform(power)
        free = np.array([inner_transform(depth**j) for j in range(2, DEGREE + 1)])
        terms = np.linalg.lstsq((free * WAVES).T, -fixed * WAVES, rcond=None)[0]
        print(power, [1, power / 2, *terms.round(6).tolist()])


if __name__ == "__main__":
    main()
