"""Write include/etr/symmetry/space_group_table.hpp to standard output.

The operations come from spglib's database (BSD-3-Clause). gemmi supplies the classical
Hermann-Mauguin symbol of each setting, because the newer symbols with an e glide are ambiguous.
Needs Debian's python3-spglib and python3-gemmi.
"""

from fractions import Fraction

import gemmi
import spglib

HEADER = """\
// The 530 settings of the 230 space groups. Written by tools/make_space_group_table.py from the
// database of spglib (Atsushi Togo and contributors, BSD-3-Clause). Do not edit.
#pragma once

#include <array>

#include "etr/symmetry/setting.hpp"

namespace etr::detail {

// clang-format off
inline constexpr std::array<Setting, 530> space_group_table{{"""

FOOTER = """\
}};
// clang-format on

}  // namespace etr::detail"""


def triplet(rotation: list[list[int]], translation: list[float]) -> str:
    """An operation in the form -x,y+1/2,-z."""
    rows = []
    for row, shift in zip(rotation, translation, strict=True):
        terms = "".join("-+"[k > 0] + axis for k, axis in zip(row, "xyz", strict=True) if k)
        fraction = Fraction(round(24 * shift) % 24, 24)
        rows.append(terms.removeprefix("+") + (f"+{fraction}" if fraction else ""))
    return ",".join(rows)


def generators(operations: list[str]) -> list[str]:
    """Some of the operations, whose products give them all."""
    chosen: list[str] = []
    reached = {gemmi.Op("x,y,z")}
    for operation in operations:
        if gemmi.Op(operation) in reached:
            continue
        chosen.append(operation)
        while new := {(a * gemmi.Op(b)).wrap() for a in reached for b in chosen} - reached:
            reached |= new
    return chosen


def main() -> None:
    print(HEADER)
    for hall_number, classical in zip(range(1, 531), gemmi.spacegroup_table(), strict=False):
        kind = spglib.get_spacegroup_type(hall_number)
        if kind["number"] != classical.number:
            raise ValueError(f"spglib and gemmi disagree on setting {hall_number}")
        found = spglib.get_symmetry_from_database(hall_number)
        operations = list(map(triplet, found["rotations"].tolist(), found["translations"].tolist()))
        spellings = [kind["international_full"], kind["international"].split("=")[-1]]
        others = dict.fromkeys(s.replace("_", "").replace(" ", "") for s in spellings)
        others.pop(classical.hm.replace(" ", ""), None)
        fields = [classical.xhm(), " ".join(others), " ".join(generators(operations))]
        print(f"  {{{kind['number']}, " + ", ".join(f'"{field}"' for field in fields) + "},")
    print(FOOTER)


if __name__ == "__main__":
    main()
