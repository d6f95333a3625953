// Reads Tripos MOL2.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

inline AtomRecords read_mol2(const TextFile& file) {
  constexpr std::string_view mark = "@<tripos>";
  AtomRecords records;
  std::string section;
  Index counts = -1;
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
    } else if (section == "atom") {
      const Point<3> position = file.point(line, fields, 2);
      // A SYBYL type, such as C.ar, starts with the symbol. A force field's type is only a name.
      const std::string_view type = fields.size() > 5 ? fields[5] : fields[1];
      records.add(file,
                  {line, std::string(type), position, type.find('.') != std::string_view::npos});
    }
  }
  if (counts >= 0 && counts < file.size() && is_whole(file.fields(counts)[0])) {
    const Index announced = file.count(counts, file.fields(counts)[0], "atoms", most_parts);
    if (announced != std::ssize(records.atoms))
      file.fail(counts, announced, " atoms are announced, but ", records.atoms.size(),
                " are listed");
  }
  return records;
}

}  // namespace etr::detail
