// Reads XYZ and extended XYZ.
#pragma once

#include "etr/io/molecules/tinker_reader.hpp"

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

/// The columns of the element, of x, of the partial charge and of the mass.
struct XyzColumns {
  std::size_t label = 0;
  std::size_t x = 1;
  std::optional<std::size_t> charge{};
  std::optional<std::size_t> mass{};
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
    if (parts[k] == "masses" || parts[k] == "mass") columns.mass = column;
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
    const auto is_second = [&](const Reading& own) {
      return parse_number(fields[1]) == own.number;
    };
    charge = charge && std::ranges::any_of(readings_of(fields[0], WordKind::label), is_second);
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
  for (int axis = 0; axis < 3 && lower_case(trimmed(file.line(line))).starts_with("vec"); ++axis) {
    if (axis == 0) records.box.emplace();
    records.box.value()[axis] = file.point(line, file.fields(line), 1);
    line = file.next_filled(line + 1);
  }
  // Other numbers may follow, such as the frequencies of QM9.
  const Fields next = file.fields(line);
  if (counted && is_atom_row(next) && (is_whole(next[0]) || !parse_number(next[0])))
    file.fail(line, "there are more atoms than the ", count, " announced");
  records.more_records = is_count_row(next);
  return lines;
}

/// The words after a key of a title, whether in quotes or in brackets.
inline Fields titled_list(const std::string& title, std::string_view key) {
  Fields words = words_of(title, " \t=,\"'[]{}");
  words.erase(words.begin(), std::ranges::find(words, key));
  if (!words.empty()) words.erase(words.begin());
  return words;
}

/// A lattice is periodic along each axis for which pbc does not deny it.
inline void read_lattice(const std::string& title, AtomRecords& records) {
  const Fields numbers = titled_list(title, "lattice");
  Linear<3> lattice{};
  for (std::size_t k = 0; k < 9; ++k) {
    const std::optional<double> value =
        k < numbers.size() ? parse_number(numbers[k]) : std::nullopt;
    if (!value) return;
    lattice.columns.at(k / 3).entries.at(k % 3) = *value;
  }
  const Fields flags = titled_list(title, "pbc");
  bool denied = false;
  for (std::size_t k = 0; k < 3; ++k) {
    const std::string_view flag = k < flags.size() ? flags[k] : "";
    // One flag stands for all three.
    denied = flag == "f" || flag == "false" || flag == "0" ||
             (denied && flag != "t" && flag != "true" && flag != "1");
    records.repeats.entries.at(k) = denied ? 0 : 1;
  }
  records.periodic = norm(records.repeats) > 0 && norm(lattice) > 0;
  if (records.periodic) records.box = lattice;
}

inline AtomRecords read_xyz(const TextFile& file) {
  Index head = file.next_filled(0);
  if (starts_tinker(file, head)) return read_tinker(file, head);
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
  read_lattice(comment, records);
  const std::optional<XyzColumns> declared = declared_columns(comment);
  const XyzColumns columns = declared.value_or(inferred_columns(file, lines));
  for (const Index line : lines) {
    const Fields fields = file.fields(line);
    const Point<3> position = file.point(line, fields, columns.x);
    if (columns.label >= fields.size()) file.fail(line, "the element is missing");
    AtomRecord atom = AtomRecord::labelled(line, fields[columns.label], position);
    const auto value_in = [&](std::optional<std::size_t> column) {
      return column && *column < fields.size() ? parse_number(fields[*column]) : std::nullopt;
    };
    atom.partial_charge = value_in(columns.charge);
    atom.mass = value_in(columns.mass).value_or(0);
    records.add(file, atom);
    if (!declared && fields.size() > columns.x + 3 && records.warnings.empty())
      records.warnings.emplace_back(
          "the columns after the coordinates are not used, as no Properties= in the title names "
          "them");
  }
  for (const std::string_view key : {"charge", "total_charge", "chrg"}) {
    const double charge = titled_number(comment, key).value_or(0.5);
    if (charge == std::round(charge) && std::abs(charge) < 1e3)
      records.charge = static_cast<int>(charge);
  }
  records.announces_sites =
      titled_number(comment, "charge_sites") == static_cast<double>(records.dummies.size());
  return records;
}

}  // namespace etr::detail
