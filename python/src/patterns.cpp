// Checks, writes and draws powder patterns.
#include <sstream>

#include <etr/io/simulated.hpp>

#include "patterns.hpp"
#include "requests/patterns.hpp"

namespace etr_python {

void bind_patterns(nb::module_& module) {
  module.def("wavelength_in",
             [](const nb::bytes& word) { return etr_pack::wavelength_in(string_of(word)); });
  module.def("check_pattern",
             [](const nb::dict& fields) { etr::detail::validate(pattern_of(fields)); });
  module.def(
      "write_pattern", [](const nb::bytes& path, const std::string& format, const nb::dict& fields,
                          const std::vector<ReflectionRow>& rows, const nb::bytes& title) {
        etr::detail::require(format != "csv" || !rows.empty(),
                             "only a simulated pattern has reflections; use .xy or .svg");
        etr::write_simulated(string_of(path), format, simulated_of(fields, rows), string_of(title));
      });
  module.def("pattern_svg", [](const nb::dict& fields, const std::vector<ReflectionRow>& rows,
                               const nb::bytes& title) {
    std::ostringstream out;
    etr::write_svg(out, simulated_of(fields, rows), string_of(title));
    return bytes_of(out.str());
  });
}

}  // namespace etr_python
