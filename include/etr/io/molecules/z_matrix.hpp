// Atoms given by coordinates, or by distances and angles from earlier ones, as quantum chemists
// write them.
#pragma once

#include <map>
#include <numbers>

#include "etr/io/molecules/atom_records.hpp"

namespace etr::detail {

class ZMatrix {
 public:
  std::map<std::string, double> variables;  // by their names in lower case

  ZMatrix(const TextFile& file, double unit) : file_(&file), unit_(unit) {}

  [[nodiscard]] std::size_t size() const { return places_.size(); }

  /// From the three fields after the first so many.
  Point<3> add_cartesian(Index line, const Fields& fields, std::size_t first) {
    if (fields.size() < first + 3) file_->fail(line, "three coordinates are needed");
    return add(fields[0],
               unit_ * Point<3>{value(line, fields[first]), value(line, fields[first + 1]),
                                value(line, fields[first + 2])});
  }

  /// From a label, and then an atom and a distance, an atom and an angle, and an atom and a
  /// dihedral. The first three atoms need less.
  Point<3> add_internal(Index line, const Fields& fields) {
    const std::size_t needed = std::min<std::size_t>(size(), 3);
    if (fields.size() < 1 + 2 * needed)
      file_->fail(line, "the atom needs three coordinates, or ", needed,
                  " earlier atoms with a distance or angle each");
    if (needed == 0) return add(fields[0], {});
    const Point<3> host = earlier(line, fields[1]);
    const double length = unit_ * value(line, fields[2]);
    if (needed == 1) return add(fields[0], host + Point<3>{0, 0, length});
    const Point<3> back = earlier(line, fields[3]) - host;
    const Point<3> guide =
        needed == 3 ? earlier(line, fields[5]) - host : Point<3>{1, 0.1 * back[0], 0};
    const double angle = value(line, fields[4]) * std::numbers::pi / 180;
    const double twist = needed == 3 ? value(line, fields[6]) * std::numbers::pi / 180 : 0;
    if (!(norm(back) > 1e-6)) file_->fail(line, "the angle needs two atoms at different places");
    const Point<3> axis = unit(back);
    const Point<3> aside = guide - dot(guide, axis) * axis;
    if (std::abs(std::sin(angle)) < 1e-9)
      return add(fields[0], host + length * std::cos(angle) * axis);
    if (!(norm(aside) > 1e-6))
      file_->fail(line, "the dihedral has no meaning, because its atoms lie on a line");
    const Point<3> across =
        std::cos(twist) * unit(aside) + std::sin(twist) * cross(unit(aside), axis);
    return add(fields[0], host + length * (std::cos(angle) * axis + std::sin(angle) * across));
  }

 private:
  Point<3> add(std::string_view label, const Point<3>& position) {
    labels_.push_back(lower_case(label));
    places_.push_back(position);
    return position;
  }

  [[nodiscard]] double value(Index line, std::string_view word) const {
    const bool negative = word.starts_with('-');
    const auto found =
        variables.find(lower_case(word.substr(negative || word.starts_with('+') ? 1 : 0)));
    if (found != variables.end()) return negative ? -found->second : found->second;
    if (!parse_number(word))
      file_->fail(line, TextFile::quoted(word),
                  " is neither a number nor a variable that has a value");
    return file_->number(line, word);
  }

  [[nodiscard]] Point<3> earlier(Index line, std::string_view word) const {
    const Index place = is_whole(word)
                            ? small_whole(word) - 1
                            : std::ranges::find(labels_, lower_case(word)) - labels_.begin();
    if (place < 0 || place >= std::ssize(places_))
      file_->fail(line, TextFile::quoted(word), " is no earlier atom");
    return places_[place];
  }

  const TextFile* file_;
  double unit_;
  std::vector<std::string> labels_;
  Cloud<3> places_;
};

}  // namespace etr::detail
