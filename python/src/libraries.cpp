// gemmi, spglib and zlib, as Python has them, so that building needs none.
#include <nanobind/stl/array.h>

#include <etr/io/files.hpp>

#include "binding.hpp"
#include "requests/libraries.hpp"

namespace etr_pack {
namespace {

namespace nb = nanobind;

/// Gives work(module) the GIL. Its errors travel on as the library's own do.
template <std::invocable<const nb::module_&> Work>
auto in_python(const Work& work) {
  const nb::gil_scoped_acquire gil;
  try {
    return work(nb::module_::import_("etr._libraries"));
  } catch (const nb::python_error& error) {
    const std::string message = nb::str(error.value()).c_str();
    if (error.matches(PyExc_ValueError)) throw std::invalid_argument(message);
    throw std::runtime_error(message);
  }
}

}  // namespace

const etr::detail::GroupTables& group_tables() {
  static constexpr auto ask = [](const char* function, const auto&... arguments) {
    return in_python([&](const nb::module_& libraries) {
      return nb::cast<std::vector<std::string>>(libraries.attr(function)(arguments...));
    });
  };
  static constexpr etr::detail::GroupTables tables{
      [](const std::string& symbol) { return ask("operations_by_hall", symbol); },
      [](const std::string& symbol, double alpha, double gamma) {
        return ask("operations_by_name", symbol, alpha, gamma);
      }};
  return tables;
}

std::string gunzip(const std::string& name, std::string_view packed, std::size_t limit) {
  return etr::detail::naming(name, [&] {
    return in_python([&](const nb::module_& libraries) {
      return etr_python::string_of(
          nb::cast<nb::bytes>(libraries.attr("gunzip")(etr_python::bytes_of(packed), limit)));
    });
  });
}

etr::detail::StandardCell standard_cell(etr::detail::AtomsInCell cell, double tolerance) {
  return in_python([&](const nb::module_& libraries) {
    const auto [group, atoms] = nb::cast<std::pair<int, int>>(libraries.attr("standard_cell")(
        cell.lattice, std::move(cell.positions), cell.elements, tolerance));
    return etr::detail::StandardCell{group, atoms};
  });
}

}  // namespace etr_pack
