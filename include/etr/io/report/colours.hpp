// The colours of the bodies in a picture.
#pragma once

#include <numbers>

#include "etr/io/report.hpp"

namespace etr::detail {

/// One for each operation of a plane group.
inline constexpr std::array<std::string_view, 12> palette{
    "#5b8fc7", "#f0a04b", "#6bb392", "#dd6b66", "#a68cc4", "#e8cf5f",
    "#79c3cf", "#e79ab8", "#a98467", "#a3c05f", "#9aa5b1", "#3f6c8f"};

/// Past the palette, hues follow each other by the golden angle.
inline std::string colour(int number) {
  if (number < std::ssize(palette)) return std::string(palette[number]);
  std::string code = "#";
  for (int channel = 0; channel < 3; ++channel) {
    const double wave = phasor_of_turns(number * std::numbers::phi + channel / 3.0).cos;
    const auto level = static_cast<unsigned>(130 + 25 * (number % 3) + 65 * wave);
    for (const unsigned digit : {level / 16, level % 16}) code += "0123456789abcdef"[digit];
  }
  return code;
}

/// For a copy, by its place in the cell. Colours tell kinds apart; with one kind, independent
/// bodies; and with one body, operations.
template <int Dim>
int colour_number(const Report<Dim>& report, const Packing<Dim>& packing, int copy) {
  const int body = copy / static_cast<int>(packing.group.order());
  if (!report.others.empty() && !report.is_relaxed()) return packing.shape_of(body);
  return packing.others.empty() ? copy % static_cast<int>(palette.size()) : body;
}

}  // namespace etr::detail
