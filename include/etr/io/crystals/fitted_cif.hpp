// What a CIF has of a crystal that was fitted to a powder pattern.
#pragma once

#include "etr/io/crystals/entry.hpp"
#include "etr/io/report/fit_words.hpp"

namespace etr::detail {

/// The asymmetric unit in the group of the fit, where molecules may lie on symmetry elements.
inline std::vector<AtomSite> sites_in_fitted_group(const CrystalEntry& crystal,
                                                   const SpaceGroup& group) {
  constexpr double same_place = 0.1;  // angstrom
  const CrystalStructure whole = crystal.structure();
  const std::vector<Isometry> operations = isometries_of(group);
  std::vector<AtomSite> kept;
  const auto take = [&](AtomSite site) {
    const Point<3> at = to_point(site.position) - Point<3>{crystal.fit->origin};
    for (const AtomSite& other : kept) {
      for (const auto& [turn, shift] : operations) {
        if (norm(to_linear(whole.lattice) * wrapped(turn * at + shift - to_point(other.position))) <
            same_place)
          return false;
      }
    }
    site.position = to_eigen(at);
    kept.push_back(std::move(site));
    return true;
  };
  for (std::size_t body = 0; const MoleculeData& data : whole.molecules) {
    const Neighbours bonded = bonded_atoms(*crystal.bodies[body++]);
    const auto site = [&](int atom) { return whole.sites[data.first_site + atom]; };
    // Breadth first, so that the half that stays is in one piece.
    std::vector<int> order{0};
    for (std::size_t k = 0; k < order.size(); ++k) {
      if (!take(site(order[k]))) continue;
      for (const int next : bonded[order[k]]) {
        if (std::ranges::count(order, next) == 0) order.push_back(next);
      }
    }
  }
  return kept;
}

inline std::string fit_items(const PatternFit& fit) {
  std::string items = text("_diffrn_radiation_wavelength ", fit.wavelength, '\n');
  if (!fit.full) return items;
  items += text("_pd_proc_ls_prof_wR_factor ", decimal(fit.full->rwp / 100, 4), '\n');
  if (const std::optional<Texture>& texture = fit.full->texture)
    items += text("_pd_proc_ls_pref_orient_corr\n;\nMarch-Dollase along ", texture_words(*texture),
                  "\n;\n");
  return items;
}

}  // namespace etr::detail
