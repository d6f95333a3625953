// Compares a list with the crystals that are known.
#pragma once

#include <etr/io/report.hpp>

#include "requests/request.hpp"

namespace etr_pack {

struct FormMatch {
  std::string source;                  // the file, and the block if it has several
  std::optional<std::size_t> place{};  // of the first crystal that matches, from 0
  double rmsd = 0;
};

/// Throws std::invalid_argument unless the crystals to compare with, if any, are of these
/// molecules.
void check_comparison(const Request& request, int dimension,
                      const std::vector<etr::Molecule>& molecules);

/// Gives each crystal its RMSD15 from the nearest of the files' first crystals and, if there are
/// several known forms, the names of those that it matches.
std::vector<FormMatch> compare(const Request& request, etr::Report<3>& report);

}  // namespace etr_pack
