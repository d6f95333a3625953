// The ask/tell optimiser. The loop round it is Python's, so no objective is called from here.
#include <mutex>

#include <nanobind/eigen/dense.h>
#include <nanobind/stl/tuple.h>

#include <etr/io/state.hpp>
#include <etr/search/optimizer.hpp>

#include "binding.hpp"

namespace etr_python {
namespace {

using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using VariableFields = std::tuple<double, double, bool, bool, double, double, bool, bool>;
using EvaluationFields = std::tuple<Eigen::MatrixXd, Eigen::VectorXd, Eigen::MatrixXd>;
using Proposed = std::pair<etr::Index, Eigen::VectorXd>;

etr::Domain domain_of(const std::vector<VariableFields>& fields) {
  std::vector<etr::Variable> variables;
  variables.reserve(fields.size());
  for (const auto& [lower, upper, periodic, integer, guess, spread, logarithmic, categorical] :
       fields)
    variables.push_back({lower, upper, periodic, integer, guess, spread, logarithmic, categorical});
  return etr::detail::naming("domain", [&] { return etr::Domain(variables); });
}

etr::Options options_of(const nb::dict& given) {
  etr::Options options;
  const auto take = [&]<std::copyable Value>(const char* name, Value& value) {
    if (given.contains(name)) value = nb::cast<Value>(given[name]);
  };
  take("seed", options.seed);
  take("max_evaluations", options.max_evaluations);
  take("max_seconds", options.max_seconds);
  take("target", options.target);
  take("restarts", options.restarts);
  take("population", options.population);
  take("start", options.start);
  take("start_spread", options.start_spread);
  take("start_spreads", options.start_spreads);
  take("tolerance", options.tolerance);
  take("noisy", options.noisy);
  EvaluationFields earlier;
  take("earlier", earlier);
  std::tie(options.earlier.points, options.earlier.values, options.earlier.constraints) =
      std::move(earlier);
  return options;
}

/// Several threads may call it, each without the GIL.
class SharedOptimizer {
 public:
  SharedOptimizer(const std::vector<VariableFields>& variables, const nb::dict& options,
                  bool maximize)
      : optimizer_(domain_of(variables), options_of(options), {},
                   maximize ? etr::Goal::maximize : etr::Goal::minimize) {}

  template <std::invocable<etr::Optimizer<>&> Work>
  auto locked(const Work& work) {
    const nb::gil_scoped_release released;
    const std::scoped_lock lock(mutex_);
    return work(optimizer_);
  }

 private:
  std::mutex mutex_;
  etr::Optimizer<> optimizer_;
};

Rows ask(SharedOptimizer& self, std::optional<etr::Index> at_most) {
  return self.locked([&](auto& own) { return Rows(own.ask(at_most)); });
}

bool tell(SharedOptimizer& self, const Eigen::VectorXd& values,
          const std::optional<Eigen::MatrixXd>& constraints) {
  return self.locked([&](auto& own) {
    own.tell(values, constraints.value_or(Eigen::MatrixXd()));
    return own.done();
  });
}

std::optional<Proposed> propose(SharedOptimizer& self) {
  const std::optional<etr::Proposal> next = self.locked([](auto& own) { return own.propose(); });
  return next ? std::optional(Proposed(next->id, next->x)) : std::nullopt;
}

void report(SharedOptimizer& self, etr::Index id, double value,
            const Eigen::VectorXd& constraints) {
  self.locked([&](auto& own) { own.report(id, value, constraints); });
}

std::vector<Proposed> pending(SharedOptimizer& self) {
  std::vector<Proposed> all;
  for (const auto& [id, x] : self.locked([](auto& own) { return own.pending(); }))
    all.emplace_back(id, x);
  return all;
}

auto result(SharedOptimizer& self) {
  const etr::Result best = self.locked([](auto& own) { return own.result(); });
  return std::tuple(best.x, best.value, best.evaluations, std::string(to_string(best.stop)),
                    best.feasible, best.violation, best.iterations, best.restarts,
                    best.standard_error);
}

}  // namespace

void bind_optimizer(nb::module_& module) {
  using Self = SharedOptimizer;
  nb::class_<Self>(module, "Optimizer")
      .def(nb::init<const std::vector<VariableFields>&, const nb::dict&, bool>())
      .def("ask", ask, nb::arg("at_most").none())
      .def("tell", tell, nb::arg("values"), nb::arg("constraints").none())
      .def("propose", propose)
      .def("report", report)
      .def("pending", pending)
      .def("result", result)
      .def("done", [](Self& self) { return self.locked([](auto& own) { return own.done(); }); })
      .def("save",
           [](Self& self, const nb::bytes& path) {
             self.locked([name = string_of(path)](auto& own) { etr::save(own, name); });
           })
      .def("load",
           [](Self& self, const nb::bytes& path) {
             self.locked([name = string_of(path)](auto& own) { etr::load(own, name); });
           })
      .def("state",
           [](Self& self) { return self.locked([](auto& own) { return etr::state_of(own); }); })
      .def("restore", [](Self& self, const std::string& state) {
        self.locked([&](auto& own) { etr::restore(own, state); });
      });
}

}  // namespace etr_python
