// The module, and the command that it brings.
#include <etr/io/files.hpp>
#include <etr/io/text.hpp>
#include <etr/version.hpp>

#include "binding.hpp"
#include "command/command.hpp"

namespace etr_python {
namespace {

/// A message may quote a file, in any encoding.
void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const std::invalid_argument& error) {
    PyErr_SetString(PyExc_ValueError, etr::printable(error.what()).c_str());
  } catch (const std::runtime_error& error) {
    PyErr_SetString(PyExc_RuntimeError, etr::printable(error.what()).c_str());
  }
}

nb::list option_table() {
  nb::list table;
  for (const etr_pack::Option& own : etr_pack::options())
    table.append(nb::make_tuple(own.name, own.letter, own.value, own.heading, own.help));
  return table;
}

void bind_command(nb::module_& module) {
  using etr_pack::Words;
  module.attr("description") = etr_pack::description;
  module.attr("shape_help") = etr_pack::shape_help;
  module.attr("examples") = etr_pack::examples;
  module.def("options", option_table);
  nb::class_<Words>(module, "Words")
      .def(nb::init<>())
      .def("add_shape",
           [](Words& words, const nb::bytes& word) { words.shapes.push_back(string_of(word)); })
      .def("add_unknown",
           [](Words& words, const nb::bytes& word) { words.unknown.push_back(string_of(word)); })
      .def("add_option", [](Words& words, const std::string& name, const nb::bytes& value) {
        words.options.emplace_back(name, string_of(value));
      });
  module.def(
      "run_command",
      [](const Words& words) {
        return etr_pack::run_command([&](std::string& /*answer*/) { return words; });
      },
      WithoutGil());
}

}  // namespace
}  // namespace etr_python

NB_MODULE(_core, module) {  // NOLINT: nanobind's macro
  using namespace etr_python;
  // An exception's traceback may keep objects alive until the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("version") = std::string(etr::version);
  module.def("replace_file", [](const nb::bytes& path, const std::string& text) {
    etr::replace_file(string_of(path), [&](std::ostream& file) { file << text; });
  });
  module.def("replace_bytes", [](const nb::bytes& path, const nb::bytes& content) {
    etr::replace_file(string_of(path), [&](std::ostream& file) { file << string_of(content); });
  });
  bind_command(module);

  bind_optimizer(module);
  bind_patterns(module);
  bind_reports(module);
  bind_rankings(module);
  bind_tasks(module);
}
