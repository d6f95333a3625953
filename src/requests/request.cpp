#include <etr/io/text.hpp>

#include "requests/request.hpp"

namespace etr_pack {
namespace {

std::string group_list(const Request& request) {
  std::string list;
  for (const std::string& item : request.groups) list += item + ",";
  if (!list.empty()) return list;
  return request.up_to ? "all" : "common";
}

}  // namespace

std::uint8_t choice_of(const std::string& option, const std::string& word,
                       std::span<const std::string_view> names) {
  const std::vector<std::string> all(names.begin(), names.end());
  const auto place = std::find(all.begin(), all.end(), word);
  if (place != all.end()) return static_cast<std::uint8_t>(place - all.begin());
  refuse(option, " is ", etr::detail::joined_by({all.begin(), all.end() - 1}, ", "), " or ",
         all.back(), ", but got '", word, "'", etr::suggestion(word, all));
}

void validate(const Request& request) {
  require(request.rounding.value_or(0) >= 0, request.spelt("--round", "round"), " is ",
          request.rounding.value_or(0), ", but must be at least 0");
  require(request.method == Method::paper ||
              !(request.iterations || request.boxes || request.box_iterations || request.passes),
          request.spelt("--iterations, --boxes, --box-iterations and --passes need --method paper",
                        "iterations, boxes, box_iterations and passes need method=\"paper\""));
  require(request.work == Work::pack || request.backend == Backend::cpu,
          request.has_energy() ? "--relax" : "--pattern",
          " runs on the processor, not on --backend cuda");
  require(request.up_to || !request.no_mirror,
          request.spelt("--no-mirror needs --up-to; otherwise, use --group sohncke",
                        "mirror=False needs up_to; otherwise, use groups=\"sohncke\""));
  require(!request.up_to || request.counts.empty(),
          request.spelt("--up-to chooses the count, so it cannot go with --count",
                        "up_to chooses the count, so it cannot go with count"));
  if (request.cell) request.about("cell", [&] { etr::detail::lattice_of(*request.cell); });
  require(request.work == Work::simulate || request.has_pattern() ||
              !(request.wavelength || request.two_theta || request.texture),
          "--wavelength, --two-theta and --texture need --pattern");
  const bool turns = request.flexible || request.work == Work::solve;
  require(request.conformers || (request.energy_field.empty() && !request.energy_unit),
          request.spelt("--energy-field and --energy-unit need --conformers",
                        "energy_field and energy_unit need conformers=True"));
  require((turns || (request.fixed.empty() && request.freed.empty())) &&
              (request.flexible || (!request.calculator && !request.conformer_window &&
                                    request.conformer_file.empty())),
          request.spelt("--fix, --free, --conformer-window and --conformer-file need --flexible",
                        "fix, free, conformer_window, conformer_file and calculator need "
                        "flexible=True"));
  request.about("window", [&] { etr::detail::check_window(request.window.value_or(0)); });
  request.about("seconds", [&] { etr::detail::check_seconds(request.seconds.value_or(1)); });
}

bool names_plane_groups(const Request& request) {
  return request.about("groups", [&] { return etr::names_plane_groups(group_list(request)); });
}

template <int Dim>
std::vector<etr::Group<Dim>> groups_of(const Request& request) {
  return request.about("groups", [&] { return etr::groups<Dim>(group_list(request)); });
}

template std::vector<etr::Group<2>> groups_of<2>(const Request&);
template std::vector<etr::Group<3>> groups_of<3>(const Request&);

std::vector<etr::SpaceGroup> space_groups_of(const Request& request) {
  if (!request.cell) return groups_of<3>(request);
  return etr::groups_for(*request.cell, group_list(request));
}

etr::PredictOptions predict_options(const Request& request) {
  etr::PredictOptions options{request.seed, request.threads, request.runs, request.seconds,
                              request.keep};
  options.duplicate_tolerance = request.duplicate_tolerance.value_or(options.duplicate_tolerance);
  options.cell = request.cell;
  options.window = request.window;
  // The crystal that fits a pattern may lie far up the list.
  constexpr etr::Index for_a_pattern = 500;
  if (request.has_pattern() && !request.keep && !request.window && request.work == Work::predict)
    options.keep =
        std::clamp<etr::Index>(for_a_pattern / std::ssize(space_groups_of(request)), 10, 300);
  return options;
}

void add_pattern_settings(const Request& request, std::map<std::string, std::string>& settings) {
  const auto record = [&](const char* name, const auto& numbers) {
    if (!numbers) return;
    std::string& words = settings[name] = "";
    for (const auto number : *numbers) words += text(words.empty() ? "" : ",", number);
  };
  record("cell", request.cell);
  record("two-theta", request.two_theta);
  record("texture", request.texture);
  if (request.pattern) settings["wavelength"] = text(request.pattern->wavelength.value_or(0));
}

std::map<std::string, std::string> settings_of(const Request& request) {
  std::map<std::string, std::string> settings{{"seed", text(request.seed)}};
  if (request.keep || request.work == Work::pack) settings["keep"] = text(request.keep.value_or(1));
  if (request.has_energy()) {
    settings["force-field"] = etr::exp6_set_names.at(static_cast<std::size_t>(request.force_field));
  } else if (request.work == Work::pack) {
    settings["method"] = method_names.at(static_cast<std::size_t>(request.method));
  }
  if (request.ignore_charges) settings["charges"] = "built-in";
  if (request.flexible) settings["flexible"] = request.calculator_name;
  for (const auto& [name, bonds] : {std::pair("fix", &request.fixed), {"free", &request.freed}}) {
    for (const auto& [molecule, atoms] : *bonds) {
      settings[name] += text(settings[name].empty() ? "" : ",", molecule + 1, ':', atoms[0] + 1,
                             '-', atoms[1] + 1);
    }
  }
  const auto record = [&](const char* name, const auto& value) {
    if (value) settings[name] = text(*value);
  };
  record("conformer-window", request.conformer_window);
  record("window", request.window);
  record("up-to", request.up_to);
  if (request.no_mirror) settings["mirror"] = "off";
  record("runs", request.runs);
  record("time", request.seconds);
  record("target", request.target);
  record("duplicate-tolerance", request.duplicate_tolerance);
  record("iterations", request.iterations);
  record("boxes", request.boxes);
  record("box-iterations", request.box_iterations);
  record("passes", request.passes);
  if (request.objective)
    settings["objective"] = objective_names.at(static_cast<std::size_t>(*request.objective));
  if (request.no_polish) settings["polish"] = "off";
  add_pattern_settings(request, settings);
  return settings;
}

}  // namespace etr_pack
