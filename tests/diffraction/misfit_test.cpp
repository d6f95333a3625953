#include <etr/diffraction/misfit/plain_misfit.hpp>
#include <etr/diffraction/target.hpp>
#include <etr/packing/starts/random_draws.hpp>

#include "powders.hpp"
#include "testing.hpp"

namespace misfit_test {
namespace {

using namespace etr;
using namespace etr::detail;

/// Any pattern will do for a test of the sums.
Target target_in(const char* name) {
  const SpaceGroup group(name);
  const Profile profile{lattice_of({7, 7, 8, 90, 90, group.number() == 148 ? 120.0 : 90}),
                        {Radiation::of(1.5), 0.2}};
  const Scan scan = Measurement(measured_pattern(), {}).scan.binned(4);
  return {{std::make_shared<const FitRange>(scan, profile, isometries_of(group), 6), profile},
          group};
}

TEST_CASE("the fast misfit and its slopes are the plain one's") {
  for (const char* name : {"P-1", "P21", "C2/c", "Pna21", "Pnnn:1", "R-3"}) {
    CAPTURE(name);
    const MisfitTerms terms = target_in(name).terms({{6, 2}, {17}, {6, 2}, {8, 0, 0.5}});
    RandomDraws random{RandomStream(2)};
    const Cloud<3> atoms{random.point<3>(), random.point<3>(), random.point<3>(),
                         3.0 * random.noise<3>()};
    std::vector<float> scales(terms.indices.size());
    for (float& own : scales) own = static_cast<float>(0.5 + random.uniform());
    MisfitDerivatives slopes;
    const double plain = plain_misfit(terms, atoms, scales);
    CHECK_NEAR(fast_misfit(terms)(atoms, scales, slopes), plain, 1e-4);
    Cloud<3> moved = atoms;
    double expected = 0;
    for (std::size_t k = 0; k < atoms.size(); ++k) {
      const Point<3> step = random.noise<3>();
      moved[k] += 1e-7 * step;
      expected += dot(step, slopes.by_position[k]);
    }
    CHECK_NEAR((plain_misfit(terms, moved, scales) - plain) / 1e-7, expected,
               5e-3 * std::abs(expected));
    const float before = std::exchange(scales[3], scales[3] * 1.001F);
    CHECK_NEAR((plain_misfit(terms, atoms, scales) - plain) / std::log(double{scales[3]} / before),
               slopes.by_log_scale[3], 2e-4);
  }
}

TEST_CASE("the misfit gives the chi squared of the whole profile") {
  const Target target = target_in("P21");
  const ScatteringAtoms atoms{{{6}, {17}}, {{0.1, 0.2, 0.3}, {0.35, 0.1, 0.8}}};
  Eigen::VectorXd intensities(std::ssize(target.reflections()));
  for (Index h = 0; h < intensities.size(); ++h)
    intensities[h] = std::norm(atoms.structure_factor(
        target.reflections()[h].index, target.inverse_spacings[h], target.operations));
  const ProfileModel& model = target.fit.model;
  const Eigen::VectorXd curve = model.sum_of(Peak::value, intensities);
  const double direct =
      model.residual(curve.dot(model.range->signal) / curve.squaredNorm() * intensities)
          .squaredNorm();
  const std::vector<float> ones(intensities.size(), 1);
  CHECK_NEAR(
      target.chi_squared(plain_misfit(target.terms(atoms.scatterers), atoms.positions, ones)),
      direct, 1e-9 * direct);
}

}  // namespace
}  // namespace misfit_test
