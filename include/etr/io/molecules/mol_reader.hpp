// Reads MOL and SDF files, in the V2000 and V3000 forms.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

/// The first two numbers of a counts or bond line. They have three columns each, and run together
/// from 100 on.
inline Fields leading_pair(const TextFile& file, Index line) {
  const Fields fields = file.fields(line);
  Fields fixed{file.columns(line, 1, 3), file.columns(line, 4, 6)};
  const bool together =
      !fields.empty() && fields[0].size() > 3 && is_whole(fixed[0]) && fixed[1].size() == 3;
  if (together && fields[0].size() <= 6) return fixed;
  if (fields.size() < 2) file.fail(line, "two whole numbers are needed");
  return fields[1].size() > 3 && is_whole(fixed[0]) && is_whole(fixed[1]) ? fixed : fields;
}

inline void add_bond(const TextFile& file, Index line, std::string_view a, std::string_view b,
                     AtomRecords& records) {
  std::array<Index, 2>& bond = records.bonds.emplace_back();
  for (int end = 0; const std::string_view word : {a, b}) {
    const double atom = file.number(line, word);
    if (atom < 1 || atom > static_cast<double>(records.atoms.size()))
      file.fail(line, "a bond names atom ", atom, ", which does not exist");
    bond[end++] = static_cast<Index>(atom) - 1;
  }
}

/// A charge that cannot be read counts as none, since only an energy needs it.
inline int small_whole(std::string_view word) {
  const double value = parse_number(word).value_or(0);
  return std::abs(value) < 1e4 ? static_cast<int>(value) : 0;
}

/// Lines such as "M  CHG  1   4  -1" take the place of the atoms' own column.
inline void read_charge_lines(const TextFile& file, Index line, AtomRecords& records) {
  bool first = true;
  for (; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    if (fields.size() < 2 || lower_case(fields[0]) != "m") continue;
    if (lower_case(fields[1]) == "end") return;
    if (lower_case(fields[1]) != "chg") continue;
    for (AtomRecord& atom : records.atoms) atom.formal_charge *= first ? 0 : 1;
    first = false;
    for (std::size_t k = 3; k + 1 < fields.size(); k += 2) {
      const int atom = small_whole(fields[k]);
      if (atom >= 1 && atom <= std::ssize(records.atoms))
        records.atoms[atom - 1].formal_charge = small_whole(fields[k + 1]);
    }
  }
}

inline void read_v2000(const TextFile& file, Index line, AtomRecords& records) {
  const Fields counts = leading_pair(file, line);
  const Index atoms = file.count(line, counts[0], "atoms", most_parts);
  const Index bonds = file.count(line, counts[1], "bonds", 10 * most_parts);
  for (Index k = 0; k < atoms + bonds; ++k) {
    line = file.next_filled(line + 1);
    Fields fields = file.fields(line);
    if (fields.empty() || fields[0] == "M")
      file.fail(line, "the record ends before its ", atoms, " atoms and ", bonds, " bonds");
    if (k >= atoms) {
      fields = leading_pair(file, line);
      if (!is_whole(fields[0]))
        file.fail(line, "there are more atoms than the ", atoms, " announced");
      add_bond(file, line, fields[0], fields[1], records);
      continue;
    }
    const bool together = fields.size() < 4 || !parse_number(fields[0]) || !parse_number(fields[1]);
    if (together && parse_number(file.columns(line, 1, 10))) {
      fields = {file.columns(line, 1, 10), file.columns(line, 11, 20), file.columns(line, 21, 30),
                file.columns(line, 32, 34)};
    }
    if (fields.size() < 4 || is_whole(fields[3]))
      file.fail(line, "an atom needs three coordinates and an element");
    const int code = fields.size() > 5 ? small_whole(fields[5]) : 0;
    records.add(file, {line,
                       std::string(fields[3]),
                       file.point(line, fields, 0),
                       true,
                       {},
                       code > 0 && code < 8 ? 4 - code : 0});
  }
  line = file.next_filled(line + 1);
  read_charge_lines(file, line, records);
  if (bonds == 0 && file.fields(line).size() > 3 && parse_number(file.fields(line)[0])) {
    file.fail(line, "there are more atoms than the ", atoms, " announced");
  }
}

inline void read_v3000(const TextFile& file, Index line, AtomRecords& records) {
  std::string block;
  std::string entry;
  Index announced = 0;
  bool in_order = true;
  for (++line; line < file.size(); ++line) {
    const std::string_view text = trimmed(file.line(line));
    const std::size_t mark = lower_case(text).find("v30");
    if (mark == std::string::npos) continue;
    entry += text.substr(std::min(mark + 4, text.size()));
    if (entry.ends_with('-')) {
      entry.pop_back();
      continue;
    }
    const std::string whole = std::exchange(entry, "");
    const Fields fields = fields_of(whole);
    const std::string keyword = fields.size() < 2 ? "" : lower_case(fields[0]);
    if (keyword == "end" && lower_case(fields[1]) == "ctab") break;
    if (keyword == "begin" || keyword == "end") {
      block = keyword == "end" ? "" : lower_case(fields[1]);
    } else if (keyword == "counts") {
      announced = file.count(line, fields[1], "atoms", most_parts);
    } else if (block == "atom") {
      const Point<3> position = file.point(line, fields, 2);
      const std::size_t charge = std::min(lower_case(whole).find("chg="), whole.size() - 4) + 4;
      records.add(file, {line,
                         std::string(fields[1]),
                         position,
                         true,
                         {},
                         small_whole(whole.substr(charge, whole.find(' ', charge) - charge))});
      in_order = in_order && fields[0] == std::to_string(records.atoms.size());
    } else if (block == "bond" && fields.size() >= 4 && in_order) {
      add_bond(file, line, fields[2], fields[3], records);
    }
  }
  if (announced != std::ssize(records.atoms))
    file.fail(line, announced, " atoms are announced, but ", records.atoms.size(), " are listed");
}

inline AtomRecords read_mol(const TextFile& file) {
  // The counts line is the fourth, unless empty lines of the header were dropped or added.
  const auto version_on = [&](Index k) {
    const Fields fields = file.fields(k);
    const std::string last =
        fields.size() < 3 || !is_whole(fields[0]) ? "" : lower_case(fields.back());
    return last.ends_with("v3000") ? 3 : 2 * static_cast<int>(last.ends_with("v2000"));
  };
  Index counts = 0;
  while (counts < 12 && version_on(counts) == 0) ++counts;
  if (counts == 12) counts = 3;
  AtomRecords records;
  for (Index k = std::max<Index>(counts - 2, 0); k < counts; ++k) {
    records.marked_flat = records.marked_flat || file.columns(k, 21, 22) == "2D";
  }
  (version_on(counts) == 3 ? read_v3000 : read_v2000)(file, counts, records);
  Index end = counts;
  while (end < file.size() && !trimmed(file.line(end)).starts_with("$$$$")) ++end;
  records.more_records = file.next_filled(end + 1) < file.size();
  return records;
}

}  // namespace etr::detail
