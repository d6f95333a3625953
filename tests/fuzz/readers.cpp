// Feeds one reader, chosen by the extension in ETR_FUZZ_FORMAT. A reader may refuse its input with
// std::invalid_argument; anything else is a fault.
#include <cstdlib>

#include <etr/io/json_reader.hpp>
#include <etr/io/read.hpp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const format =
      std::getenv("ETR_FUZZ_FORMAT");  // NOLINT(concurrency-mt-unsafe): one thread
  const std::string name = etr::detail::text("input.", format != nullptr ? format : "csv");
  try {
    if (name.ends_with(".json")) {
      etr::parse_result(name, {data, size});
    } else {
      etr::parse_input(name, {data, size});
    }
  } catch (const std::invalid_argument& error) {
    if (!std::string_view(error.what()).starts_with(name)) throw;
  }
  return 0;
}
