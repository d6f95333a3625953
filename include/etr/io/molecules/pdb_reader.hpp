// Reads the Protein Data Bank's format.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

/// Three numbers in a row that have decimals, for a line that has lost its columns.
inline std::optional<std::size_t> find_coordinates(const Fields& fields) {
  std::size_t run = 0;
  for (std::size_t k = 3; k < fields.size(); ++k) {
    run = fields[k].find_first_of(".,") != std::string_view::npos && parse_number(fields[k])
              ? run + 1
              : 0;
    if (run == 3) return k - 2;
  }
  return std::nullopt;
}

inline AtomRecord read_pdb_atom(const TextFile& file, Index line) {
  const Fields fields = file.fields(line);
  const Fields fixed{file.columns(line, 31, 38), file.columns(line, 39, 46),
                     file.columns(line, 47, 54)};
  const std::optional<std::size_t> first = find_coordinates(fields);
  const bool aligned =
      file.line(line).size() >= 54 &&
      std::ranges::all_of(std::array{35U, 43U, 51U}, [&](std::size_t at) {
        return file.columns(line, at, at) == "." || file.columns(line, at, at) == ",";
      });
  if (aligned || !first) {
    const std::string_view symbol = file.columns(line, 77, 78);
    const bool given = !symbol.empty() && is_letter(symbol[0]) && is_letter(symbol.back());
    const std::string_view charge = file.columns(line, 79, 80);
    const bool ion =
        charge.size() == 2 && is_digit(charge[0]) && !is_digit(charge[1]) && !is_letter(charge[1]);
    return {line,
            std::string(given ? symbol : file.columns(line, 13, 16)),
            file.point(line, fixed, 0),
            given,
            {},
            ion ? (charge[1] == '-' ? -1 : 1) * (charge[0] - '0') : 0};
  }
  const bool given =
      fields.size() > *first + 3 && fields.back().size() <= 2 && is_letter(fields.back()[0]);
  return {line, std::string(given ? fields.back() : fields[2]), file.point(line, fields, *first),
          given};
}

inline AtomRecords read_pdb(const TextFile& file, Warnings& warnings) {
  AtomRecords records;
  bool ended = false;
  bool dropped = false;
  std::string_view location;
  for (Index line = 0; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    const std::string kind = fields.empty() ? "" : lower_case(fields[0]);
    ended = ended || (kind.starts_with("end") && !records.atoms.empty());
    if (kind != "atom" && !kind.starts_with("hetatm")) {
      if (kind.ends_with("atom") || kind.ends_with("hetatm"))
        file.fail(line, "something stands before the atom record");
      continue;
    }
    records.more_records = ended;
    if (ended) break;
    const bool in_columns = file.columns(line, 35, 35) == ".";
    const std::string_view own = in_columns ? file.columns(line, 17, 17) : "";
    if (location.empty()) location = own;
    if (own.empty() || own == location) {
      records.add(file, read_pdb_atom(file, line));
    } else {
      dropped = true;
    }
  }
  if (dropped)
    warnings.push_back(text("some atoms have alternate locations; only those marked ",
                            printable(location), " are read"));
  return records;
}

}  // namespace etr::detail
