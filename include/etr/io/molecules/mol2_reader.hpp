// Reads Tripos MOL2.
#pragma once

#include "etr/io/molecules/box.hpp"

namespace etr::detail {

inline void add_mol2_atom(const TextFile& file, Index line, bool charged, AtomRecords& records) {
  const Fields fields = file.fields(line);
  AtomRecord atom{line, file.point(line, fields, 2)};
  atom.serial = fields[0];
  atom.name = fields[1];
  // A SYBYL type, such as C.ar, starts with the symbol. A force field's type is only a hint.
  const std::string_view type = fields.size() > 5 ? fields[5] : "";
  const bool sybyl =
      type.find('.') == letters_of(type).size() && !readings_of(type, WordKind::symbol).empty();
  (sybyl ? atom.symbol : atom.type) = type;
  if (charged && fields.size() > 8) atom.partial_charge = parse_number(fields[8]);
  records.add(file, atom);
}

inline double mol2_order(std::string_view word) {
  const std::string kind = lower_case(word);
  if (kind == "ar") return 1.5;
  return kind == "am" ? 1 : std::clamp(small_whole(kind), 0, 3);
}

/// A line of any section but the first.
inline void read_mol2_line(const TextFile& file, Index line, const std::string& section,
                           bool charged, AtomRecords& records) {
  const Fields fields = file.fields(line);
  if (section == "atom") add_mol2_atom(file, line, charged, records);
  if (section == "bond" && fields.size() > 3)
    records.add_bond(fields[1], fields[2], mol2_order(fields[3]));
  if (section == "crysin") records.box = cell_in(fields, 0);
}

inline AtomRecords read_mol2(const TextFile& file) {
  constexpr std::string_view mark = "@<tripos>";
  AtomRecords records;
  std::string section;
  Index counts = -1;
  bool charged = true;
  for (Index line = 0; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    if (fields.empty()) continue;
    if (const std::string first = lower_case(fields[0]); first.starts_with(mark)) {
      section = first.substr(mark.size());
      if (section != "molecule") continue;
      records.more_records = !records.atoms.empty();
      if (records.more_records) break;
      counts = file.next_filled(line + 2);
      // The name may be empty, or follow an empty row.
      if (counts < file.size() && !is_whole(file.fields(counts)[0]))
        counts = file.next_filled(counts + 1);
    } else if (section == "molecule") {
      charged = charged && first != "no_charges";
    } else {
      read_mol2_line(file, line, section, charged, records);
    }
  }
  if (counts >= 0 && counts < file.size() && is_whole(file.fields(counts)[0])) {
    const Index announced = file.count(counts, file.fields(counts)[0], "atoms", 11 * most_parts);
    const Index listed = records.listed();
    if (announced != listed)
      file.fail(counts, announced, " atoms are announced, but ", listed, " are listed");
  }
  return records;
}

}  // namespace etr::detail
