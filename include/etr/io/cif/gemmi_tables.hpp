// The tables of space groups, from gemmi's headers.
#pragma once

#include <gemmi/symmetry.hpp>

#include "etr/io/cif/group_tables.hpp"

namespace etr::detail {

inline std::vector<std::string> triplets_of(const gemmi::GroupOps& group) {
  std::vector<std::string> triplets;
  for (const gemmi::Op& operation : group.all_ops_sorted()) triplets.push_back(operation.triplet());
  return triplets;
}

inline std::vector<std::string> gemmi_by_hall(const std::string& symbol) try {
  return triplets_of(gemmi::symops_from_hall(symbol.c_str()));
} catch (const std::runtime_error&) {
  return {};
}

inline std::vector<std::string> gemmi_by_name(const std::string& symbol, double alpha,
                                              double gamma) {
  const gemmi::SpaceGroup* const group = gemmi::find_spacegroup_by_name(symbol, alpha, gamma);
  return group != nullptr ? triplets_of(group->operations()) : std::vector<std::string>();
}

inline constexpr GroupTables gemmi_tables{gemmi_by_hall, gemmi_by_name};

}  // namespace etr::detail
