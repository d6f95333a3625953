"""What the C++ side asks of gemmi, spglib and zlib. Each is imported when it is first needed."""

from __future__ import annotations

import re
import zlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import gemmi

WANTED_TAGS = ("_cell_", "_atom_site_", "_symmetry_", "_space_group_")
LISTING_TAGS = ("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz")
HALL_TAGS = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
NAMING_TAGS = (
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_space_group_it_number",
    "_symmetry_int_tables_number",
)


@dataclass
class CifBlock:
    """As in etr/io/text/cif_block.hpp."""

    name: str
    items: dict[str, list[str]] = field(default_factory=dict)
    operations: list[list[list[float]]] = field(default_factory=list)
    fault: str = ""

    def add(self, tag: str, values: list[str]) -> None:
        from gemmi import cif

        plain = tag.lower().replace(".", "_")
        if values and plain.startswith(WANTED_TAGS):
            self.items.setdefault(plain, []).extend(map(cif.as_string, values))

    def first(self, *tags: str) -> str:
        return next(filter(None, (self.items.get(tag, [""])[0] for tag in tags)), "")


def operations_of(block: CifBlock) -> list[gemmi.Op]:
    """Those that are listed, or else those of the group that is named."""
    import gemmi

    for tag in LISTING_TAGS:
        if tag in block.items:
            return [gemmi.Op(triplet) for triplet in block.items[tag]]
    if hall := block.first(*HALL_TAGS):
        return sorted(gemmi.symops_from_hall(hall), key=sorting_key)
    name = block.first(*NAMING_TAGS)
    if not name:
        raise ValueError("it has neither symmetry operations nor a space group")
    angles = [gemmi.cif.as_number(block.first(f"_cell_angle_{own}")) for own in ("alpha", "gamma")]
    group = gemmi.find_spacegroup_by_name(name, angles[0], angles[1])
    if group is None:
        raise ValueError(f"unknown space group '{name}'")
    return sorted(group.operations(), key=sorting_key)


def sorting_key(operation: gemmi.Op) -> tuple[object, object]:
    """The order of gemmi's C++, so that the same molecule of the cell comes first."""
    return operation.rot, operation.tran


def cif_blocks(text: bytes, most: int) -> list[CifBlock]:
    from gemmi import cif

    try:
        document = cif.read_string(text.decode(errors="replace"))
    except (ValueError, RuntimeError) as error:
        raise ValueError(re.sub(r"^\w+:", "line:", str(error))[:300]) from None
    blocks: list[CifBlock] = []
    for source in document:
        if len(blocks) == most:
            break
        block = CifBlock(source.name)
        for item in source:
            if item.pair is not None:
                block.add(item.pair[0], [item.pair[1]])
            elif item.loop is not None:
                tags, values = item.loop.tags, item.loop.values
                for column, tag in enumerate(tags):
                    block.add(tag, values[column :: len(tags)])
        if "_atom_site_fract_x" not in block.items:
            continue
        try:
            seitz = [own.float_seitz() for own in operations_of(block)]
            block.operations = [[list(row) for row in own[:3]] for own in seitz]
        except (ValueError, RuntimeError) as error:
            block.fault = str(error)
        blocks.append(block)
    return blocks


def gunzip(packed: bytes, limit: int) -> bytes:
    """No more than the limit. A file may hold several members, one after another."""
    unpacked = bytearray()
    while packed.startswith(b"\x1f\x8b") and len(unpacked) < limit:
        member = zlib.decompressobj(16 + zlib.MAX_WBITS)
        try:
            unpacked += member.decompress(packed, limit - len(unpacked))
        except zlib.error:
            raise ValueError("the gzip data is damaged") from None
        if not member.eof and len(unpacked) < limit:
            raise ValueError("the gzip data is cut short")
        packed = member.unused_data
    return bytes(unpacked)


def standard_cell(
    lattice: list[list[float]], positions: list[list[float]], elements: list[int], tolerance: float
) -> tuple[int, int]:
    """The space group, and the atoms in its standard cell. The lattice's vectors are columns."""
    import spglib

    rows = [list(row) for row in zip(*lattice, strict=True)]
    try:
        found = spglib.get_symmetry_dataset((rows, positions, elements), tolerance)
    except getattr(spglib, "SpglibError", ()):
        found = None
    return (0, 0) if found is None else (found.number, len(found.std_types))
