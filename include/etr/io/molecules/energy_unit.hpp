// The units in which files give energies.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace etr {

enum class EnergyUnit : std::uint8_t { hartree, electronvolt, kcal_per_mol, kj_per_mol };

inline constexpr std::array<std::string_view, 4> energy_unit_names{"hartree", "eV", "kcal/mol",
                                                                   "kJ/mol"};

}  // namespace etr
