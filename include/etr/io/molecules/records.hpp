// The records of a file of conformers, and their energies.
#pragma once

#include "etr/io/molecules/energy_unit.hpp"
#include "etr/io/molecules/gro_reader.hpp"
#include "etr/io/molecules/xyz_reader.hpp"

namespace etr::detail {

inline double in_kilojoules(double energy, EnergyUnit unit) {
  constexpr std::array<double, 4> sizes{2625.49964, 96.48533, 4.184, 1};
  return energy * sizes.at(static_cast<std::size_t>(unit));
}

/// The first line of each record but the first, and then the file's end.
inline std::vector<Index> record_ends(const std::string& format, const TextFile& file,
                                      std::size_t most) {
  std::vector<Index> ends;
  const bool tinker = format == "xyz" && starts_tinker(file, file.next_filled(0));
  bool begun = false;  // whether the record has had its first mark
  for (Index line = 0; line < file.size() && ends.size() <= most; ++line) {
    const std::string start = lower_case(trimmed(file.line(line)).substr(0, 17));
    bool opens = start == "@<tripos>molecule" || (tinker && starts_tinker(file, line));
    if (!tinker && (format == "xyz" || format == "gro"))
      opens = !start.empty() && is_digit(start[0]) && is_count_row(file.fields(line));
    if (opens) {
      if (std::exchange(begun, true)) ends.push_back(format == "gro" ? line - 1 : line);
      ++line;  // a title may look like anything
    } else if (format == "pdb") {
      if (start.starts_with("end") && std::exchange(begun, false)) ends.push_back(line + 1);
      begun = begun || start.starts_with("atom") || start.starts_with("hetatm");
    } else if (start.starts_with("$$$$") || start.starts_with("--link1--") ||
               start.starts_with("$new_job")) {
      ends.push_back(line + 1);
    }
  }
  if (format != "pdb" || begun || ends.empty()) ends.push_back(file.size());
  return ends;
}

inline std::vector<TextFile> records_of(const std::string& format, const TextFile& file) {
  constexpr std::size_t most_records = 10'000;
  std::vector<TextFile> records;
  Index first = 0;
  const std::vector<Index> ends = record_ends(format, file, most_records + 1);
  for (const Index end : ends) {
    if (file.next_filled(first) < end) records.push_back(file.part(first, end));
    first = end;
  }
  if (records.size() > most_records || ends.size() > most_records + 1)
    file.fail_whole("it has more than the limit of ", most_records, " records");
  return records;
}

struct StatedEnergy {
  double value;
  EnergyUnit usual_unit;
  bool names_unit = false;
};

/// The unit that some words name, such as "0.63 kcal/mol" or "E_kJ".
inline std::optional<EnergyUnit> unit_named_in(std::string_view words) {
  constexpr std::array<std::string_view, 4> spellings{"hartree hartrees eh ha au a.u. a.u", "ev",
                                                      "kcal kcalmol", "kj kjmol"};
  const std::string lower = lower_case(words);
  for (const std::string_view word : words_of(lower, " \t=:;,\"()[]/_-*0123456789")) {
    for (std::uint8_t k = 0; k < 4; ++k) {
      if (std::ranges::count(words_of(spellings.at(k)), word) > 0) return EnergyUnit{k};
    }
  }
  return std::nullopt;
}

/// A title may give several energies, each with its own unit, so the one after this value counts,
/// and then the one before it.
inline std::optional<EnergyUnit> unit_beside(const std::string& title, double value) {
  const Fields words = words_of(title, " \t=;,\"");
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (parse_number(words[k]) != value) continue;
    const auto after = unit_named_in(k + 1 < words.size() ? words[k + 1] : "");
    return after ? after : unit_named_in(k > 0 ? words[k - 1] : "");
  }
  return std::nullopt;
}

/// The number after a word such as Etot, or after one that holds a unit, as in Energy(kcal/mol).
inline std::optional<double> loosely_titled_energy(const std::string& title) {
  const Fields words = words_of(title, " \t=;,\"");
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::string_view before = words[k - 1];
    if (before == "etot" || before == "etot:" ||
        (unit_named_in(before) && words[k].find('.') != std::string_view::npos))
      return parse_number(words[k]);
  }
  return std::nullopt;
}

/// CREST writes a bare number, xtb and ORCA put it after a word, and extended XYZ is in eV.
inline std::optional<StatedEnergy> titled_energy(const TextFile& record, const std::string& key) {
  const std::string title = lower_case(record.line(record.next_filled(0) + 1));
  const EnergyUnit unit = title.find("properties=") == std::string::npos ? EnergyUnit::hartree
                                                                         : EnergyUnit::electronvolt;
  std::optional<double> value = titled_number(title, key.empty() ? "energy" : key);
  const Fields words = words_of(title);
  if (!value && key.empty() && !words.empty() && words[0].find('.') != std::string_view::npos)
    value = parse_number(words[0]);
  if (!value && key.empty()) value = titled_number(title, "e");
  if (!value && key.empty()) value = loosely_titled_energy(title);
  if (!value) return std::nullopt;
  const Fields named = titled_list(title, "energy_unit");
  if (named.empty()) {
    if (const auto own = unit_beside(title, *value)) return StatedEnergy{*value, *own, true};
    // CREST's mark.
    if (title.find("etot=") != std::string::npos)
      return StatedEnergy{*value, EnergyUnit::hartree, true};
    // Open Babel's mark. Its MMFF94 is in kcal/mol.
    const bool babel = title.find("\tenergy:") != std::string::npos;
    return StatedEnergy{*value, babel ? EnergyUnit::kcal_per_mol : unit};
  }
  for (std::uint8_t k = 0; const std::string_view name : energy_unit_names) {
    if (lower_case(name) == named[0]) return StatedEnergy{*value, EnergyUnit{k}, true};
    ++k;
  }
  record.fail(record.next_filled(0) + 1, "energy_unit must be hartree, eV, kcal/mol or kJ/mol");
}

/// The names of an SDF record's fields, each with the line of its value.
inline std::vector<std::pair<std::string, Index>> sdf_fields(const TextFile& record) {
  std::vector<std::pair<std::string, Index>> fields;
  for (Index line = 0; line < record.size(); ++line) {
    const std::string_view own = trimmed(record.line(line));
    const std::size_t open = own.find('<');
    if (own.starts_with('>') && open != std::string_view::npos)
      fields.emplace_back(own.substr(open + 1, own.find('>', open) - open - 1), line + 1);
  }
  return fields;
}

/// `field` may be empty only for XYZ.
inline std::optional<StatedEnergy> stated_energy(const std::string& format, const TextFile& record,
                                                 const std::string& field) {
  std::optional<StatedEnergy> energy;
  if (format == "xyz") energy = titled_energy(record, lower_case(field));
  std::vector<std::string> names;
  for (const auto& [name, line] : sdf_fields(record)) {
    names.push_back(printable(name));
    if (lower_case(name) != lower_case(field)) continue;
    const Fields words = record.fields(line);
    const auto unit = unit_named_in(text(record.line(line), ' ', name));
    energy = {record.number(line, words.empty() ? "" : words[0]),
              unit.value_or(EnergyUnit::kcal_per_mol), unit.has_value()};
  }
  if (!energy && !field.empty())
    record.fail(0, "this record has no field ", TextFile::quoted(field), suggestion(field, names));
  return energy;
}

}  // namespace etr::detail
