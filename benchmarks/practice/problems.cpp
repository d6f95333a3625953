// The problems from practice behind C functions, for benchmarks/practice.py.
#include <sstream>

#include "engineering.hpp"
#include "fitting.hpp"
#include "layout.hpp"
#include "operations.hpp"
#include "signals.hpp"

namespace {

using namespace practice;

/// The order decides which are set aside, so a new one goes last.
const std::vector<Problem>& problems() {
  static const std::vector<Problem> all{
      fm_synthesis(),   radar_code(),     iir_filter(),        antenna_array(),     quantised_fir(),
      crest_factor(),   decay_curve(),    spectral_peaks(),    predator_and_prey(), solar_cell(),
      neural_network(), credit_score(),   discs_in_a_square(), wind_farm(),         depots(),
      cameras(),        lennard_jones(),  folded_chain(),      pressure_vessel(),   speed_reducer(),
      power_dispatch(), pid_controller(), optical_coating(),   robot_arm(),         reservoir(),
      portfolio(),      spare_parts()};
  return all;
}

Numbers& last_constraints() {
  static Numbers constraints;
  return constraints;
}

}  // namespace

/// Null past the last. Otherwise it describes the problem in lines: its name, its traits, and each
/// variable's bounds and kind.
extern "C" [[gnu::visibility("default")]] const void* practice_problem(std::size_t place,
                                                                       const char** description) {
  if (place >= problems().size()) return nullptr;
  const Problem& problem = problems()[place];
  std::ostringstream lines;
  lines.precision(17);
  lines << problem.name << '\n' << problem.traits;
  for (const auto& [lower, upper, kind] : problem.variables)
    lines << '\n' << lower << ' ' << upper << ' ' << static_cast<int>(kind);
  static std::string kept;
  kept = lines.str();
  *description = kept.c_str();
  return &problem;
}

extern "C" [[gnu::visibility("default")]] void practice_value(void* address, const double* x,
                                                              double* result) {
  const auto& problem = *static_cast<const Problem*>(address);
  last_constraints().clear();
  *result = problem.value({x, problem.variables.size()}, last_constraints());
}

/// Those of the point whose value was taken last. Returns their number.
extern "C" [[gnu::visibility("default")]] std::size_t practice_constraints(void* /*problem*/,
                                                                           const double* /*x*/,
                                                                           double* result) {
  std::ranges::copy(last_constraints(), result);
  return last_constraints().size();
}
