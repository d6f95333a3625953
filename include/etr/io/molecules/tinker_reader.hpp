// Reads Tinker's XYZ: a count and a title, perhaps a box, and numbered atoms with types and bonds.
#pragma once

#include "etr/io/molecules/box.hpp"

namespace etr::detail {

inline bool is_tinker_box(const Fields& fields) {
  return fields.size() == 6 &&
         std::ranges::all_of(fields, [](auto word) { return parse_number(word).has_value(); });
}

/// Whether a frame starts on that line.
inline bool starts_tinker(const TextFile& file, Index head) {
  const Fields count = file.fields(head);
  if (count.empty() || !is_whole(count[0])) return false;
  Index line = file.next_filled(head + 1);
  if (is_tinker_box(file.fields(line))) line = file.next_filled(line + 1);
  const Fields first = file.fields(line);
  return first.size() > 5 && first[0] == "1" && is_letter(first[1][0]) && parse_number(first[2]) &&
         is_whole(first[5]);
}

inline AtomRecords read_tinker(const TextFile& file, Index head) {
  const Index count = file.count(head, file.fields(head)[0], "atoms", most_parts);
  AtomRecords records;
  Index line = file.next_filled(head + 1);
  if (is_tinker_box(file.fields(line))) {
    records.box = cell_in(file.fields(line), 0);
    line = file.next_filled(line + 1);
  }
  for (; records.listed() < count; line = file.next_filled(line + 1)) {
    if (line == file.size())
      file.fail(head, count, " atoms are announced, but ", records.listed(), " follow");
    const Fields fields = file.fields(line);
    AtomRecord atom{line, file.point(line, fields, 2)};
    atom.type = fields[1];
    records.add(file, atom);
  }
  records.more_records = starts_tinker(file, line);
  if (!records.more_records && file.fields(line).size() > 4 && is_whole(file.fields(line)[0]))
    file.fail(line, "there are more atoms than the ", count, " announced");
  return records;
}

}  // namespace etr::detail
