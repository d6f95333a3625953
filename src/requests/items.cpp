#include <etr/io/find.hpp>

#include "requests/charges.hpp"
#include "requests/crystals.hpp"
#include "requests/items.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

etr::detail::SplitOption split_option(const Request& request) {
  return {request.split, request.spelt("--split", "split=True"),
          request.only_reads ? SIZE_MAX : etr::detail::most_jobs};
}

/// Empty if the input is no molecule, or a built-in one.
std::optional<etr::ComponentInput> components_of(const Input& input, const Request& request) {
  const std::string& word = input.word;
  if (const auto* const given = input.as<GivenMolecule>())
    return components_in(word, given->conformers, split_option(request));
  const std::string format = input_format(request, word);
  if (input.content || (format != "cif" && !etr::detail::is_molecule_format(format)) ||
      (word != "-" && etr::detail::built_in(word)))
    return std::nullopt;
  if (format == "cif") return molecules_of_cif(word, request);
  const std::string bytes = read_source(request, word, etr::detail::largest_input);
  etr::ComponentOptions options{request.split, request.conformers, request.energy_field,
                                request.energy_unit, format};
  if (request.work != Work::solve)
    return components_in(source_name(word), bytes, options, split_option(request));
  // A solution takes every record as a ring shape, unless they are no conformers of one molecule.
  options.conformers = true;
  try {
    etr::ComponentInput all =
        components_in(source_name(word), bytes, options, split_option(request));
    std::erase_if(all.warnings,
                  [](const std::string& own) { return own.find("energies") != std::string::npos; });
    return all;
  } catch (const std::invalid_argument&) {
    if (request.conformers) throw;
  }
  options.conformers = false;
  return components_in(source_name(word), bytes, options, split_option(request));
}

template <int Dim>
etr::Input union_of_parts(const GivenPoints& given, double rounding) {
  std::vector<etr::Part<Dim>> parts;
  for (long first = 0; const long count : given.parts) {
    parts.push_back(
        {given.rows.middleRows(first, count).transpose(), given.radii[parts.size()] + rounding});
    first += count;
  }
  return {etr::Shape<Dim>::union_of(parts), {}};
}

etr::Input shape_of(const Input& input, const Request& request, double rounding) {
  const std::string& word = input.word;
  if (const auto* const given = input.as<GivenPoints>()) {
    if (given->parts.empty())
      return etr::detail::shape_of_points(word, given->rows, given->radii, rounding);
    return etr::detail::naming(word, [&] {
      return (given->rows.cols() == 2 ? union_of_parts<2> : union_of_parts<3>)(*given, rounding);
    });
  }
  std::optional<etr::Input> known = word == "-" ? std::nullopt : etr::detail::built_in(word);
  if (!known) {
    const std::string format = input_format(request, word);
    if (!etr::detail::is_shape_format(format) && std::filesystem::exists(word))
      etr::detail::refuse_format(word, format);
    const bool hull = request.outline == etr::Outline::hull || request.as_released;
    return etr::parse_input_with({format, rounding, hull}, source_name(word),
                                 read_source(request, word, etr::detail::largest_input));
  }
  const auto grow = [&]<std::copyable Content>(Content& content) {
    if constexpr (!std::same_as<Content, etr::Molecule>) content = etr::rounded(content, rounding);
  };
  if (request.rounding) std::visit(grow, known->content);
  return *std::move(known);
}

std::string name_of(const Input& input) {
  if (const auto* const given = input.as<GivenMolecule>()) return given->name;
  if (const auto* const given = input.as<GivenPoints>()) {
    if (!given->parts.empty()) return "parts";
    return given->radii.empty() ? "vertices" : "balls";
  }
  // The point in ellipse:1.5,1 begins no extension.
  std::error_code ignored;
  const bool sized =
      input.word.find(':') != std::string::npos && !std::filesystem::exists(input.word, ignored);
  return sized ? input.word : short_name(input.word);
}

/// Returns the warnings. A shape is rounded before it is scaled.
std::vector<std::string> add_items(std::size_t argument, const Request& request,
                                   std::vector<Item>& items) {
  const Input& given = request.inputs[argument];
  const std::string& word = given.word;
  const std::string name = name_of(given);
  if (const std::optional<etr::ComponentInput> input = components_of(given, request)) {
    for (const etr::Component& component : input->components) {
      const bool several = input->components.size() > 1;
      items.push_back(
          {word, several ? text(name, ' ', component.conformers[0].formula()) : name, component});
    }
    return input->warnings;
  }
  const std::size_t place =
      request.scales.size() == request.inputs.size() ? argument : items.size();
  const double scale =
      place < request.scales.size() && request.scales[place] > 0 ? request.scales[place] : 1;
  const etr::Input input = shape_of(given, request, request.rounding.value_or(0) / scale);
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
  const char* const option = request.spelt("--charge", "charge");
  std::vector<etr::Molecule> molecules;
  for (const Item& item : items) {
    const auto* const component = std::get_if<etr::Component>(&item.content);
    if (component == nullptr) refuse(option, " is for molecules, and '", item.word, "' is none");
    molecules.push_back(component->conformers[0]);
  }
  // The order of the arguments is the caller's, but that of a file's atoms is not.
  const bool by_formula =
      !request.charged_formulas.empty() || (request.inputs.size() == 1 && items.size() > 1);
  const std::vector<int> charges = by_formula ? charges_for(request, molecules) : request.charges;
  require(charges.size() == items.size(), option, " needs one number for each molecule, which is ",
          items.size(), ", but has ", request.charges.size());
  double sum = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    for (etr::Molecule& molecule : std::get<etr::Component>(items[k].content).conformers) {
      const int charge = charges[k];
      require(molecule.charge.value_or(charge) == charge, items[k].word, ": the file gives ",
              molecule.formula(), " the charge ", molecule.charge.value_or(0), ", but ", option,
              " gives it ", charge);
      molecule.charge = charge;
    }
    sum += static_cast<double>(request.counts[k]) * charges[k];
  }
  require(sum == 0, "the cell is not neutral: its asymmetric unit has the charge ", sum);
}

}  // namespace

std::vector<Item> load_items(Request& request, std::vector<std::string>& warnings) {
  std::vector<Item> items;
  std::vector<std::size_t> sources;
  for (std::size_t k = 0; const Input& input : request.inputs) {
    for (const std::string& warning : add_items(k, request, items))
      warnings.push_back(text(source_name(input.word), ": ", warning));
    sources.resize(items.size(), k++);
  }
  match_to_items(request.spelt("--count", "count"), request.counts, sources);
  request.about("count", [&] {
    long bodies = 0;
    for (const long count : request.counts) bodies += std::min<long>(count, etr::most_bodies + 1);
    require(bodies <= etr::most_bodies, "there are more than the limit of ", etr::most_bodies,
            " independent bodies");
  });
  match_to_items(request.spelt("--scale", "scale"), request.scales, sources);
  if (!request.charges.empty()) give_charges(request, items);
  for (std::size_t k = 0; Item & item : items) {
    if (auto* const component = std::get_if<etr::Component>(&item.content))
      std::tie(component->count, component->name) = std::pair(request.counts[k], item.name);
    ++k;
  }
  return items;
}

std::vector<etr::Component> components_of(const std::vector<Item>& items, const Request& request) {
  std::vector<etr::Component> components;
  for (const Item& item : items) {
    const auto* const component = std::get_if<etr::Component>(&item.content);
    if (component == nullptr)
      refuse(request.search_name(), " is for molecules, and '", item.word, "' has no atoms");
    components.push_back(*component);
  }
  return components;
}

}  // namespace etr_pack
