// One group and one choice of contents, made ready for the search.
#pragma once

#include "etr/diffraction/texture_table.hpp"
#include "etr/prediction/powder/contents.hpp"
#include "etr/prediction/powder/options.hpp"

namespace etr::detail {

/// A misfit, made ready for one choice of contents.
struct MisfitStage {
  std::shared_ptr<const Target> target;
  TextureTable textures;
  MisfitSum sum;  // each thread takes a copy
};

struct PowderJob {
  std::shared_ptr<const Skeletons> skeletons;
  Contents contents;
  // The hops take only the first reflections. Their basins are wider if strong peaks count for more
  // than their errors say. But those that a texture has made strong would rule, so with one they
  // count for less.
  MisfitStage coarse;
  MisfitStage textured;
  MisfitStage fine;
  std::vector<int> likely_textures;

  [[nodiscard]] const Target& target() const { return *fine.target; }

  /// Whether the mirror image of one achiral body makes another crystal.
  [[nodiscard]] bool has_either_hand() const { return size() > 1 && !target().group.mirrors(); }

  [[nodiscard]] int size() const { return static_cast<int>(contents.bodies.size()); }
  [[nodiscard]] const Skeleton& skeleton(int body) const {
    return (*skeletons)[contents.bodies[body].kind];
  }
  [[nodiscard]] Index freedoms() const { return freedoms_of(*skeletons, contents.bodies); }

  /// Each body's molecule, where it lies.
  [[nodiscard]] std::vector<Molecule> molecules_at(const Placement<3>& placement) const {
    std::vector<Molecule> all;
    for (int body = 0; const auto& [position, rotation] : placement.sites) {
      all.push_back(moved(skeleton(body).whole(placement.conformations[body]), rotation,
                          placement.lattice * position));
      ++body;
    }
    return all;
  }
};

/// The 1 / d up to which a pattern is fitted.
inline double reach_to_fit(Index freedoms, const Linear<3>& lattice, const SpaceGroup& group) {
  constexpr double finest = 1.2;  // angstrom
  const std::size_t count = std::clamp<std::size_t>(60 + 10 * freedoms, 200, 600);
  return std::min(1 / finest, reach_of_reflection(count, lattice, isometries_of(group)));
}

inline void add_jobs(const std::shared_ptr<const Skeletons>& skeletons,
                     const std::vector<Contents>& choices, const PawleyFitter& fitter,
                     const std::shared_ptr<const Target>& whole, const SolveOptions& options,
                     std::vector<PowderJob>& jobs) {
  const std::size_t count =
      std::min<Index>(400, 40 + 4 * freedoms_of(*skeletons, choices[0].bodies));
  const auto beginning = [&](double power) {
    return std::make_shared<const Target>(fitter.beginning(whole->fit, whole->group, count, power),
                                          whole->group);
  };
  const std::array firsts{beginning(0.7), beginning(1.8)};
  for (const Contents& contents : choices) {
    std::vector<Scatterer> atoms;
    for (const auto& [kind, site_order] : contents.bodies) {
      for (const Scatterer& own : (*skeletons)[kind].scatterers)
        atoms.push_back({own.number, own.hydrogens, 1.0 / site_order});
    }
    const auto stage = [&](const std::shared_ptr<const Target>& own) {
      return MisfitStage{own, {*own, options.texture}, fast_misfit(own->terms(atoms))};
    };
    jobs.push_back({skeletons, contents, stage(firsts[0]), stage(firsts[1]), stage(whole), {}});
    jobs.back().likely_textures = jobs.back().fine.textures.by_likelihood(*whole);
  }
}

/// The cell and the peak shape are fitted once, with the most symmetry and with no absence that
/// some group lacks.
inline std::vector<PowderJob> powder_jobs(const std::vector<Component>& components,
                                          const Pattern& pattern, const Cell& cell,
                                          const std::vector<SpaceGroup>& groups,
                                          const SolveOptions& options) {
  require(!components.empty(), "the list of molecules is empty");
  require(!groups.empty(), "the list of groups is empty");
  const Measurement measured(pattern, options.two_theta);
  const auto skeletons = std::make_shared<Skeletons>();
  std::vector<Index> counts;
  for (const Component& own : components) {
    require(own.count >= 1, "a molecule's count is ", own.count, ", but must be at least 1");
    require(own.count <= most_bodies - std::accumulate(counts.begin(), counts.end(), Index{0}),
            "there are more than the limit of ", most_bodies, " independent bodies");
    skeletons->emplace_back(own, counts.size() < options.torsions.size()
                                     ? options.torsions[counts.size()]
                                     : TorsionChoice{});
    counts.push_back(own.count);
  }
  std::vector<std::vector<Contents>> contents;
  double reach = HUGE_VAL;
  for (const SpaceGroup& group : groups) {
    const Linear<3> lattice = lattice_in(group, cell);
    contents.push_back(
        possible_contents(*skeletons, counts, group, determinant(lattice), options.exact_counts));
    constexpr Index most_freedoms = 200;
    const Index freedoms = freedoms_of(*skeletons, contents.back()[0].bodies);
    require(freedoms <= most_freedoms, "in ", group.name(), " the molecules have ", freedoms,
            " freedoms, but the limit is ", most_freedoms);
    reach = std::min(reach, reach_to_fit(freedoms, lattice, group));
  }
  const SpaceGroup& highest = std::ranges::max(groups, {}, &SpaceGroup::number);
  const Linear<3> lattice = lattice_in(highest, cell);
  std::vector<Isometry> operations = isometries_of(highest);
  for (Isometry& own : std::span(operations).first(groups.size() > 1 ? operations.size() : 0))
    own.shift = {};
  const PawleyFitter fitter(measured, lattice, reach);
  const PawleyFit first = fitter.best_fit(highest, operations, lattice);
  std::vector<std::shared_ptr<const Target>> targets(groups.size());
  parallel_for(std::ssize(groups), options.threads.value_or(available_threads()), [&](Index k) {
    targets[k] = std::make_shared<const Target>(
        groups.size() > 1 ? fitter.refit(groups[k], first.model.profile) : first, groups[k]);
  });
  std::vector<PowderJob> jobs;
  for (std::size_t k = 0; k < groups.size(); ++k)
    add_jobs(skeletons, contents[k], fitter, targets[k], options, jobs);
  return jobs;
}

}  // namespace etr::detail
