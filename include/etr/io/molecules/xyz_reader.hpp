// Reads XYZ and extended XYZ.
#pragma once

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

inline bool is_atom_row(const Fields& fields) {
  for (std::size_t first = 1; first <= 2 && first + 3 <= fields.size(); ++first) {
    if (parse_number(fields[first]) && parse_number(fields[first + 1]) &&
        parse_number(fields[first + 2]))
      return true;
  }
  return false;
}

inline bool is_count_row(const Fields& fields) { return fields.size() == 1 && is_whole(fields[0]); }

/// The columns of the element, of x, and of the partial charge.
struct XyzColumns {
  std::size_t label = 0;
  std::size_t x = 1;
  std::optional<std::size_t> charge{};
};

/// From an extended comment line, as in Properties=species:S:1:pos:R:3.
inline std::optional<XyzColumns> declared_columns(const std::string& comment) {
  constexpr std::string_view key = "properties=";
  const std::size_t at = comment.find(key);
  if (at == std::string::npos) return std::nullopt;
  const Fields values = words_of(std::string_view(comment).substr(at + key.size()), " \t\"");
  const Fields parts = words_of(values.empty() ? "" : values[0], ":");
  XyzColumns columns;
  for (std::size_t k = 0, column = 0; k + 2 < parts.size(); k += 3) {
    if (parts[k] == "species" || (parts[k] == "z" && comment.find("species:") == std::string::npos))
      columns.label = column;
    if (parts[k] == "pos") columns.x = column;
    const bool charges =
        parts[k].ends_with("charge") || parts[k].ends_with("charges") || parts[k] == "q";
    // Where there are both, the others were worked out from the initial ones.
    if (charges && !(columns.charge && parts[k].starts_with("initial"))) columns.charge = column;
    column += is_whole(parts[k + 2]) && parts[k + 2].size() < 4
                  ? std::stoul(std::string(parts[k + 2]))
                  : 1;
  }
  return columns;
}

/// The number after a word of a title, as in "charge=-1" or "energy: -5.2".
inline std::optional<double> titled_number(const std::string& title, std::string_view key) {
  const Fields words = words_of(title, " \t=;,\"");
  for (std::size_t k = 0; k + 1 < words.size(); ++k) {
    if (without(words[k], ":") == key) return parse_number(words[k + 1]);
  }
  return std::nullopt;
}

/// Some programs put a serial number before the element, or its nuclear charge after it.
inline XyzColumns inferred_columns(const TextFile& file, const std::vector<Index>& lines) {
  bool serial = true;
  bool named_second = true;
  bool charge = true;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const Fields fields = file.fields(lines[k]);
    if (fields.size() < 5) return {};
    serial = serial && parse_number(fields[0]) == static_cast<double>(k + 1) && is_whole(fields[1]);
    named_second = named_second && is_letter(fields[1][0]) && !parse_number(fields[1]);
    const auto [spelt, initial] = readings_of({0, std::string(fields[0]), {}});
    charge = charge && (parse_number(fields[1]) == spelt ||
                        (initial > 0 && parse_number(fields[1]) == initial));
  }
  if (serial || named_second) return {1, 2};
  return charge ? XyzColumns{0, 2} : XyzColumns{};
}

/// The lines of the first frame's atoms. The count and the comment may be missing.
inline std::vector<Index> atom_lines(const TextFile& file, Index head, AtomRecords& records) {
  const bool counted = is_count_row(file.fields(head));
  const Index count =
      counted ? file.count(head, file.fields(head)[0], "atoms", most_parts) : most_parts + 1;
  std::vector<Index> lines;
  Index line = file.next_filled(counted ? head + 2 : head);
  // Empty rows may have pushed the comment down, or a heading may follow it.
  const Fields first = file.fields(line);
  const bool wordy =
      std::ranges::none_of(first, [](auto word) { return parse_number(word).has_value(); });
  if (counted && (wordy || (file.fields(head + 1).empty() && first.size() < 3)))
    line = file.next_filled(line + 1);
  for (; line < file.size() && std::ssize(lines) < count; line = file.next_filled(line + 1)) {
    if (is_count_row(file.fields(line))) break;
    lines.push_back(line);
  }
  if (counted && std::ssize(lines) + 1 == count && is_atom_row(file.fields(head + 1)))
    lines.insert(lines.begin(), head + 1);
  if (counted && std::ssize(lines) < count)
    file.fail(head, count, " atoms are announced, but ", lines.size(), " follow");
  if (counted && is_atom_row(file.fields(line)) &&
      !lower_case(file.fields(line)[0]).starts_with("vec")) {
    file.fail(line, "there are more atoms than the ", count, " announced");
  }
  records.more_records = is_count_row(file.fields(line));
  return lines;
}

inline AtomRecords read_xyz(const TextFile& file) {
  Index head = file.next_filled(0);
  const auto starts = [&](const Fields& fields) {
    return is_count_row(fields) || is_atom_row(fields) ||
           (fields.size() == 4 && parse_number(fields[1]));
  };
  while (head < file.size() && !starts(file.fields(head))) head = file.next_filled(head + 1);
  if (head == file.size())
    file.fail(file.next_filled(0), "an XYZ file starts with the number of atoms");
  AtomRecords records;
  const std::vector<Index> lines = atom_lines(file, head, records);
  const std::string comment = lower_case(file.line(head + 1));
  records.periodic = comment.find("lattice=") != std::string::npos &&
                     comment.find("pbc=\"f f f\"") == std::string::npos;
  const XyzColumns columns = declared_columns(comment).value_or(inferred_columns(file, lines));
  for (const Index line : lines) {
    const Fields fields = file.fields(line);
    const Point<3> position = file.point(line, fields, columns.x);
    if (columns.label >= fields.size()) file.fail(line, "the element is missing");
    AtomRecord atom{line, std::string(fields[columns.label]), position};
    if (columns.charge && *columns.charge < fields.size())
      atom.partial_charge = parse_number(fields[*columns.charge]);
    is_dummy(atom.label) ? records.dummies.push_back(atom) : records.add(file, atom);
  }
  for (const std::string_view key : {"charge", "total_charge", "chrg"}) {
    const double charge = titled_number(comment, key).value_or(0.5);
    if (charge == std::round(charge) && std::abs(charge) < 1e3)
      records.charge = static_cast<int>(charge);
  }
  return records;
}

}  // namespace etr::detail
