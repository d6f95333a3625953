// gemmi, spglib, zlib, GFN2-xTB and RDKit, as Python has them, so that building needs none.
#include <nanobind/stl/array.h>
#include <nanobind/stl/tuple.h>

#include <etr/io/files.hpp>

#include "calculators.hpp"
#include "requests.hpp"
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
    const auto [group, atoms, lattice] =
        nb::cast<std::tuple<int, int, decltype(cell.lattice)>>(libraries.attr("standard_cell")(
            cell.lattice, std::move(cell.positions), cell.elements, tolerance));
    return etr::detail::StandardCell{group, atoms, lattice};
  });
}

etr::AnyCalculator gfn2_xtb() {
  return in_python([](const nb::module_& /*libraries*/) {
    return etr_python::PythonCalculator(
        nb::module_::import_("etr._calculators").attr("gfn2_xtb")());
  });
}

std::vector<Input> inputs_of_smiles(const std::string& word, const Request& request,
                                    std::vector<std::string>& warnings) {
  return in_python([&](const nb::module_& libraries) {
    const auto [found, told] = nb::cast<std::pair<nb::list, std::vector<std::string>>>(
        libraries.attr("inputs_of_smiles")(etr_python::bytes_of(word), request.work != Work::pack,
                                           request.flexible || request.work == Work::solve));
    warnings.insert(warnings.end(), told.begin(), told.end());
    std::vector<Input> inputs;
    for (const nb::handle own : found)
      inputs.push_back(etr_python::input_of(nb::cast<nb::dict>(own)));
    return inputs;
  });
}

}  // namespace etr_pack
