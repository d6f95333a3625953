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
  if (!value) return std::nullopt;
  const Fields named = titled_list(title, "energy_unit");
  if (named.empty()) return StatedEnergy{*value, unit};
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
    energy = {record.number(line, words.empty() ? "" : words[0]), EnergyUnit::kcal_per_mol};
  }
  if (!energy && !field.empty())
    record.fail(0, "this record has no field ", TextFile::quoted(field), suggestion(field, names));
  return energy;
}

}  // namespace etr::detail
