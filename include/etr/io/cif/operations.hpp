// Reads a symmetry operation, such as -x,y+1/2,-z.
#pragma once

#include "etr/crystal/cell_contents.hpp"
#include "etr/io/cif/blocks.hpp"
#include "etr/io/text/text_file.hpp"

namespace etr::detail {

/// Takes a number such as 2, 1/2 or 0.5 off the front. NaN if there is none.
inline double take_fraction(std::string_view& rest) {
  const auto take = [&] {
    const std::size_t length = std::min(rest.find_first_not_of("0123456789."), rest.size());
    const double value = parse_number(rest.substr(0, length)).value_or(NAN);
    rest.remove_prefix(length);
    return value;
  };
  const double numerator = take();
  if (!rest.starts_with('/')) return numerator;
  rest.remove_prefix(1);
  return numerator / take();
}

/// One row of a triplet, such as 1/2-x, as the factors of x, y and z and then the constant.
inline Point<4> parse_triplet_row(std::string_view rest) {
  Point<4> row{};
  while (!rest.empty()) {
    double factor = rest[0] == '-' ? -1 : 1;
    if (rest[0] == '-' || rest[0] == '+') rest.remove_prefix(1);
    const auto axis = [&] { return std::string_view("xyz").find(rest.empty() ? '?' : rest[0]); };
    if (axis() > 2) factor *= take_fraction(rest);
    if (rest.starts_with('*')) rest.remove_prefix(1);
    const std::size_t column = std::min<std::size_t>(axis(), 3);
    if (column < 3) rest.remove_prefix(1);
    row.entries.at(column) += factor;
    if (!rest.empty() && rest[0] != '-' && rest[0] != '+') return {NAN};
  }
  return row;
}

inline Isometry parse_triplet(std::string_view triplet) {
  const std::string plain = without(lower_case(triplet), " \t\r\n_");
  const std::vector<std::string_view> rows = words_of(plain, ",");
  Isometry operation{};
  for (int i = 0; i < 3 && rows.size() == 3; ++i) {
    const Point<4> row = parse_triplet_row(rows[i]);
    for (int j = 0; j < 3; ++j) operation.turn[j][i] = row[j];
    // A decimal such as 0.333 stands for the fraction that it was rounded from.
    const double parts = Operation<3>::denominator * row[3];
    operation.shift[i] = std::abs(parts - std::round(parts)) < 0.1
                             ? std::round(parts) / Operation<3>::denominator
                             : row[3];
  }
  require(std::abs(std::abs(determinant(operation.turn)) - 1) < 1e-9 && norm(operation.turn) < 10 &&
              norm(operation.shift) < 1e3,
          TextFile::quoted(triplet), " is no symmetry operation");
  return operation;
}

}  // namespace etr::detail
