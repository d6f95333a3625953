#include <etr/io/find.hpp>

#include "crystals.hpp"
#include "items.hpp"
#include "messages.hpp"
#include "sources.hpp"

namespace etr_pack {
namespace {

etr::ComponentOptions component_options(const Request& request) {
  etr::ComponentOptions options{request.split, request.conformers, request.energy_field};
  for (std::uint8_t unit = 0; const std::string_view name : etr::energy_unit_names) {
    if (name == request.energy_unit) options.energy_unit = etr::EnergyUnit{unit};
    ++unit;
  }
  return options;
}

etr::Input shape_of(const std::string& word, const Request& request, double rounding) {
  std::optional<etr::Input> known =
      is_in_memory(request, word) ? std::nullopt : etr::detail::built_in(word);
  if (!known) {
    const std::string format = input_format(request, word);
    if (!etr::detail::is_shape_format(format) && std::filesystem::exists(word))
      etr::detail::refuse_format(word, format);
    return etr::parse_input_with({format, rounding}, source_name(word),
                                 read_source(request, word, etr::detail::largest_input));
  }
  const auto grow = [&]<std::copyable Content>(Content& content) {
    if constexpr (!std::same_as<Content, etr::Molecule>) content = etr::rounded(content, rounding);
  };
  if (request.rounding) std::visit(grow, known->content);
  return *std::move(known);
}

/// Returns the warnings. A shape is rounded before it is scaled.
std::vector<std::string> add_items(std::size_t argument, const Request& request,
                                   std::vector<Item>& items) {
  const std::string& word = request.shapes[argument];
  const std::string name = short_name(request, word);
  etr::ComponentOptions options = component_options(request);
  options.format = input_format(request, word);
  if (const auto held = request.held.find(word); held != request.held.end())
    options = {request.split, held->second.conformers, "", std::nullopt, options.format};
  if ((options.format == "cif" || etr::detail::is_molecule_format(options.format)) &&
      (is_in_memory(request, word) || !etr::detail::built_in(word))) {
    const etr::ComponentInput input =
        options.format == "cif"
            ? molecules_of_cif(word, request)
            : etr::parse_components(source_name(word),
                                    read_source(request, word, etr::detail::largest_input),
                                    options);
    for (const etr::Component& component : input.components) {
      const bool several = input.components.size() > 1;
      items.push_back(
          {word, several ? text(name, ' ', component.conformers[0].formula()) : name, component});
    }
    return input.warnings;
  }
  const std::size_t place =
      request.scales.size() == request.shapes.size() ? argument : items.size();
  const double scale =
      place < request.scales.size() && request.scales[place] > 0 ? request.scales[place] : 1;
  const etr::Input input = shape_of(word, request, request.rounding.value_or(0) / scale);
  std::visit([&](const auto& content) { items.push_back({word, name, content}); }, input.content);
  return input.warnings;
}

/// A list that was not given is all ones. One that goes by the arguments holds for all their
/// pieces.
template <std::regular Number>
void match_to_items(const char* name, std::vector<Number>& list,
                    const std::vector<std::size_t>& sources) {
  const std::size_t arguments = sources.back() + 1;
  if (list.empty()) list.assign(arguments, 1);
  if (list.size() == arguments) {
    const std::vector<Number> given = std::exchange(list, {});
    for (const std::size_t source : sources) list.push_back(given[source]);
  }
  require(list.size() == sources.size(), name, " needs one number for each shape, which is ",
          sources.size(), ", but has ", list.size());
  for (const Number value : list)
    require(value > 0, name, " has ", value, ", but needs positive numbers");
}

void give_charges(const Request& request, std::vector<Item>& items) {
  require(request.charges.size() == items.size(),
          "--charge needs one number for each molecule, which is ", items.size(), ", but has ",
          request.charges.size());
  double sum = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    auto* const component = std::get_if<etr::Component>(&items[k].content);
    if (component == nullptr)
      refuse("--charge is for molecules, and '", items[k].word, "' is none");
    for (etr::Molecule& molecule : component->conformers) {
      const int charge = request.charges[k];
      require(molecule.charge.value_or(charge) == charge, items[k].word, ": the file gives ",
              molecule.formula(), " the charge ", molecule.charge.value_or(0),
              ", but --charge gives it ", charge);
      molecule.charge = charge;
    }
    sum += static_cast<double>(request.counts[k]) * request.charges[k];
  }
  require(sum == 0, "the cell is not neutral: its asymmetric unit has the charge ", sum);
}

}  // namespace

std::vector<Item> load_items(Request& request, std::vector<std::string>& warnings) {
  std::vector<Item> items;
  std::vector<std::size_t> sources;
  for (std::size_t k = 0; const std::string& word : request.shapes) {
    for (const std::string& warning : add_items(k, request, items))
      warnings.push_back(text(source_name(word), ": ", warning));
    sources.resize(items.size(), k++);
  }
  match_to_items("--count", request.counts, sources);
  match_to_items("--scale", request.scales, sources);
  if (!request.charges.empty()) give_charges(request, items);
  for (std::size_t k = 0; Item & item : items) {
    if (auto* const component = std::get_if<etr::Component>(&item.content))
      std::tie(component->count, component->name) = std::pair(request.counts[k], item.name);
    ++k;
  }
  return items;
}

std::vector<etr::Component> components_of(const std::vector<Item>& items) {
  std::vector<etr::Component> components;
  for (const Item& item : items) {
    const auto* const component = std::get_if<etr::Component>(&item.content);
    if (component == nullptr)
      refuse("--relax is for molecules, and '", item.word, "' has no atoms");
    components.push_back(*component);
  }
  return components;
}

}  // namespace etr_pack
