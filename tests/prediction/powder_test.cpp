#include <etr/io/state.hpp>
#include <etr/prediction/powder/cell_search.hpp>
#include <etr/prediction/powder/ranking.hpp>
#include <etr/prediction/powder/walk.hpp>

#include "powders.hpp"
#include "testing.hpp"

namespace powder_test {
namespace {

using namespace etr;
using namespace etr::detail;

/// The slope along a random direction, by central differences.
template <std::copyable State, Differentiable<State> Cost>
void check_slope(Cost& cost, const State& state, double step, double tolerance) {
  Eigen::VectorXd gradient;
  cost.evaluate(state, gradient);
  RandomDraws random{RandomStream(5)};
  Eigen::VectorXd direction = gradient;
  for (double& x : entries(direction)) x = random.noise<1>()[0];
  const double expected = gradient.dot(direction);
  double difference = 0;
  for (const double sign : {-1.0, 1.0}) {
    State moved = state;
    cost.move(moved, entries(direction), sign * step);
    difference += sign * cost.evaluate(moved, gradient);
  }
  CHECK_NEAR(difference / (2 * step), expected, tolerance * std::abs(expected));
}

TEST_CASE("the search and the refinement have the slopes of their costs") {
  const std::vector<PowderJob> jobs =
      powder_jobs({chloroethanol()}, measured_pattern(), powder_cell, {SpaceGroup("P1")}, {});
  REQUIRE(jobs[0].size() == 2);
  RandomDraws random{RandomStream(3)};
  Placement<3> placement = PowderHops(jobs[0], random).start();
  placement.sites[0].rotation = -determinant(placement.sites[1].rotation) * random.rotation<3>();
  MisfitDescent descent(jobs[0], jobs[0].fine);
  descent.prepare(placement);
  check_slope(descent, placement, 5e-3, 0.01);

  Refinement refinement(jobs[0], {.placement = placement, .texture = 12});
  Eigen::VectorXd variables = refinement.start();
  for (double& x : entries(variables)) x += 0.002 * random.noise<1>()[0];
  check_slope(refinement, variables, 1e-3, 0.01);
}

TEST_CASE("the likeness of blurred lines has its slope") {
  const SpaceGroup group("P21");
  const Freedom<3> freedom(group);
  const Linear<3> lattice = 1.004 * in_frame_of(freedom, placement_of(powder_crystal())).lattice;
  const BlurredPattern pattern({measured_pattern(), {}}, 0.8, 2);
  const std::vector<Miller> reflections = reflections_within(0.5, lattice, isometries_of(group));
  LineMatch match(pattern, lattice, freedom.strains, reflections,
                  std::vector<double>(reflections.size(), 1));
  check_slope(match, lattice, 0.05, 0.1);
}

TEST_CASE("a pattern is solved, with the same bits on any threads and from a checkpoint") {
  const Pattern pattern = measured_pattern();
  const Cell cell{4.91, 5.59, 7.31, 90, 103.2, 90};
  PowderSweep sweep(chloroethanol(), pattern, cell, {SpaceGroup("P21")},
                    {.threads = 1, .runs = 5, .keep = 1});
  PowderSweep other(chloroethanol(), pattern, cell, {SpaceGroup("P21")},
                    {.threads = 3, .runs = 5, .keep = 1});
  sweep.advance();
  restore(other, state_of(sweep));
  for (PowderSweep* own : {&sweep, &other}) own->advance();
  REQUIRE(sweep.done());
  const Prediction result = sweep.result();
  const PatternFit fit = result.found.at(0).fit.value_or(PatternFit{});
  CHECK(fit.misfit == other.result().found.at(0).fit.value_or(PatternFit{}).misfit);
  const ProfileFit full = fit.full.value_or(ProfileFit{});
  CHECK(full.doubts.empty());
  CHECK_NEAR(full.rwp / full.rwp_pawley, 1.1, 0.1);
  CHECK_NEAR(full.b_factor, 3, 0.5);
  CHECK(Comparison({chloroethanol()}, powder_crystal()).rmsd(result.molecules(), result.best()) <
        0.05);
}

TEST_CASE("the volume gives the contents of the asymmetric unit") {
  const Skeletons skeletons{{chloroethanol(), {}}, {water(), {}}};
  const auto contents = [&](const std::vector<Index>& counts, const char* name, double units,
                            bool exact = false) {
    const SpaceGroup group(name);
    const double unit = static_cast<double>(counts[0]) * volume_in_crystal(chloroethanol()) +
                        volume_in_crystal(water());
    const std::vector<Contents> all = possible_contents(
        skeletons, counts, group, units * unit * static_cast<double>(group.order()), exact);
    std::string words;
    for (const auto& [kind, site_order] : all[0].bodies) words += text(kind, '/', site_order, ' ');
    return words;
  };
  CHECK(contents({1, 1}, "P21/c", 1.05) == "0/1 1/1 ");
  CHECK(contents({1, 1}, "P21", 1.9) == "0/1 0/1 1/1 1/1 ");
  CHECK(contents({1, 1}, "P21", 1.9, true) == "0/1 1/1 ");
  CHECK(contents({2, 1}, "C2", 0.5, true) == "0/1 1/2 ");
  CHECK(contents({1, 1}, "R3", 0.33) == "0/3 1/3 ");
  CHECK(contents({1, 1}, "P212121", 0.5) == "0/1 1/1 ");
}

TEST_CASE("a pattern that cannot be fitted is refused with the cause") {
  const auto solved = [](const Pattern& pattern) {
    return solve(chloroethanol(), pattern, powder_cell, "P21");
  };
  Pattern pattern = measured_pattern();
  pattern.wavelength.reset();
  CHECK_REFUSED(solved(pattern), "no wavelength");
  pattern.wavelength = 0.1;
  CHECK_REFUSED(solved(pattern), "are the wavelength and the cell right?");
  std::ranges::fill(pattern.intensity, 7);
  CHECK_REFUSED(solved(pattern), "no peaks");
  std::ranges::reverse(pattern.two_theta);
  CHECK_REFUSED(solved(pattern), "must rise");
}

}  // namespace
}  // namespace powder_test
