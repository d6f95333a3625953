// From the items and the options that modify them to what is packed.
#pragma once

#include <variant>

#include <etr/molecule/shapes.hpp>

#include "requests/items.hpp"

namespace etr_pack {

template <int Dim>
using Subjects = std::vector<etr::Subject<Dim>>;

/// What is searched: shapes, or with an energy the molecules themselves.
using AnySubjects = std::variant<Subjects<2>, Subjects<3>, std::vector<etr::Component>>;

struct Problem {
  std::vector<Item> items;
  AnySubjects subjects;

  [[nodiscard]] int dimension() const {
    return std::holds_alternative<Subjects<2>>(subjects) ? 2 : 3;
  }
  /// Every conformer. Empty unless all items are molecules.
  [[nodiscard]] std::vector<etr::Molecule> molecules() const;
};

Problem load_problem(Request& request, std::vector<std::string>& warnings);

/// The subjects as earlier releases made them, where that differs. Those judged all bonds by
/// distance, and the first gave barium strontium's radius.
std::vector<AnySubjects> as_earlier_releases(Request request, const Problem& problem);

}  // namespace etr_pack
