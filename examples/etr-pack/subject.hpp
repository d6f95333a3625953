// From the SHAPE argument and the options that modify it to what is packed.
#pragma once

#include <variant>

#include <etr/molecule/shapes.hpp>

#include "request.hpp"

namespace etr_pack {

using AnySubject = std::variant<etr::Subject<2>, etr::Subject<3>>;

/// All the --group arguments, between commas.
std::string group_list(const Request& request);

AnySubject load_subject(const Request& request, std::vector<std::string>& warnings);

}  // namespace etr_pack
