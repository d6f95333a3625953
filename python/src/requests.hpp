// From Python's inputs and keywords to a request. python/etr/_keywords.py has checked their types.
#pragma once

#include <nanobind/stl/array.h>

#include "calculators.hpp"
#include "conversions.hpp"
#include "patterns.hpp"

namespace etr_python {

/// Leaves the value as it is unless the dictionary has that key.
template <std::copyable Value>
void take(const nb::dict& given, const char* key, Value& value) {
  if (!given.contains(key) || given[key].is_none()) return;
  if constexpr (std::same_as<Value, std::string>) {
    value = string_of(nb::cast<nb::bytes>(given[key]));
  } else {
    value = nb::cast<Value>(given[key]);
  }
}

template <std::copyable Value>
Value taken(const nb::dict& given, const char* key) {
  Value value{};
  take(given, key, value);
  return value;
}

/// The bonds between atoms that exist. A molecule's arrays may have been changed since it was made.
inline std::vector<etr::Bond> bonds_of(const nb::dict& fields, int atoms) {
  const auto ends = taken<std::vector<int>>(fields, "bonds");
  const auto orders = taken<std::vector<double>>(fields, "bond_orders");
  std::vector<etr::Bond> bonds;
  for (std::size_t k = 0; 2 * k + 1 < ends.size(); ++k) {
    const auto [first, second] = std::minmax(ends[2 * k], ends[2 * k + 1]);
    if (first >= 0 && first < second && second < atoms)
      bonds.push_back({first, second, k < orders.size() ? orders[k] : 0});
  }
  return bonds;
}

inline etr::detail::GivenAtoms atoms_of(const std::string& word, const nb::dict& fields) {
  using namespace etr::detail;
  const auto numbers = taken<std::vector<int>>(fields, "numbers");
  const auto positions = taken<std::vector<Triple>>(fields, "positions");
  const auto charges = taken<std::vector<double>>(fields, "partial_charges");
  const auto masses = taken<std::vector<double>>(fields, "masses");
  for (const std::size_t size : {positions.size(), charges.size(), masses.size()})
    require(size == numbers.size() || (size == 0 && !positions.empty()), word, ": it has ",
            numbers.size(), " atoms, but an array of ", size);

  GivenAtoms given{{}, bonds_of(fields, static_cast<int>(numbers.size()))};
  AtomRecords& records = given.records;
  const Source source{word, "atom"};
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    AtomRecord atom{records.listed(), {positions[k]}, std::string(element(numbers[k]).symbol)};
    if (!charges.empty()) atom.partial_charge = charges[k];
    if (!masses.empty()) atom.mass = masses[k];
    records.add(source, atom);
  }
  records.announces_sites = true;
  for (const auto& [x, y, z, charge] :
       taken<std::vector<std::array<double, 4>>>(fields, "off_atom_charges")) {
    records.add(
        source,
        {.line = records.listed(), .position = {x, y, z}, .symbol = "X", .partial_charge = charge});
    records.announces_sites = records.announces_sites && charge != 0;
  }
  if (const auto box = taken<std::vector<Triple>>(fields, "box"); box.size() == 3) {
    records.box = Linear<3>{{{{box[0]}, {box[1]}, {box[2]}}}};
    records.repeats = {taken<Triple>(fields, "repeats")};
    records.periodic = true;
  }
  take(fields, "charge", records.charge);
  take(fields, "unpaired", records.unpaired);
  take(fields, "energy", given.energy);
  return given;
}

inline etr_pack::Input input_of(const nb::dict& fields) {
  etr_pack::Input input{taken<std::string>(fields, "word")};
  if (fields.contains("conformers")) {
    etr_pack::GivenMolecule molecule{taken<std::string>(fields, "name"), {}};
    for (const nb::handle own : fields["conformers"])
      molecule.conformers.push_back(atoms_of(input.word, nb::cast<nb::dict>(own)));
    input.content = std::move(molecule);
  } else if (fields.contains("points")) {
    const auto numbers = taken<std::vector<double>>(fields, "points");
    const auto columns = taken<etr::Index>(fields, "dimension");
    Eigen::MatrixXd rows(std::ssize(numbers) / columns, columns);
    for (etr::Index k = 0; k < rows.size(); ++k) rows(k / columns, k % columns) = numbers[k];
    input.content = etr_pack::GivenPoints{rows, taken<std::vector<double>>(fields, "radii"),
                                          taken<std::vector<long>>(fields, "parts")};
  } else if (fields.contains("report")) {
    input.content = nb::cast<const Report&>(fields["report"]).any;
  }
  return input;
}

