// etr::minimize behind a C function, for the benchmarks that run Python's optimisers beside it.
#include <etr/optimize.hpp>

#include "functions.hpp"
#include "practice/problem.hpp"

namespace {

/// As COCO evaluates a problem: from a point to a value, or to all the constraints.
using Evaluate = void (*)(void* problem, const double* x, double* result);

/// benchmarks/bridge.py has the same members.
struct Request {
  void* problem;
  Evaluate objective;
  Evaluate constrain;
  long variables;
  long constraints;
  long population;  // 0 for the default
  long noisy;
  long torus;  // 0 to go without that stage, and without its fit to the minima
  long seed;
  long budget;
  double least;
  double target;
  const practice::Kind* kinds;
  const double* lower;
  const double* upper;
  const double* start;  // or null
  double* x;            // the point returned
  double* history;      // as Outcome has it
};

etr::Variable variable_of(practice::Kind kind, double lower, double upper) {
  if (kind == practice::Kind::periodic) return etr::periodic(lower, upper);
  if (kind == practice::Kind::integer) return etr::integer(lower, upper);
  if (kind == practice::Kind::logarithmic) return etr::logarithmic(lower, upper);
  if (kind == practice::Kind::categorical) return etr::categorical(std::lround(upper) + 1);
  return etr::bounded(lower, upper);
}

}  // namespace

/// Returns the number of evaluations.
extern "C" [[gnu::visibility("default")]] long etr_minimize(const void* address) {
  const Request& request = *static_cast<const Request*>(address);
  std::vector<etr::Variable> variables;
  variables.reserve(request.variables);
  for (long i = 0; i < request.variables; ++i)
    variables.push_back(variable_of(request.kinds[i], request.lower[i], request.upper[i]));
  etr::Method method;
  method.fits_minima = request.torus != 0;
  if (request.torus == 0) method.explore = etr::TorusSearch<>({.iterations = 1});
  etr::Optimizer optimizer(
      variables,
      {.seed = static_cast<std::uint64_t>(request.seed),
       .max_evaluations = request.budget,
       .target = request.noisy != 0 ? std::nullopt : std::optional(request.target),
       .population = request.population > 0 ? std::optional(request.population) : std::nullopt,
       .start = request.start == nullptr ? std::nullopt
                                         : std::optional<Eigen::VectorXd>(Eigen::VectorXd::Map(
                                               request.start, request.variables)),
       .noisy = request.noisy != 0},
      method);
  Eigen::VectorXd x;
  Eigen::VectorXd row(request.constraints);
  for (long count = 0; !optimizer.done();) {
    const Eigen::MatrixXd& points = optimizer.ask();
    Eigen::VectorXd values(points.rows());
    Eigen::MatrixXd constraints(points.rows(), request.constraints);
    for (etr::Index k = 0; k < points.rows(); ++k) {
      x = points.row(k);
      request.objective(request.problem, x.data(), &values[k]);
      if (row.size() > 0) request.constrain(request.problem, x.data(), row.data());
      constraints.row(k) = row;
      request.history[count++] = std::max(values[k], request.least) + row.cwiseMax(0).sum();
    }
    optimizer.tell(values, constraints);
  }
  const etr::Result result = optimizer.result();
  std::ranges::copy(etr::detail::entries(result.x), request.x);
  return result.evaluations;
}

/// A problem of functions.hpp, which lasts until the next is asked for.
extern "C" [[gnu::visibility("default")]] void* periodic_problem(const char* name, unsigned seed,
                                                                 long* variables, double* target) {
  static bench::Function function;
  function = bench::periodic(name, seed);
  *variables = std::ssize(function.variables);
  *target = function.target;
  return &function;
}

extern "C" [[gnu::visibility("default")]] void evaluate_periodic(void* problem, const double* x,
                                                                 double* result) {
  const auto& function = *static_cast<const bench::Function*>(problem);
  *result = function.value(Eigen::VectorXd::Map(x, std::ssize(function.variables)));
}
