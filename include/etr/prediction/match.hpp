// Ranks crystals by a powder pattern whose cell is not known.
#pragma once

#include "etr/prediction/powder/options.hpp"

#ifdef ETR_DEFINE_POWDER
#include "etr/crystal/comparison.hpp"
#include "etr/prediction/powder/cell_search.hpp"
#include "etr/prediction/powder/listing.hpp"
#include "etr/prediction/powder/walk.hpp"
#endif

namespace etr {

/// Each crystal's cell is strained to fit, and the best then get the full fit, in which their
/// torsions and atoms move too: four times as many as `keep`, which list its figures. Each keeps
/// the energy that it came with. Of the options, the seed, the runs, the time and the counts do not
/// apply.
ETR_API Prediction match(const Prediction& crystals, const Pattern& pattern,
                         const SolveOptions& options = {});

#ifdef ETR_DEFINE_POWDER

namespace detail {

inline std::vector<Molecule> molecules_in(const Listed& crystal) {
  std::vector<Molecule> all;
  for (const Subject<3>& own : crystal.subjects) {
    if (!own.molecule) refuse("a pattern needs atoms, but '", own.name, "' has none");
    all.push_back(*own.molecule);
  }
  return all;
}

inline Listed strained(const Prediction& crystals, Index rank, const CellSearch& search,
                       double wavelength) {
  Listed crystal{crystals.found[rank], {}};
  Found<3>& found = crystal.found;
  const SpaceGroup group = found.packing.group;
  for (const int shape : kinds_of(found.packing))
    crystal.subjects.push_back(crystals.subjects.at(shape));
  Placement<3> placement = placement_of(found.packing);
  const double misfit = search.run(molecules_in(crystal), group, placement);
  placement = placement.mapped(transposed(orthonormalised(placement.lattice)), 1);
  found.packing = packing_of(group, counting(placement.sites.size()), placement,
                             found.packing.density * found.packing.cell_volume() /
                                 std::abs(determinant(placement.lattice)));
  found.fit = PatternFit{misfit, wavelength, group.name()};
  found.fall_in_p1.reset();
  found.symmetry.reset();
  found.rmsd.reset();
  found.substance = 0;
  return crystal;
}

inline double misfit_of(const Listed& crystal) {
  return crystal.found.fit ? crystal.found.fit->misfit : 1;
}

/// Fits the profile from the crystal's cell, and refines the crystal. It stays as it was if that
/// makes it less like the pattern.
inline void finish(Listed& crystal, const Measurement& measured, const CellSearch& search,
                   const SolveOptions& options) {
  const SpaceGroup group = crystal.found.packing.group;
  Placement<3> placement = placement_of(crystal.found.packing);
  const auto skeletons = std::make_shared<Skeletons>();
  Contents contents{{}, determinant(placement.lattice) / static_cast<double>(group.order())};
  double needed = 0;
  for (const Molecule& molecule : molecules_in(crystal)) {
    const std::size_t body = contents.bodies.size();
    contents.bodies.push_back({static_cast<int>(body)});
    const Skeleton& own = skeletons->emplace_back(
        Component(molecule, 1, crystal.subjects[body].name), TorsionChoice{});
    placement.conformations.push_back({0, std::vector<double>(own.torsions.size())});
    auto& [position, rotation] = placement.sites[body];
    position +=
        inverse(placement.lattice) * (rotation * mean(picked(positions_of(molecule), own.heavy)));
    needed += volume_in_crystal(molecule);
  }
  contents.volume_ratio /= needed;
  const PawleyFitter fitter(
      measured, placement.lattice,
      reach_to_fit(freedoms_of(*skeletons, contents.bodies), placement.lattice, group));
  const auto target = std::make_shared<const Target>(
      fitter.fit(group, isometries_of(group), placement.lattice), group);
  std::vector<PowderJob> jobs;
  add_jobs(skeletons, {contents}, fitter, target, options, jobs);
  placement.lattice = target->lattice;
  const Refined refined =
      refinement_of(jobs[0], Walk(jobs[0], RandomStream(0)).finished(placement));
  Listed done = listed(refined);
  // Only the profile has the texture, and only the lines forgive a poor peak shape.
  const double misfit =
      std::min(target->chi_squared(refined.misfit) / target->fit.signal(),
               search.misfit(molecules_in(done), group, placement_of(done.found.packing)));
  if (!done.found.fit || misfit > misfit_of(crystal) + 0.02) return;
  done.found.fit->misfit = misfit;
  crystal.subjects = std::move(done.subjects);
  std::tie(crystal.found.packing, crystal.found.torsions, crystal.found.fit) =
      std::tie(done.found.packing, done.found.torsions, done.found.fit);
}

inline bool is_finished(const Listed& crystal) {
  return crystal.found.fit && crystal.found.fit->full;
}

inline void sort_by_misfit(std::vector<Listed>& all) {
  std::vector<double> keys;
  keys.reserve(all.size());
  for (const Listed& own : all) keys.push_back(misfit_of(own));
  std::vector<Listed> sorted;
  sorted.reserve(all.size());
  for (const int k : sorted_places(keys)) sorted.push_back(std::move(all[k]));
  all = std::move(sorted);
}

/// Several predictions may be refined to one crystal. The best takes the finds of all, and the
/// lowest energy. Returns how many went.
inline Index merge_finished(std::vector<Listed>& all) {
  constexpr double same_rmsd = 0.3;
  const Index before = std::ssize(all);
  for (auto own = all.begin(); own != all.end(); ++own) {
    if (!is_finished(*own)) continue;
    const Comparison comparison(molecules_in(*own), own->found.packing);
    const auto is_same = [&](const Listed& other) {
      const auto formulas = [](const Listed& crystal) {
        std::string words;
        for (const Molecule& molecule : molecules_in(crystal)) words += molecule.formula() + ' ';
        return words;
      };
      if (!is_finished(other) || misfit_of(other) > misfit_of(*own) + 0.05 ||
          formulas(other) != formulas(*own) ||
          comparison.rmsd(molecules_in(other), other.found.packing) > same_rmsd)
        return false;
      own->found.times_found += other.found.times_found;
      if (other.found.energy < own->found.energy) own->found.energy = other.found.energy;
      return true;
    };
    all.erase(std::remove_if(own + 1, all.end(), is_same), all.end());
  }
  return before - std::ssize(all);
}

}  // namespace detail

ETR_API Prediction match(const Prediction& crystals, const Pattern& pattern,
                         const SolveOptions& options) {
  using namespace detail;
  require(!crystals.found.empty(), "there is no crystal to match");
  const SweepOptions checked = sweep_options(options, 10);
  const Measurement measured(pattern, options.two_theta);
  const CellSearch search(measured);
  const auto is_interrupted = [&] { return checked.interrupted && checked.interrupted(); };
  std::vector<Listed> all(crystals.found.size(), {crystals.found[0], {}});
  parallel_for(std::ssize(all), checked.thread_count(), [&](Index k) {
    all[k] = strained(crystals, k, search, measured.radiation.wavelength);
  });
  sort_by_misfit(all);
  std::vector<std::string> refusals(std::min(std::ssize(all), 4 * checked.keep));
  parallel_for(std::ssize(refusals), checked.thread_count(), [&](Index k) {
    try {
      if (!is_interrupted()) finish(all[k], measured, search, options);
    } catch (const std::invalid_argument& error) {
      refusals[k] = error.what();
    }
  });
  sort_by_misfit(all);
  Prediction result{{{}, crystals.groups, crystals.stop, crystals.warnings}};
  if (const Index merged = merge_finished(all); merged > 0)
    result.warnings.push_back(
        text(merged, " crystals were refined to ones that are listed, and count as their finds"));
  if (const std::string refusal = std::ranges::max(refusals); !refusal.empty())
    result.warnings.push_back("not all of the best could be given the full fit: " + refusal);
  if (auto& fit = all[0].found.fit; fit && fit->full && all.size() > 1)
    fit->full->gap = misfit_of(all[1]) / std::max(fit->misfit, 1e-6);
  if (!is_finished(all[0]))
    result.warnings.emplace_back(
        "do not trust this structure: no crystal could be refined to fit the pattern");
  for (Listed& own : all) {
    // The curves would fill the result file.
    if (own.found.fit && std::ssize(result.found) >= checked.keep) own.found.fit->full.reset();
    append(std::move(own), result);
  }
  warn_of_doubts(result);
  return result;
}

#endif

}  // namespace etr
