// What a caller gives to a search for conformers.
#pragma once

#include <functional>

#include "etr/molecule/torsions.hpp"

namespace etr {

struct ConformerOptions {
  TorsionChoice torsions{};
  double window = 25;            ///< Conformers count up to so many kJ/mol above the lowest.
  std::optional<int> threads{};  ///< By default all. The conformers do not depend on it.
  /// Told how much is done, from 0 to 1, on the caller's thread.
  std::function<void(double)> progress{};
  /// Polled by every thread. Once it returns true, Interrupted is thrown.
  std::function<bool()> interrupted{};
};

/// There is nothing to show for part of a search for conformers.
struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("the search for conformers was interrupted") {}
};

}  // namespace etr