inline void take_choices(const nb::dict& options, etr_pack::Request& request) {
  const auto choose = [&]<std::regular Choice>(const char* key, const auto& names, Choice,
                                               auto& target) {
    if (options.contains(key))
      target = Choice{etr_pack::choice_of(key, taken<std::string>(options, key), names)};
  };
  choose("energy_unit", etr::energy_unit_names, etr::EnergyUnit{}, request.energy_unit);
  choose("force_field", etr::exp6_set_names, etr::Exp6Set{}, request.force_field);
  choose("method", etr_pack::method_names, etr_pack::Method{}, request.method);
  choose("objective", etr_pack::objective_names, etr::PackingObjective{}, request.objective);
  choose("outline", etr_pack::outline_names, etr::Outline{}, request.outline);
}

inline void take_flexibility(const nb::dict& options, etr_pack::Request& request) {
  take(options, "flexible", request.flexible);
  take(options, "conformer_window", request.conformer_window);
  take(options, "conformer_file", request.conformer_file);
  for (const auto& [key, bonds] : {std::pair("fix", &request.fixed), {"free", &request.freed}}) {
    for (const auto& [molecule, first, second] :
         taken<std::vector<std::array<int, 3>>>(options, key))
      bonds->push_back({molecule, {first, second}});
  }
  if (!options.contains("calculator")) return;
  request.calculator = PythonCalculator(options["calculator"][0]);
  request.calculator_name = string_of(nb::cast<nb::bytes>(options["calculator"][1]));
}

inline void take_pattern(const nb::dict& options, etr_pack::Request& request) {
  if (options.contains("pattern") && nb::isinstance<nb::dict>(options["pattern"])) {
    request.pattern = pattern_of(nb::cast<nb::dict>(options["pattern"]));
  } else {
    take(options, "pattern", request.pattern_file);
  }
  take(options, "cell", request.cell);
  take(options, "wavelength", request.wavelength);
  take(options, "two_theta", request.two_theta);
  take(options, "texture", request.texture);
  take(options, "peak_width", request.peak_width);
}

inline etr_pack::Request request_of(etr_pack::Work work, const nb::list& inputs,
                                    const nb::dict& options) {
  etr_pack::Request request;
  request.caller = etr_pack::Caller::python;
  request.work = work;
  for (const nb::handle input : inputs)
    request.inputs.push_back(input_of(nb::cast<nb::dict>(input)));
  take(options, "input_format", request.input_format);
  take(options, "count", request.counts);
  take(options, "scale", request.scales);
  take(options, "charge", request.charges);
  take(options, "charged_formulas", request.charged_formulas);
  take(options, "split", request.split);
  take(options, "only_reads", request.only_reads);
  take(options, "conformers", request.conformers);
  take(options, "energy_field", request.energy_field);
  take(options, "ignore_charges", request.ignore_charges);
  for (const nb::bytes& path : taken<std::vector<nb::bytes>>(options, "compare"))
    request.compare.push_back(string_of(path));
  take(options, "window", request.window);
  take(options, "groups", request.groups);
  take(options, "seed", request.seed);
  take(options, "threads", request.threads);
  take(options, "runs", request.runs);
  take(options, "seconds", request.seconds);
  take(options, "target", request.target);
  take(options, "keep", request.keep);
  take(options, "duplicate_tolerance", request.duplicate_tolerance);
  take(options, "checkpoint", request.checkpoint);
  take(options, "up_to", request.up_to);
  request.no_mirror = !taken<std::optional<bool>>(options, "mirror").value_or(true);
  take(options, "polish_file", request.polish_file);
  take(options, "polish_text", request.polish_text);
  take(options, "iterations", request.iterations);
  take(options, "boxes", request.boxes);
  take(options, "box_iterations", request.box_iterations);
  take(options, "passes", request.passes);
  take(options, "round", request.rounding);
  take(options, "radius_scale", request.radius_scale);
  take(options, "polar_hydrogen", request.polar_hydrogen_radius);
  request.no_polish = !taken<std::optional<bool>>(options, "polish").value_or(true);
  take_choices(options, request);
  take_flexibility(options, request);
  take_pattern(options, request);
  for (const auto& [symbol, radius] :
       taken<std::vector<std::pair<std::string, double>>>(options, "radius")) {
    const int number = etr::atomic_number(etr::detail::trimmed(symbol)).value_or(0);
    etr::detail::require(number > 0 && radius > 0,
                         "radius needs an element and a positive radius, but got '", symbol,
                         "': ", radius);
    request.radii[number] = radius;
  }
  validate(request);
  return request;
}

}  // namespace etr_python
