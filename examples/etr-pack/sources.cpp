#include <memory>

#include <etr/io/files.hpp>
#include <etr/io/input_formats.hpp>

#ifdef ETR_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

#include "messages.hpp"
#include "sources.hpp"

namespace etr_pack {
namespace {

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

std::filesystem::path unpacked_name(const std::string& word) {
  std::filesystem::path path(word);
  if (etr::detail::extension_of(path) == "gz") path.replace_extension();
  return path;
}

#ifdef ETR_ZLIB
/// A file may hold several members, one after another.
std::string gunzip(const std::string& name, std::string_view packed, std::size_t limit) {
  z_stream stream{};
  constexpr int with_gzip_header = 16 + MAX_WBITS;
  if (inflateInit2(&stream, with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  const std::vector<Bytef> input(packed.begin(), packed.end());
  stream.next_in = input.data();
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::vector<Bytef> chunk(etr::detail::megabyte);
  while (true) {
    stream.next_out = chunk.data();
    stream.avail_out = static_cast<uInt>(chunk.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    require(status == Z_OK || status == Z_STREAM_END, name, ": the gzip data is ",
            status == Z_BUF_ERROR ? "cut short" : "damaged");
    bytes.append(chunk.begin(), chunk.end() - stream.avail_out);
    etr::detail::check_size(name, bytes.size(), limit);
    if (status == Z_OK) continue;
    if (!is_gzip(packed.substr(packed.size() - stream.avail_in))) return bytes;
    inflateReset(&stream);
  }
}
#else
std::string gunzip(const std::string& name, std::string_view /*packed*/, std::size_t /*limit*/) {
  refuse(name, ": this etr-pack was built without zlib, so unpack the file with gunzip first");
}
#endif

}  // namespace

std::string input_format(const Request& request, const std::string& word) {
  using namespace etr::detail;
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

std::string short_name(const std::string& word) {
  return word == "-" ? "input" : unpacked_name(word).stem().string();
}

std::string read_source(const Request& request, const std::string& word, std::size_t limit) {
  std::string bytes = word == "-" ? request.standard_input : etr::detail::read_bytes(word, limit);
  etr::detail::check_size(source_name(word), bytes.size(), limit);
  if (is_gzip(bytes)) return gunzip(source_name(word), bytes, limit);
  return bytes;
}

std::string read_standard_input(const Request& request) {
  if (std::ranges::count(request.shapes, "-") == 0 && request.compare != "-") return "";
  const std::size_t megabytes = input_format(request, "-") == "json" ? 2000 : 200;
  return etr::detail::read_stream(std::cin, source_name("-"), megabytes * etr::detail::megabyte);
}

}  // namespace etr_pack
