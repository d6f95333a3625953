"""Write include/etr/diffraction/form_factor_table.hpp to standard output. Needs gemmi."""

import gemmi

HEAVIEST = 98
HEADER = f"""\
// The scattering of X-rays by neutral atoms, from the International Tables for Crystallography,
// volume C, table 6.1.1.4. Written by tools/make_form_factor_table.py. Do not edit.
#pragma once

#include <array>

namespace etr::detail {{

/// From hydrogen on: a1 to a4, b1 to b4, and c.
// clang-format off
inline constexpr std::array<std::array<double, 9>, {HEAVIEST}> form_factor_table{{{{"""
FOOTER = """\
}};
// clang-format on

}  // namespace etr::detail"""


def main() -> None:
    print(HEADER)
    for number in range(1, HEAVIEST + 1):
        terms = ", ".join(f"{term:.6g}" for term in gemmi.Element(number).it92.get_coefs())
        print(f"    {{{terms}}},")
    print(FOOTER)


if __name__ == "__main__":
    main()
