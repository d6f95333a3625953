// The parts of the module etr._core, and what they share. python/etr/_core.pyi describes it.
#pragma once

#include <string>

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace etr_python {

namespace nb = nanobind;

/// Paths and files need not be UTF-8, so they travel as bytes.
inline std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes bytes_of(std::string_view text) { return nb::bytes(text.data(), text.size()); }

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

void bind_optimizer(nb::module_& module);
void bind_patterns(nb::module_& module);
void bind_rankings(nb::module_& module);
void bind_reports(nb::module_& module);
void bind_tasks(nb::module_& module);

}  // namespace etr_python
