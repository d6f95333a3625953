// Feeds one reader, chosen by the extension in ETR_FUZZ_FORMAT. A reader may refuse its input with
// std::invalid_argument; anything else is a fault.
#include <cstdlib>

#include <etr/io/cif.hpp>
#include <etr/io/components.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/pattern.hpp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const format =
      std::getenv("ETR_FUZZ_FORMAT");  // NOLINT(concurrency-mt-unsafe): one thread
  const std::string name = etr::detail::text("input.", format != nullptr ? format : "csv");
  try {
    if (name.ends_with(".json")) {
      etr::parse_result(name, {data, size});
    } else if (etr::detail::is_one_of(name.substr(name.find('.') + 1),
                                      "xye dat gsa ras asc uxd xrdml pdcif raw")) {
      etr::parse_pattern(name, {data, size});
    } else if (name.ends_with(".cif")) {
      const auto crystals = etr::parse_cif(name, {data, size}, 1);
      static_cast<void>(crystals.at(0).as_given());
    } else {
      const bool shape = etr::detail::is_shape_format(name.substr(name.find('.') + 1));
      etr::parse_input_with({.rounding = shape && size % 3 == 0 ? 0.5 : 0}, name, {data, size});
      etr::parse_components(name, {data, size},
                            {.split = size % 2 == 0, .conformers = size % 4 < 2});
    }
  } catch (const std::invalid_argument& error) {
    if (!std::string_view(error.what()).starts_with(name)) throw;
  }
  return 0;
}
