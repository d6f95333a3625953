#include <etr/io/files.hpp>
#include <etr/io/input_formats.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/merge.hpp>
#include <etr/io/molecules/cif_crystal.hpp>

#include "requests/libraries.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

std::filesystem::path unpacked_name(const std::string& word) {
  std::filesystem::path path(word);
  if (etr::detail::extension_of(path) == "gz") path.replace_extension();
  return path;
}

etr::AnyReport result_in(const Request& request, const Input& input) {
  if (const auto* const report = input.as<etr::AnyReport>()) return *report;
  return etr::parse_result(source_name(input.word),
                           read_source(request, input.word, etr::detail::largest_result));
}

}  // namespace

std::string input_format(const Request& request, const std::string& word) {
  using namespace etr::detail;
  const std::filesystem::path path = unpacked_name(word);
  const std::string stem = lower_case(path.filename().string());
  std::string own =
      etr::detail::input_format(is_one_of(stem, "poscar contcar") ? stem : extension_of(path));
  const bool known =
      is_molecule_format(own) || is_shape_format(own) || own == "cif" || own == "json";
  const bool piped = std::ranges::count(request.inputs, "-", &Input::word) > 0;
  if (request.input_format.empty() || (known && piped)) return own;
  return etr::detail::input_format(request.input_format);
}

std::string source_name(const std::string& word) { return word == "-" ? "standard input" : word; }

std::string short_name(const std::string& word) {
  return word == "-" ? "input" : unpacked_name(word).stem().string();
}

std::string read_source(const Request& request, const std::string& word, std::size_t limit) {
  std::string bytes = word == "-" ? request.standard_input : etr::detail::read_bytes(word, limit);
  etr::detail::check_size(source_name(word), bytes.size(), limit);
  if (!is_gzip(bytes)) return bytes;
  // No ordinary text packs this well, and reading it costs many times its size.
  constexpr std::size_t most_growth = 40;
  constexpr std::size_t always_allowed = 8 * etr::detail::megabyte;
  const std::size_t plausible = std::max(always_allowed, most_growth * bytes.size());
  std::string unpacked = gunzip(source_name(word), bytes, std::min(limit, plausible) + 1);
  etr::detail::check_size(source_name(word), unpacked.size(), limit);
  require(unpacked.size() <= plausible, source_name(word), ": it unpacks to over ", most_growth,
          " times its size; if that is meant, unpack it first");
  return unpacked;
}

std::string read_standard_input(const Request& request) {
  if (std::ranges::count(request.inputs, "-", &Input::word) == 0 &&
      std::ranges::count(request.compare, "-") == 0 && request.pattern_file != "-" &&
      request.polish_file != "-")
    return "";
  const bool result = input_format(request, "-") == "json";
  return etr::detail::read_stream(std::cin, source_name("-"),
                                  result ? etr::detail::largest_result : etr::detail::largest_cif);
}

std::string destination(const std::string& name) { return name == "-" ? "/dev/stdout" : name; }

bool has_result(const Request& request) {
  return std::ranges::any_of(request.inputs, [&](const Input& input) {
    return input.content ? input.as<etr::AnyReport>() != nullptr
                         : input_format(request, input.word) == "json";
  });
}

etr::AnyReport given_result(const Request& request) {
  if (request.inputs.size() == 1) return result_in(request, request.inputs[0]);
  for (const Input& input : request.inputs) {
    require(input.content || input_format(request, input.word) == "json",
            "a result file is read alone or with other results, but '", input.word, "' is none");
  }
  etr::MergeOptions options{.threads = request.threads};
  options.duplicate_tolerance = request.duplicate_tolerance.value_or(options.duplicate_tolerance);
  std::tuple<std::vector<etr::Report<2>>, std::vector<etr::Report<3>>> lists;
  const auto& [flat, solid] = lists;
  for (const Input& input : request.inputs) {
    options.names.push_back(source_name(input.word));
    std::visit(
        [&]<int Dim>(etr::Report<Dim> own) { std::get<Dim - 2>(lists).push_back(std::move(own)); },
        result_in(request, input));
    require(flat.empty() || solid.empty(), options.names[0], " and ", options.names.back(),
            " cannot be merged: one is of the plane, and the other of space");
  }
  return flat.empty() ? etr::AnyReport(etr::merge(solid, options)) : etr::merge(flat, options);
}

etr::AnyReport trimmed_result(const Request& request) {
  etr::AnyReport any = given_result(request);
  // With a pattern, `keep` counts the best fits.
  const std::optional<etr::Index> keep = request.has_pattern() ? std::nullopt : request.keep;
  if (keep || request.window)
    std::visit([&](auto& own) { own = etr::best_of(own, keep, request.window); }, any);
  return any;
}

}  // namespace etr_pack
