// The net charges that a request gives.
#pragma once

#include "requests/request.hpp"

namespace etr_pack {

/// One for each of the molecules of one file. A formula takes the charge that is given for it. Bare
/// numbers go first to the ions whose valences call for them, and then to the rest in their order.
std::vector<int> charges_for(const Request& request, const std::vector<etr::Molecule>& molecules);

}  // namespace etr_pack
