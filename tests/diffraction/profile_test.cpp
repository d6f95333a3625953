#include <etr/diffraction/line_match.hpp>
#include <etr/diffraction/target.hpp>
#include <etr/diffraction/texture.hpp>

#include "powders.hpp"
#include "testing.hpp"

namespace profile_test {
namespace {

using namespace etr;
using namespace etr::detail;

TEST_CASE("the reflections of a class add up to all that are not absent") {
  const Linear<3> cube = 5.0 * identity<3>();
  const std::vector<Miller> diamond =
      reflections_within(0.81, cube, isometries_of(SpaceGroup("Fd-3m")));
  std::string listed;
  for (const auto& [index, multiplicity] : diamond)
    listed += text(index[0], index[1], index[2], 'x', multiplicity, ' ');
  CHECK(listed == "111x8 220x12 311x24 222x8 400x6 ");

  const auto count_in = [](const char* group) {
    int count = 0;
    for (const Miller& own : reflections_within(0.9, lattice_of({5, 5, 7, 90, 90, 120}),
                                                isometries_of(SpaceGroup(group))))
      count += own.multiplicity;
    return count;
  };
  CHECK(count_in("P-3m1") == count_in("P1"));
  CHECK(count_in("P61") == count_in("P1") - 10);
  CHECK_REFUSED(reflections_within(200, cube, {}), "million reflections");
}

TEST_CASE("a peak has unit area, and the slopes of its shape") {
  std::vector<double> angles(4000);
  for (std::size_t k = 0; k < angles.size(); ++k) angles[k] = 10 + 0.005 * static_cast<double>(k);
  const PeakShape shape{Radiation::of(1.5406), 0.1, 50, {0, 0, 0, 0, 0.3, 0, 0.06, 0, 0.5}};
  const Peak peak = peak_at(20, shape, angles, 200);
  CHECK_NEAR(0.005 * peak.columns.col(Peak::value).sum(), 1.5, 0.003);
  for (const auto& [term, column] : {std::pair(PeakShape::zero, Peak::by_angle),
                                     {PeakShape::log_width, Peak::by_log_width},
                                     {PeakShape::mix, Peak::by_mix},
                                     {PeakShape::tail, Peak::by_tail},
                                     {PeakShape::doublet, Peak::by_doublet}}) {
    PeakShape next = shape;
    next.terms.at(term) += 1e-7;
    const Eigen::VectorXd change =
        peak_at(20, next, angles, 200).columns.col(Peak::value) - peak.columns.col(Peak::value);
    CHECK((change / 1e-7 - peak.columns.col(column)).norm() <
          1e-4 * peak.columns.col(column).norm());
  }
}

TEST_CASE("the Pawley fit finds the cell, the zero and a doublet that nothing announces") {
  Pattern pattern = measured_pattern(1.5418, 0.07);
  pattern.wavelength = 1.540593;
  const SpaceGroup group("P21");
  const Linear<3> start = lattice_of({4.93, 5.57, 7.34, 90, 103.3, 90});
  const PawleyFit fit =
      PawleyFitter({pattern, {}}, start, 0.66).fit(group, isometries_of(group), start);
  const auto& [lattice, shape] = fit.model.profile;
  CHECK(norm(upright(lattice) - lattice_of(powder_cell)) < 3e-3);
  CHECK_NEAR(shape.terms[PeakShape::zero] - shape.tail_at(30) / 6, 0.07, 0.005);
  CHECK_NEAR(shape.terms[PeakShape::doublet], 0.5, 0.1);
  CHECK_NEAR(fit.extraction.chi_squared / static_cast<double>(fit.model.range->scan.size()), 1,
             0.2);
  CHECK(fit.extraction.intensities.minCoeff() >= 0);
}

TEST_CASE("a beam stop's shadow is cut, and a background that only falls is not") {
  Scan scan;
  for (int k = 0; k < 1000; ++k) scan.angles.push_back(1 + 0.02 * k);
  scan.errors.assign(1000, 1);
  for (const double angle : scan.angles) scan.counts.push_back(2000 / angle);
  CHECK(end_of_shadow(scan, Radiation::of(1.54)) == 1);
  for (std::size_t k = 0; k < 1000; ++k) scan.counts[k] /= 1 + std::exp(8 * (3 - scan.angles[k]));
  CHECK_NEAR(end_of_shadow(scan, Radiation::of(1.54)), 3.8, 0.5);
}

TEST_CASE("March and Dollase's factor has its known values, and its slopes") {
  const std::vector<Miller> reflections{{{0, 0, 1}, 2}, {{1, 0, 0}, 2}, {{1, 2, 1}, 8}};
  const MarchDollase model({0, 0, 1}, reflections, lattice_of({4, 5, 6, 90, 90, 90}),
                           isometries_of(SpaceGroup("Pbca")));
  CHECK_NEAR(model.at(0, 0.5, 1).value, 8, 1e-12);
  CHECK_NEAR(model.at(1, 4, 0.5).value, 4.5, 1e-12);
  const MarchDollase::Factor own = model.at(2, 0.7, 0.6);
  CHECK_NEAR((model.at(2, 0.7 * std::exp(1e-7), 0.6).value - own.value) / 1e-7, own.by_log_ratio,
             1e-5);
  CHECK_NEAR((model.at(2, 0.7, 0.6 + 1e-7).value - own.value) / 1e-7, own.by_fraction, 1e-5);
  CHECK(simple_axes(isometries_of(SpaceGroup("P-1"))).size() == 13);
  CHECK(simple_axes(isometries_of(SpaceGroup("P212121"))).size() == 7);
}

TEST_CASE("a cell gives each setting that suits it") {
  const auto names = [](const Cell& cell, const char* list) {
    std::string all;
    for (const SpaceGroup& group : groups_for(cell, list)) all += group.name() + ' ';
    return all;
  };
  CHECK(names(powder_cell, "14") == "P21/c P21/n P21/a ");
  CHECK(names(powder_cell, "P21/a,19,2") == "P21/a P-1 ");
  CHECK_REFUSED(groups_for(powder_cell, "P212121"), "does not have the symmetry of P 21 21 21");
  CHECK_REFUSED(groups_for({5, 6, 7, 1.57, 1.57, 1.57}, "P1"), "the angle 1.57");
  CHECK_REFUSED(groups_for({5, 6, 7, 130, 130, 130}, "P1"), "make no cell");
}

}  // namespace
}  // namespace profile_test
