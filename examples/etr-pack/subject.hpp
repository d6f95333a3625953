// From the items and the options that modify them to what is packed.
#pragma once

#include <variant>

#include <etr/molecule/shapes.hpp>

#include "items.hpp"

namespace etr_pack {

template <int Dim>
using Subjects = std::vector<etr::Subject<Dim>>;

/// With --relax, the molecules themselves.
using AnySubjects = std::variant<Subjects<2>, Subjects<3>, std::vector<etr::Component>>;

/// All the --group arguments, between commas.
std::string group_list(const Request& request);

AnySubjects load_subjects(Request& request, std::vector<std::string>& warnings);

}  // namespace etr_pack
