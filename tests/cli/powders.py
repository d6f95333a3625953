"""Crystals with a known answer, and their patterns by gemmi's structure factors."""

import gemmi
import numpy as np

WAVELENGTH = 1.540593


def structure_of(path):
    structure = gemmi.make_small_structure_from_block(gemmi.cif.read(str(path))[0])
    structure.change_occupancies_to_crystallographic()
    for site in structure.sites:
        site.u_iso, site.aniso = 3 / (8 * np.pi**2), gemmi.SMat33d(0, 0, 0, 0, 0, 0)
    return structure


def amplitudes(structure, indices):
    calculator = gemmi.StructureFactorCalculatorX(structure.cell)
    return np.abs([calculator.calculate_sf_from_small_structure(structure, own) for own in indices])


def measure(cif, name="powder.xy", texture=None):
    """Writes noisy counts, with the peak shape of no program. Returns the cell, 0.2% off."""
    structure = structure_of(cif)
    half = gemmi.make_miller_array(structure.cell, gemmi.SpaceGroup("P-1"), 1.6)
    vectors = half @ np.array(structure.cell.fractionalization_matrix.tolist())
    lengths = np.linalg.norm(vectors, axis=1)
    theta = np.arcsin(WAVELENGTH * lengths / 2)
    heights = amplitudes(structure, half.tolist()) ** 2 * (1 + np.cos(2 * theta) ** 2)
    heights /= np.sin(theta) * np.sin(2 * theta)
    if texture:
        axis = np.array(texture[0]) @ np.array(structure.cell.fractionalization_matrix.tolist())
        along = (vectors @ axis / lengths / np.linalg.norm(axis)) ** 2
        heights *= (texture[1] ** 2 * along + (1 - along) / texture[1]) ** -1.5
    angles = np.arange(4, 55, 0.02)
    apart = (angles[:, None] - 0.04 - np.degrees(2 * theta)) / 0.09
    peaks = (1 + apart**2) ** -2 @ heights
    counts = np.random.default_rng(1).poisson(30_000 * peaks / peaks.max() + 3000 / angles)
    np.savetxt(name, np.column_stack([angles, counts]), fmt="%g")
    cell = np.array(structure.cell.parameters) * [1.002, 0.998, 1.002, 1, 1, 1]
    return ",".join(f"{own:.4f}" for own in cell)
