// gemmi, spglib and zlib, as Python has them, so that building needs none.
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>

#include <etr/io/files.hpp>

#include "binding.hpp"
#include "etr-pack/libraries.hpp"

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

std::vector<etr::detail::CifBlock> cif_blocks(const std::string& text, std::size_t most) {
  return in_python([&](const nb::module_& libraries) {
    std::vector<etr::detail::CifBlock> blocks;
    for (const nb::handle own : libraries.attr("cif_blocks")(etr_python::bytes_of(text), most)) {
      etr::detail::CifBlock& block = blocks.emplace_back();
      block.name = nb::cast<std::string>(own.attr("name"));
      block.items = nb::cast<decltype(block.items)>(own.attr("items"));
      block.operations = nb::cast<decltype(block.operations)>(own.attr("operations"));
      block.fault = nb::cast<std::string>(own.attr("fault"));
    }
    return blocks;
  });
}

std::string gunzip(const std::string& name, std::string_view packed, std::size_t limit) {
  std::string bytes = etr::detail::naming(name, [&] {
    return in_python([&](const nb::module_& libraries) {
      return etr_python::string_of(
          nb::cast<nb::bytes>(libraries.attr("gunzip")(etr_python::bytes_of(packed), limit + 1)));
    });
  });
  etr::detail::check_size(name, bytes.size(), limit);
  return bytes;
}

etr::detail::StandardCell standard_cell(etr::detail::AtomsInCell cell, double tolerance) {
  return in_python([&](const nb::module_& libraries) {
    const auto [group, atoms] = nb::cast<std::pair<int, int>>(libraries.attr("standard_cell")(
        cell.lattice, std::move(cell.positions), cell.elements, tolerance));
    return etr::detail::StandardCell{group, atoms};
  });
}

}  // namespace etr_pack
