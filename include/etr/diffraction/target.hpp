// What structures are measured against: a Pawley fit, in a group.
#pragma once

#include "etr/diffraction/misfit/fast_misfit.hpp"
#include "etr/diffraction/pawley.hpp"
#include "etr/diffraction/structure_factors.hpp"

namespace etr::detail {

struct Target {
  PawleyFit fit;
  SpaceGroup group;
  Linear<3> lattice;  // upright
  std::vector<Isometry> operations;
  std::vector<double> inverse_spacings;
  double unexplained;  // as the fit gives it

  Target(PawleyFit pawley, SpaceGroup given)
      : fit(std::move(pawley)),
        group(std::move(given)),
        lattice(upright(fit.model.profile.lattice)),
        operations(isometries_of(group)),
        unexplained(fit.unexplained()) {
    require(!reflections().empty(), "the pattern holds no reflection of the cell in ",
            group.name());
    for (const Miller& own : reflections())
      inverse_spacings.push_back(norm(reciprocal_of(lattice) * own.index));
  }

  [[nodiscard]] const std::vector<Miller>& reflections() const {
    return fit.model.range->reflections;
  }

  /// How much of chi^2 free intensities remove.
  [[nodiscard]] double gain() const {
    return std::max(fit.signal() - fit.extraction.chi_squared, 1e-9 * fit.signal());
  }

  [[nodiscard]] double chi_squared(double misfit) const {
    return fit.extraction.chi_squared + misfit * gain();
  }

  [[nodiscard]] MisfitTerms terms(const std::vector<Scatterer>& atoms) const {
    const ProfileModel& model = fit.model;
    MisfitTerms result{{}, {}, {}, {}, operations, {}, {}};
    for (const Peak& first : model.peaks) {
      for (const Peak& second : model.peaks) result.overlaps.push_back(overlap(first, second));
    }
    result.background.resize(model.taken.rows());
    for (Index k = 0; k < model.taken.size(); ++k)
      result.background[k % model.taken.rows()].push_back(model.taken.data()[k]);
    for (Index k = 0; const Miller& own : reflections()) {
      result.indices.push_back(own.index);
      result.observed.push_back(fit.model.observed[k++] / std::sqrt(gain()));
    }
    std::vector<Scatterer> kinds;
    for (const Scatterer& atom : atoms) {
      result.kinds.push_back(static_cast<int>(std::ranges::find(kinds, atom) - kinds.begin()));
      if (result.kinds.back() < std::ssize(kinds)) continue;
      kinds.push_back(atom);
      std::vector<double>& factors = result.form_factors.emplace_back(inverse_spacings);
      for (double& own : factors) own = atom.at(own);
    }
    return result;
  }
};

}  // namespace etr::detail
