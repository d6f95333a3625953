// From the inputs to what they name, with a count, a scale and a charge for each.
#pragma once

#include <etr/io/components.hpp>

#include "requests/request.hpp"

namespace etr_pack {

struct Item {
  std::string word;  // the argument that it came from
  std::string name;
  std::variant<etr::Shape<2>, etr::Shape<3>, etr::Component> content;
};

/// Gives the request a count and a scale for each item.
std::vector<Item> load_items(Request& request, std::vector<std::string>& warnings);

/// Throws unless all are molecules.
std::vector<etr::Component> components_of(const std::vector<Item>& items, const Request& request);

}  // namespace etr_pack
