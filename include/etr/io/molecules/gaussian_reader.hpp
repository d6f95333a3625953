// Reads Gaussian's input, with Cartesian coordinates or a Z-matrix.
#pragma once

#include "etr/io/molecules/z_matrix.hpp"

namespace etr::detail {

class GaussianInput {
 public:
  explicit GaussianInput(const TextFile& file) : file_(&file) {
    while (head_ < file.size() && !is_head(head_)) ++head_;
    if (head_ == file.size())
      file.fail_whole(
          "no line gives a charge and a multiplicity with atoms below it; a geometry in a "
          "checkpoint cannot be read");
    // A blank line ends the atoms, unless every line has one.
    step_ = fields(head_ + 1).empty() ? 2 : 1;
    for (end_ = head_ + step_; end_ < file.size() && !ends_atoms(end_);) end_ += step_;
  }

  [[nodiscard]] AtomRecords read() const {
    AtomRecords records;
    records.charge = small_whole(fields(head_)[0]);
    const Fields head = words_of(file_->line(head_), " \t,;");
    if (head.size() > 1) records.unpaired = unpaired_electrons(head[1]);
    ZMatrix matrix(*file_, unit());
    for (Index line = end_; line < file_->size() && !records.more_records; ++line) {
      const Fields row = fields(line);
      records.more_records = !row.empty() && (lower_case(row[0]) == "--link1--" || is_head(line));
      if (row.size() > 1 && is_letter(row[0][0]) && parse_number(row[1]) &&
          matrix.variables.size() < 100'000)
        matrix.variables.try_emplace(lower_case(row[0]), parse_number(row[1]).value_or(0));
    }
    int vectors = 0;
    for (Index line = head_ + step_; line < end_; line += step_) {
      const Fields row = fields(line);
      if (row.empty()) continue;
      const Point<3> position = place(line, row, matrix);
      if (lower_case(row[0]) != "tv") {
        records.add(*file_, atom_of(line, row[0], position));
      } else if (vectors < 3) {
        if (!records.box)
          std::tie(records.box, records.repeats) = std::pair(1e3 * identity<3>(), Point<3>{});
        records.box.value()[vectors] = position;
        records.repeats[vectors++] = 1;
        records.periodic = true;
      } else {
        file_->fail(line, "there are more than three translation vectors");
      }
    }
    return records;
  }

 private:
  /// Without a comment. The options in brackets after a label stay with it.
  [[nodiscard]] Fields fields(Index k) const {
    const std::string_view line = trimmed(file_->line(k).substr(0, file_->line(k).find('!')));
    const std::size_t open = line.find_first_of("( \t");
    const std::size_t close = line.find(')');
    const bool bracketed = close != std::string_view::npos && line[std::min(open, close)] == '(';
    Fields row;
    if (bracketed) row.push_back(line.substr(0, close + 1));
    for (const std::string_view piece : words_of(line.substr(bracketed ? close + 1 : 0), "=")) {
      for (const std::string_view word : fields_of(piece)) row.push_back(word);
    }
    return row;
  }

  /// Charges and multiplicities, of the whole and of any fragments, before an atom.
  [[nodiscard]] bool is_head(Index k) const {
    const std::string_view line = file_->line(k).substr(0, file_->line(k).find('!'));
    const Fields row = words_of(line, " \t,;");
    const auto is_integer = [](std::string_view word) {
      return is_whole(word.substr(word[0] == '-' || word[0] == '+' ? 1 : 0));
    };
    if (row.size() < 2 || row.size() % 2 == 1 || !std::ranges::all_of(row, is_integer) ||
        small_whole(row[1]) < 1)
      return false;
    const Fields next = fields(k + 1).empty() ? fields(k + 2) : fields(k + 1);
    if (next.empty() || (next.size() > 1 && next.size() < 4 && !is_letter(next[0][0])))
      return false;
    const AtomRecord first = atom_of(k, next[0], {});
    return (next.size() == 1 || next.size() > 3) &&
           (first.is_dummy() || !readings_of(first.name, WordKind::label).empty());
  }

  [[nodiscard]] bool ends_atoms(Index k) const {
    const std::string line = lower_case(trimmed(file_->line(k)));
    return line.empty() || line.starts_with("variables") || line.starts_with("constants") ||
           line.starts_with("--link1");
  }

  /// The unit of length, as the route section gives it.
  [[nodiscard]] double unit() const {
    std::string route;
    for (Index k = 0; k < head_; ++k) {
      const std::string_view line = trimmed(file_->line(k));
      if (line.empty() && !route.empty()) break;
      if (line.starts_with('#') || !route.empty())
        route += lower_case(line.substr(0, line.find('!'))) + ' ';
    }
    const Fields words = words_of(route, " \t=(),#");
    const auto key = std::ranges::find_if(
        words, [](std::string_view word) { return word == "units" || word == "unit"; });
    bool bohr = false;
    for (auto word = key; word != words.end() && word - key < 3; ++word) {
      if (word->starts_with("rad"))
        file_->fail_whole("angles in radians cannot be read: give them in degrees");
      bohr = bohr || *word == "au" || word->starts_with("bohr");
    }
    return bohr ? angstrom_per_bohr : 1;
  }

  /// A code of 0 or -1 may stand before coordinates, and a layer's letter after them.
  Point<3> place(Index line, const Fields& row, ZMatrix& matrix) const {
    const auto is_value = [&](std::size_t k) {
      return k < row.size() &&
             (parse_number(row[k]) || matrix.variables.contains(lower_case(without(row[k], "+-"))));
    };
    if (is_value(4) && (row[1] == "0" || row[1] == "-1")) return matrix.add_cartesian(line, row, 2);
    if (row.size() == 4 || (row.size() > 4 && !is_value(4) &&
                            (!is_whole(row[1]) || !is_whole(row[3]) || matrix.size() < 2)))
      return matrix.add_cartesian(line, row, 1);
    if (row.size() > 7 && (row[7] == "1" || row[7] == "-1"))
      file_->fail(line,
                  "a second bond angle cannot stand for the dihedral: give Cartesian coordinates");
    return matrix.add_internal(line, row);
  }

  /// From element-type-charge(options), as in C-CT--0.1(Iso=13).
  static AtomRecord atom_of(Index line, std::string_view word, const Point<3>& position) {
    const std::string lower = lower_case(word);
    AtomRecord atom =
        AtomRecord::labelled(line, word.substr(0, word.find_first_of("-(", 1)), position);
    if (lower.find("-bq") != std::string::npos || word == "-1") atom.name = "Bq";
    if (const std::size_t at = lower.find("iso="); at != std::string::npos)
      atom.mass = std::round(
          parse_number(word.substr(at + 4, word.find_first_of(",) ", at) - at - 4)).value_or(0));
    return atom;
  }

  const TextFile* file_;
  Index head_ = 0;
  Index step_ = 1;
  Index end_ = 0;
};

inline AtomRecords read_gaussian(const TextFile& file) { return GaussianInput(file).read(); }

}  // namespace etr::detail
