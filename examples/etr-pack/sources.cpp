#include <etr/io/files.hpp>
#include <etr/io/input_formats.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/molecules/cif_crystal.hpp>

#include "libraries.hpp"
#include "messages.hpp"
#include "sources.hpp"

namespace etr_pack {
namespace {

std::filesystem::path unpacked_name(const std::string& word) {
  std::filesystem::path path(word);
  if (etr::detail::extension_of(path) == "gz") path.replace_extension();
  return path;
}

}  // namespace

std::string input_format(const Request& request, const std::string& word) {
  using namespace etr::detail;
  if (request.held.contains(word)) return request.held.at(word).format;
  const std::filesystem::path path = unpacked_name(word);
  const std::string stem = lower_case(path.filename().string());
  std::string own =
      etr::detail::input_format(is_one_of(stem, "poscar contcar") ? stem : extension_of(path));
  const bool known =
      is_molecule_format(own) || is_shape_format(own) || own == "cif" || own == "json";
  const bool piped = std::ranges::count(request.shapes, "-") > 0;
  if (request.input_format.empty() || (known && piped)) return own;
  return etr::detail::input_format(request.input_format);
}

std::string source_name(const std::string& word) { return word == "-" ? "standard input" : word; }

std::string short_name(const Request& request, const std::string& word) {
  if (request.held.contains(word)) return request.held.at(word).name;
  return word == "-" ? "input" : unpacked_name(word).stem().string();
}

bool is_in_memory(const Request& request, const std::string& word) {
  return word == "-" || request.held.contains(word);
}

std::string read_source(const Request& request, const std::string& word, std::size_t limit) {
  if (request.held.contains(word)) return request.held.at(word).bytes;
  std::string bytes = word == "-" ? request.standard_input : etr::detail::read_bytes(word, limit);
  etr::detail::check_size(source_name(word), bytes.size(), limit);
  if (is_gzip(bytes)) return gunzip(source_name(word), bytes, limit);
  return bytes;
}

std::string read_standard_input(const Request& request) {
  if (std::ranges::count(request.shapes, "-") == 0 && request.compare != "-") return "";
  const bool result = input_format(request, "-") == "json";
  return etr::detail::read_stream(std::cin, source_name("-"),
                                  result ? etr::detail::largest_result : etr::detail::largest_cif);
}

}  // namespace etr_pack
