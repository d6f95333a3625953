// Reads GROMACS's .gro, whose lengths are in nanometres.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

inline constexpr double angstrom_per_nanometre = 10;

/// The coordinates start in column 21, and are as wide as their decimal points are apart.
inline AtomRecord read_gro_atom(const TextFile& file, Index line) {
  const std::string_view row = file.line(line);
  const std::size_t width = row.find_first_of(".,", 25) - 24;
  const auto is_point = [&](std::size_t at) {
    return at < row.size() && (row[at] == '.' || row[at] == ',');
  };
  if (is_point(24) && width >= 6 && width < 30 && is_point(24 + 2 * width) &&
      is_whole(file.columns(line, 16, 20))) {
    Fields fixed;
    for (std::size_t first = 21; fixed.size() < 3; first += width)
      fixed.push_back(file.columns(line, first, first + width - 1));
    return {line, angstrom_per_nanometre * file.point(line, fixed, 0), "",
            std::string(file.columns(line, 11, 15))};
  }
  // The line has lost its columns: the name, the atom's number and the coordinates follow each
  // other.
  const Fields fields = file.fields(line);
  std::size_t x = 2;
  while (x < fields.size() &&
         (!is_whole(fields[x - 1]) || is_whole(fields[x]) || !parse_number(fields[x])))
    ++x;
  const Point<3> position = file.point(line, fields, x);
  return {line, angstrom_per_nanometre * position, "", std::string(fields[x - 2])};
}

inline bool is_gro_count(const Fields& fields) { return fields.size() == 1 && is_whole(fields[0]); }

inline AtomRecords read_gro(const TextFile& file) {
  // The title may be anything, even a number.
  Index head = 0;
  while (head < 8 && (!is_gro_count(file.fields(head)) ||
                      is_gro_count(file.fields(file.next_filled(head + 1)))))
    ++head;
  if (head == 8) file.fail(1, "the second line of a .gro file gives the number of atoms");
  const Index count = file.count(head, file.fields(head)[0], "atoms", most_parts);
  AtomRecords records;
  const auto is_box = [&](const Fields& row) {
    return std::ranges::all_of(row, [](auto word) { return parse_number(word).has_value(); });
  };
  Index line = file.next_filled(head + 1);
  for (; records.listed() < count; line = file.next_filled(line + 1)) {
    if (is_box(file.fields(line)))
      file.fail(head, count, " atoms are announced, but ", records.listed(), " follow");
    records.add(file, read_gro_atom(file, line));
  }
  const Fields box = file.fields(line);
  if (!is_box(box))
    file.fail(line, "there are more atoms than the ", count, " announced, or this is no box");
  constexpr std::array places{0, 4, 8, 1, 2, 3, 5, 6, 7};
  Linear<3>& lattice = records.box.emplace();
  for (std::size_t k = 0; k < std::min(box.size(), places.size()); ++k)
    lattice[places[k] / 3][places[k] % 3] = angstrom_per_nanometre * file.number(line, box[k]);
  records.more_records = file.next_filled(line + 1) < file.size();
  return records;
}

}  // namespace etr::detail
