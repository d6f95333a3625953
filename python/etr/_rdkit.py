"""Molecules and their conformers, from RDKit."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from . import _geometry
from ._arguments import Array
from ._molecule import Molecule
from ._optional import need
from ._warnings import warn

if TYPE_CHECKING:
    from rdkit.Chem import Conformer, Mol
    from rdkit.ForceField.rdForceField import ForceField

KILOCALORIE = 4.184
MOST_ATOMS = 1000
USUAL_CONFORMERS = 8
WINDOW = 12.0  # in kJ/mol: a lattice seldom pays for more


def parse_smiles(smiles: str) -> Mol:
    purpose = f"{smiles!r} is no file or built-in name, and reading it as a SMILES"
    chem, base = need("rdkit.Chem", purpose), need("rdkit.rdBase", purpose)
    with base.BlockLogs():
        parsed: Mol | None = chem.MolFromSmiles(smiles)
    if parsed is None:
        raise ValueError(f"{smiles!r} is no file, built-in name or valid SMILES")
    return parsed


def components_of(name: str, given: Mol, most: int | None) -> list[list[Molecule]]:
    """The conformers of each fragment, lowest first. Its own are kept, if it has any in space."""
    from rdkit import Chem

    if given.GetNumAtoms() == 0 or any(atom.GetAtomicNum() == 0 for atom in given.GetAtoms()):
        raise ValueError(f"{name} has no atoms, or one of no element")
    components = []
    for fragment in Chem.GetMolFrags(given, asMols=True):
        size = sum(1 + atom.GetTotalNumHs() for atom in fragment.GetAtoms())
        if size > MOST_ATOMS:
            raise ValueError(f"{name[:40]} has {size} atoms, but the limit is {MOST_ATOMS}")
        in_space = bool(conformers_in_space(fragment))
        whole = Chem.AddHs(fragment, addCoords=in_space)
        if in_space and whole.GetNumAtoms() > fragment.GetNumAtoms():
            warn(f"{name}: its hydrogens were missing, and RDKit has placed them")
        conformers = as_given(whole)[:most] if in_space else embedded(name, whole, most)
        components.append(conformers)
    return components


def conformers_in_space(source: Mol) -> list[Conformer]:
    """RDKit calls any flat one a drawing. It is none if it has its hydrogens, at true lengths."""
    whole = all(atom.GetTotalNumHs() == 0 for atom in source.GetAtoms())
    return [
        own
        for own in source.GetConformers()
        if own.Is3D() or (whole and _geometry.is_no_drawing(source, own.GetPositions()))
    ]


def force_field(molecule: Mol, conformer: int, generic: bool = False) -> ForceField | None:
    from rdkit import rdBase
    from rdkit.Chem import rdForceFieldHelpers as helpers

    field: ForceField | None = None
    with rdBase.BlockLogs():
        if not generic and helpers.MMFFHasAllMoleculeParams(molecule):
            # This variant keeps amides and anilines flat, as crystals do.
            types = helpers.MMFFGetMoleculeProperties(molecule, "MMFF94s")
            field = helpers.MMFFGetMoleculeForceField(molecule, types, confId=conformer)
        elif helpers.UFFHasAllMoleculeParams(molecule):
            field = helpers.UFFGetMoleculeForceField(molecule, confId=conformer)
    return field


def molecule_of(source: Mol, positions: Array, energy: float | None) -> Molecule:
    atoms = list(source.GetAtoms())
    isotopes = any(atom.GetIsotope() for atom in atoms)
    return Molecule(
        [atom.GetAtomicNum() for atom in atoms],
        positions,
        charge=sum(atom.GetFormalCharge() for atom in atoms),
        masses=[atom.GetMass() for atom in atoms] if isotopes else None,
        energy=energy,
        name=source.GetProp("_Name") or None if source.HasProp("_Name") else None,
        bonds=[(own.GetBeginAtomIdx(), own.GetEndAtomIdx()) for own in source.GetBonds()],
        bond_orders=[own.GetBondTypeAsDouble() for own in source.GetBonds()],
    )


def as_given(source: Mol) -> list[Molecule]:
    conformers = conformers_in_space(source)
    molecules = []
    for own in conformers:
        field = force_field(source, own.GetId()) if len(conformers) > 1 else None
        energy = KILOCALORIE * field.CalcEnergy() if field else None
        molecules.append(molecule_of(source, own.GetPositions(), energy))
    return sorted(molecules, key=lambda own: own.energy or 0)


def embedded(name: str, source: Mol, most: int | None) -> list[Molecule]:
    from rdkit import Chem, rdBase
    from rdkit.Chem import rdDistGeom, rdMolDescriptors

    if source.GetNumAtoms() == 1:
        return [molecule_of(source, np.zeros((1, 3)), None)]
    if (ideal := _geometry.ideal(source)) is not None:
        return [molecule_of(source, ideal, None)]
    source = one_stereoisomer(name, source)
    rotors = rdMolDescriptors.CalcNumRotatableBonds(source, False)
    settings = rdDistGeom.ETKDGv3()
    found: list[tuple[float, Array]] = []
    generic = False
    # One at a time, so that Ctrl-C is not kept waiting.
    for attempt in range(min(30 + 30 * rotors, 300)):
        # RDKit's generator gives much the same for neighbouring small seeds.
        settings.randomSeed = 7919 * (attempt + 1)
        settings.useRandomCoords = attempt % 2 == 1
        with rdBase.BlockLogs():
            conformer = rdDistGeom.EmbedMolecule(source, settings)
        take_back_ctrl_c()
        if conformer < 0:
            if attempt >= 9 and not found:
                raise ValueError(f"{name}: RDKit finds no geometry for {Chem.MolToSmiles(source)}")
            if attempt == 1 and not found:
                # RDKit holds aromatic rings flat, which those of a helicene or cyclophane are not.
                settings.useBasicKnowledge = False
            continue
        field = force_field(source, conformer, generic)
        if field is None:
            raise ValueError(f"{name}: RDKit has no force field for it, so give its geometry")
        field.Minimize(maxIts=5000, forceTol=1e-6, energyTol=1e-10)
        positions = source.GetConformer(conformer).GetPositions()
        if not (flaw := _geometry.flaw(source, positions)):
            found.append((KILOCALORIE * field.CalcEnergy(), positions))
        elif attempt >= 9 and not found:
            raise ValueError(f"{name}: in RDKit's geometry {flaw}, so give one of your own")
        elif attempt == 3 and not found:
            # MMFF types some small molecules wrongly, such as N2.
            generic = True
    low = low_and_distinct(found)
    if most is None and len(low) > USUAL_CONFORMERS:
        warn(
            f"{name}: only the lowest {USUAL_CONFORMERS} of {len(low)} conformers are used; "
            "`conformers` sets that number"
        )
    return [molecule_of(source, at, energy) for energy, at in low[: most or USUAL_CONFORMERS]]


def stereoisomers(source: Mol) -> Iterator[Mol]:
    try:
        from rdkit.Chem import rdEnumerateStereoisomers as current
    except ImportError:
        # An older RDKit has only the module that a newer one deprecates.
        from rdkit.Chem import EnumerateStereoisomers as former

        options = former.StereoEnumerationOptions(tryEmbedding=True, maxIsomers=64, rand=1)
        yield from former.EnumerateStereoisomers(source, options)
        return
    options = current.StereoEnumerationOptions()
    options.tryEmbedding, options.maxIsomers, options.randomSeed = True, 64, 1
    yield from iter(current.StereoisomerEnumerator(source, options).next, None)


def one_stereoisomer(name: str, source: Mol) -> Mol:
    """Or else each conformer might be another compound."""
    from rdkit import Chem

    isomers = stereoisomers(source)
    first: Mol = next(isomers, source)
    several = next(isomers, None) is not None
    take_back_ctrl_c()
    if several:
        chosen = Chem.MolToSmiles(Chem.RemoveHs(first))
        warn(f"{name}: its stereochemistry is not all stated, so {chosen} is taken")
    return first


def take_back_ctrl_c() -> None:
    """RDKit's embedding leaves a handler of its own, which would swallow the next one."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)


def low_and_distinct(found: list[tuple[float, Array]]) -> list[tuple[float, Array]]:
    """Energies and positions, lowest first and measured from it."""
    found = sorted(found, key=lambda own: own[0])
    kept: list[tuple[float, Array, Array]] = []
    for energy, positions in found:
        above = energy - found[0][0]
        # These are the same for a mirror image, and for any order of like atoms.
        distances = np.sort(np.linalg.norm(positions[:, None] - positions, axis=2), None)
        if above <= WINDOW and all(
            above - other > 0.2 or np.abs(distances - theirs).max() > 0.1
            for other, _, theirs in kept
        ):
            kept.append((above, positions, distances))
    return [own[:2] for own in kept]
