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

/// Types from 5 on are queries, or bonds that use no valence.
inline void add_bond(const TextFile& file, Index line, std::string_view a, std::string_view b,
                     std::string_view type, AtomRecords& records) {
  const int code = small_whole(type);
  const double order = code >= 1 && code <= 4 ? std::array{1.0, 2.0, 3.0, 1.5}.at(code - 1) : 0;
  const std::array ends{text(file.number(line, a)), text(file.number(line, b))};
  if (!records.add_bond(ends[0], ends[1], order))
    file.fail(line, "a bond joins atoms ", ends[0], " and ", ends[1],
              ", and one of them does not exist");
}

/// Lines such as "M  CHG  1   4  -1" take the place of the atoms' own columns.
inline void read_property_lines(const TextFile& file, Index line, AtomRecords& records) {
  bool charged = false;
  for (; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    const std::string key =
        fields.size() < 2 || lower_case(fields[0]) != "m" ? "" : lower_case(fields[1]);
    if (key == "end") return;
    if (key == "chg" && !std::exchange(charged, true)) {
      for (AtomRecord& atom : records.atoms) atom.formal_charge = 0;
    }
    for (std::size_t k = 3; !key.empty() && k + 1 < fields.size(); k += 2) {
      AtomRecord* const atom = records.find(fields[k]);
      const int value = small_whole(fields[k + 1]);
      if (atom == nullptr) continue;
      if (key == "chg") atom->formal_charge = value;
      if (key == "rad") atom->odd_valence = value != 0;
      if (key == "iso") std::tie(atom->mass, atom->mass_shift) = std::pair(value, 0);
    }
  }
}

inline AtomRecord read_v2000_atom(const TextFile& file, Index line) {
  Fields fields = file.fields(line);
  const bool together = fields.size() < 4 || !parse_number(fields[0]) || !parse_number(fields[1]);
  if (together && parse_number(file.columns(line, 1, 10))) {
    fields = {file.columns(line, 1, 10),  file.columns(line, 11, 20), file.columns(line, 21, 30),
              file.columns(line, 32, 34), file.columns(line, 35, 36), file.columns(line, 37, 39)};
  }
  if (fields.size() < 4 || fields[3].empty() || is_whole(fields[3]))
    file.fail(line, "an atom needs three coordinates and an element");
  AtomRecord atom{line, file.point(line, fields, 0), std::string(fields[3])};
  fields.resize(10);
  const int code = small_whole(fields[5]);
  atom.mass_shift = small_whole(fields[4]);
  atom.formal_charge = code > 0 && code < 8 ? 4 - code : 0;
  atom.odd_valence = code == 4 || small_whole(fields[9]) != 0;
  return atom;
}

/// The number after a key, as in CHG=-1.
inline int v3000_value(const Fields& fields, std::string_view key) {
  for (const std::string_view field : fields) {
    if (lower_case(field).starts_with(key)) return small_whole(field.substr(key.size()));
  }
  return 0;
}

inline AtomRecord read_v3000_atom(const TextFile& file, Index line, const Fields& fields) {
  AtomRecord atom{line, file.point(line, fields, 2)};
  atom.symbol = fields[1];
  atom.serial = text(file.number(line, fields[0]));
  atom.formal_charge = v3000_value(fields, "chg=");
  atom.mass = v3000_value(fields, "mass=");
  atom.odd_valence = v3000_value(fields, "rad=") != 0 || v3000_value(fields, "val=") != 0;
  return atom;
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
      const std::string_view type = fields.size() > 2 ? fields[2] : file.columns(line, 7, 9);
      add_bond(file, line, fields[0], fields[1], type, records);
      continue;
    }
    AtomRecord atom = read_v2000_atom(file, line);
    atom.serial = text(k + 1);
    records.add(file, atom);
  }
  line = file.next_filled(line + 1);
  read_property_lines(file, line, records);
  if (bonds == 0 && file.fields(line).size() > 3 && parse_number(file.fields(line)[0])) {
    file.fail(line, "there are more atoms than the ", atoms, " announced");
  }
}

inline void read_v3000(const TextFile& file, Index line, AtomRecords& records) {
  std::string block;
  std::string entry;
  Index announced = 0;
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
      records.add(file, read_v3000_atom(file, line, fields));
    } else if (block == "bond" && fields.size() >= 4) {
      add_bond(file, line, fields[2], fields[3], fields[1], records);
    }
  }
  if (announced != records.listed())
    file.fail(line, announced, " atoms are announced, but ", records.listed(), " are listed");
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
  records.has_formal_charges = true;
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
