// Finds a group within another that has the same axes.
#pragma once

#include <optional>

#include "etr/symmetry/group.hpp"

namespace etr::detail {

/// A group's operations in the coordinates of a supergroup, which are its own plus `shift`.
template <int Dim>
struct Embedding {
  std::vector<Operation<Dim>> operations;
  Point<Dim> shift;
};

/// Origins are tried in quarters of the cell.
template <int Dim>
std::optional<Embedding<Dim>> embedding_of(const Group<Dim>& group, const Group<Dim>& supergroup) {
  for (const Operation<Dim>& own : group.operations()) {
    const auto turns_alike = [&](const Operation<Dim>& other) {
      return other.rotation == own.rotation;
    };
    if (std::ranges::none_of(supergroup.operations(), turns_alike)) return std::nullopt;
  }
  for (int code = 0; code < 1 << (2 * Dim); ++code) {
    Operation<Dim> forth = Operation<Dim>::diagonal();
    Operation<Dim> back = forth;
    for (int i = 0; i < Dim; ++i) {
      forth.translation[i] = Operation<Dim>::denominator / 4 * ((code >> (2 * i)) % 4);
      back.translation[i] = -forth.translation[i];
    }
    Embedding<Dim> embedding{{}, shift_part(forth)};
    for (const Operation<Dim>& own : group.operations()) {
      if (!contains(supergroup.operations(), forth * own * back)) break;
      embedding.operations.push_back(forth * own * back);
    }
    if (std::ssize(embedding.operations) == group.order()) return embedding;
  }
  return std::nullopt;
}

}  // namespace etr::detail
