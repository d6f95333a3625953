// Reads the Protein Data Bank's format.
#pragma once

#include <map>
#include <set>

#include "etr/io/molecules/box.hpp"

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
  if (!aligned && first) {
    const std::string_view last = fields.back();
    const bool given = fields.size() > *first + 3 && last.size() <= 2 && is_letter(last[0]) &&
                       is_letter(last.back());
    return {line, file.point(line, fields, *first), std::string(given ? last : ""),
            std::string(fields[2])};
  }
  const std::string_view symbol = file.columns(line, 77, 78);
  const bool given =
      symbol == "*" || (!symbol.empty() && is_letter(symbol[0]) && is_letter(symbol.back()));
  AtomRecord atom{line, file.point(line, fixed, 0), std::string(given ? symbol : ""),
                  std::string(file.columns(line, 13, 16))};
  const std::string_view thirteenth = file.columns(line, 13, 13);
  if (thirteenth.empty() || is_digit(thirteenth[0])) atom.name_kind = WordKind::indented_name;
  const std::string_view charge = file.columns(line, 79, 80);
  if (charge.size() == 2 && is_digit(charge[0]) && (charge[1] == '+' || charge[1] == '-'))
    atom.formal_charge = (charge[1] == '-' ? -1 : 1) * (charge[0] - '0');
  return atom;
}

/// Picks the first location of each atom.
class Locations {
 public:
  explicit Locations(const TextFile& file) : file_(&file) {}

  /// Whether the atom on that line may be kept.
  bool admit(Index line) {
    const std::string_view own = mark(line);
    if (own.empty()) return true;
    const std::string_view residue = file_->columns(line, 22, 27);
    const std::string_view kind = file_->columns(line, 18, 20);
    const bool first =
        kinds_.try_emplace(residue, kind).first->second == kind &&
        marks_.try_emplace({residue, file_->columns(line, 13, 16)}, own).first->second == own;
    dropped_ = dropped_ || !first;
    return first;
  }

  /// Alternatives may have other names too. They show by lying on atoms with an earlier mark.
  void settle(AtomRecords& records) {
    const auto group = [&](const AtomRecord& atom) {
      return std::pair(mark(atom.line), file_->columns(atom.line, 22, 27));
    };
    std::set<std::pair<std::string_view, std::string_view>> later;
    for (const AtomRecord& a : records.atoms) {
      for (const AtomRecord& b : records.atoms) {
        if (norm(a.position - b.position) < 0.8 && !mark(a.line).empty() &&
            mark(a.line) < mark(b.line))
          later.insert(group(b));
      }
    }
    std::erase_if(records.atoms,
                  [&](const AtomRecord& atom) { return later.contains(group(atom)); });
    if (dropped_ || !later.empty())
      records.warnings.emplace_back(
          "some atoms have alternate locations; only the first of each is read");
  }

 private:
  [[nodiscard]] std::string_view mark(Index line) const {
    return file_->columns(line, 35, 35) == "." ? file_->columns(line, 17, 17) : "";
  }

  const TextFile* file_;
  std::map<std::string_view, std::string_view> kinds_;
  std::map<std::pair<std::string_view, std::string_view>, std::string_view> marks_;
  bool dropped_ = false;
};

inline AtomRecords read_pdb(const TextFile& file) {
  AtomRecords records;
  Locations locations(file);
  bool ended = false;
  for (Index line = 0; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    const std::string kind = fields.empty() ? "" : lower_case(fields[0]);
    ended = ended || (kind.starts_with("end") && kind != "endroot" && kind != "endbranch" &&
                      !records.atoms.empty());
    if (kind == "cryst1" && !ended) records.box = cell_in(fields, 1);
    if (kind != "atom" && !kind.starts_with("hetatm")) {
      if (kind.ends_with("atom") || kind.ends_with("hetatm"))
        file.fail(line, "something stands before the atom record");
      continue;
    }
    records.more_records = ended;
    if (ended) break;
    if (locations.admit(line)) records.add(file, read_pdb_atom(file, line));
  }
  locations.settle(records);
  return records;
}

}  // namespace etr::detail
