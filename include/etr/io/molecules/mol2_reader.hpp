// Reads Tripos MOL2.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

inline void add_mol2_atom(const TextFile& file, Index line, bool charged, AtomRecords& records) {
  const Fields fields = file.fields(line);
  const Point<3> position = file.point(line, fields, 2);
  // A SYBYL type, such as C.ar, starts with the symbol. A force field's type is only a name.
  const std::string_view type = fields.size() > 5 ? fields[5] : fields[1];
  AtomRecord atom{line, std::string(type), position, type.find('.') != std::string_view::npos};
  if (charged && fields.size() > 8) atom.partial_charge = parse_number(fields[8]);
  if (is_dummy(type)) return records.dummies.push_back(atom);
  records.add(file, atom);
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
    } else if (section == "atom") {
      add_mol2_atom(file, line, charged, records);
    }
  }
  if (counts >= 0 && counts < file.size() && is_whole(file.fields(counts)[0])) {
    const Index announced = file.count(counts, file.fields(counts)[0], "atoms", most_parts);
    const Index listed = std::ssize(records.atoms) + std::ssize(records.dummies);
    if (announced != listed)
      file.fail(counts, announced, " atoms are announced, but ", listed, " are listed");
  }
  return records;
}

}  // namespace etr::detail
