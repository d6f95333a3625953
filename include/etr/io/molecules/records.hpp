// The records of a file of conformers, and their energies.
#pragma once

#include "etr/io/molecules/xyz_reader.hpp"

namespace etr {

enum class EnergyUnit : std::uint8_t { hartree, electronvolt, kcal_per_mol, kj_per_mol };

inline constexpr std::array<std::string_view, 4> energy_unit_names{"hartree", "eV", "kcal/mol",
                                                                   "kJ/mol"};

namespace detail {

inline double in_kilojoules(double energy, EnergyUnit unit) {
  constexpr std::array<double, 4> sizes{2625.49964, 96.48533, 4.184, 1};
  return energy * sizes.at(static_cast<std::size_t>(unit));
}

/// Each record of a file with that extension.
inline std::vector<TextFile> records_of(const std::string& extension, const TextFile& file) {
  constexpr std::size_t most_records = 10'000;
  std::vector<TextFile> records;
  Index first = 0;
  const auto cut = [&](Index end) {
    if (records.size() == most_records)
      file.fail_whole("it has more than the limit of ", most_records, " records");
    if (file.next_filled(first) < end) records.push_back(file.part(first, end));
    first = end;
  };
  bool begun = false;  // whether the record has had its first mark
  for (Index line = 0; line < file.size(); ++line) {
    const std::string start = lower_case(trimmed(file.line(line)).substr(0, 17));
    if (extension.ends_with("xyz") ? is_count_row(file.fields(line))
                                   : start == "@<tripos>molecule") {
      if (std::exchange(begun, true)) cut(line);
      ++line;  // a title may look like anything
    } else if (extension == ".pdb" || extension == ".ent") {
      if (start.starts_with("end") && std::exchange(begun, false)) cut(line + 1);
      begun = begun || start.starts_with("atom") || start.starts_with("hetatm");
      if (line + 1 == file.size() && !begun && !records.empty()) return records;
    } else if (start.starts_with("$$$$")) {
      cut(line + 1);
    }
  }
  cut(file.size());
  return records;
}

struct StatedEnergy {
  double value;
  EnergyUnit usual_unit;
};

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
  return value ? std::optional(StatedEnergy{*value, unit}) : std::nullopt;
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
inline std::optional<StatedEnergy> stated_energy(const std::string& extension,
                                                 const TextFile& record, const std::string& field) {
  std::optional<StatedEnergy> energy;
  if (extension.ends_with("xyz")) energy = titled_energy(record, lower_case(field));
  std::vector<std::string> names;
  for (const auto& [name, line] : sdf_fields(record)) {
    names.push_back(printable(name));
    if (lower_case(name) != lower_case(field)) continue;
    const Fields words = record.fields(line);
    energy = {record.number(line, words.empty() ? "" : words[0]), EnergyUnit::kcal_per_mol};
  }
  if (!energy && !field.empty())
    record.fail(0, "this record has no field ", TextFile::quoted(field), suggestion(field, names));
  return energy;
}

}  // namespace detail
}  // namespace etr
