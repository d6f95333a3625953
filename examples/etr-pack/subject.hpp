// From the SHAPE arguments and the options that modify them to what is packed.
#pragma once

#include <variant>

#include <etr/molecule/shapes.hpp>

#include "request.hpp"

namespace etr_pack {

template <int Dim>
using Subjects = std::vector<etr::Subject<Dim>>;

using AnySubjects = std::variant<Subjects<2>, Subjects<3>>;

/// All the --group arguments, between commas.
std::string group_list(const Request& request);

AnySubjects load_subjects(const Request& request, std::vector<std::string>& warnings);

}  // namespace etr_pack
