// From refined solutions to the crystals of a result.
#pragma once

#include "etr/crystal/given_crystal.hpp"
#include "etr/geometry/mixture.hpp"
#include "etr/prediction/powder/doubts.hpp"

namespace etr::detail {

/// A crystal, with a shape of its own for each body.
struct Listed {
  Found<3> found;
  std::vector<Subject<3>> subjects;
};

inline FittedProfile profile_of(const Refined& refined) {
  const ProfileModel& model = refined.job->target().fit.model;
  const Scan& scan = model.range->scan;
  Eigen::VectorXd intensities(std::ssize(refined.intensities));
  std::ranges::copy(refined.intensities, intensities.begin());
  intensities *=
      model.observed.dot(intensities) / intensities.dot(model.normal.lazyProduct(intensities));
  const Eigen::VectorXd residual = model.residual(intensities);
  FittedProfile profile{scan.angles, scan.counts, scan.counts, {}};
  for (Index k = 0; k < scan.size(); ++k) profile.calculated[k] -= residual[k] * scan.errors[k];
  for (const Miller& own : model.range->reflections) {
    const double angle = model.profile.angle_of(own) + model.profile.shape.terms[PeakShape::zero];
    if (angle >= scan.angles[0] && angle <= scan.angles.back())
      profile.reflections.push_back(angle);
  }
  return profile;
}

inline ProfileFit profile_fit(const Refined& refined) {
  const Target& target = refined.job->target();
  const auto& [model, extraction] = target.fit;
  return {.rwp = model.range->rwp(target.chi_squared(refined.misfit)),
          .rwp_pawley = model.range->rwp(extraction.chi_squared),
          .zero = model.profile.shape.terms[PeakShape::zero],
          .b_factor = refined.b_factor,
          .texture = refined.texture,
          .contact = refined.contact.shortest,
          .doubts = doubts_about(refined),
          .profile = profile_of(refined)};
}

/// The whole molecules of the cell, and the body that each is an image of.
inline std::vector<Molecule> cell_of(const Refined& refined, std::vector<int>& bodies) {
  const Target& target = refined.job->target();
  const Linear<3> to_fractional = inverse(target.lattice);
  std::vector<Molecule> all;
  Cloud<3> centres;
  for (int body = 0; const Molecule& molecule : refined.molecules) {
    const Point<3> centre =
        to_fractional * mean(picked(positions_of(molecule), refined.job->skeleton(body).heavy));
    centres.clear();
    for (const auto& [turn, shift] : target.operations) {
      const auto is_here = [&](const Point<3>& own) {
        return norm(wrapped(own - turn * centre - shift)) < 1e-6;
      };
      if (std::ranges::any_of(centres, is_here)) continue;
      centres.push_back(turn * centre + shift);
      all.push_back(moved(molecule, target.lattice * turn * to_fractional, target.lattice * shift));
      bodies.push_back(body);
    }
    ++body;
  }
  return all;
}

inline void add_torsions(const Molecule& molecule, const std::vector<Torsion>& torsions, int body,
                         Found<3>& found) {
  const Cloud<3> at = positions_of(molecule);
  for (const Torsion& torsion : torsions) {
    const auto [a, b, c, d] = torsion.atoms();
    found.torsions.push_back({body, {a, b, c, d}, dihedral(at[a], at[b], at[c], at[d]) / degree});
  }
}

/// A packing has no molecule on a symmetry element, so it may need a subgroup.
inline Listed listed(const Refined& refined) {
  const PowderJob& job = *refined.job;
  const Target& target = job.target();
  PatternFit fit{.wavelength = target.fit.model.profile.shape.radiation.wavelength,
                 .group = target.group.name(),
                 .full = profile_fit(refined)};
  std::vector<Molecule> molecules = refined.molecules;
  std::vector<int> bodies = counting(molecules.size());
  SpaceGroup group = target.group;
  const auto is_settled = [&](int k) {
    return job.contents.bodies[k].site_order == 1 || refined.on_site[k];
  };
  if (!std::ranges::all_of(bodies, is_settled)) {
    for (const Occupant& own : job.contents.bodies) fit.occupancies.push_back(1.0 / own.site_order);
    fit.full->doubts.emplace_back(
        "the cell has room only for molecules on symmetry elements, but one does not have that "
        "symmetry");
  } else if (std::ranges::count(refined.on_site, true) > 0) {
    std::vector<int> sources;
    const std::vector<Molecule> cell = cell_of(refined, sources);
    const FreeSubgroup free = free_subgroup(target.lattice, target.operations, cell);
    std::tie(group, fit.origin) = std::pair(free.group, free.shift.entries);
    molecules.clear();
    bodies.clear();
    for (const int k : free.bodies) {
      molecules.push_back(moved(cell[k], identity<3>(), target.lattice * free.shift));
      bodies.push_back(sources[k]);
    }
  }
  std::vector<Subject<3>> subjects;
  Shapes<3> shapes;
  Placement<3> placement{target.lattice, {}};
  for (const Molecule& molecule : molecules) {
    Subject<3>& subject = subjects.emplace_back(in_space(molecule, balls_for(molecule)));
    subject.name = job.skeleton(bodies[shapes.size()]).name;
    shapes.push_back(subject.shape);
    Point<3> position = inverse(target.lattice) * to_point(subject.shape.origin());
    for (double& x : position.entries) x -= std::floor(x);
    placement.sites.push_back({position, identity<3>()});
  }
  const double density =
      total_volume(shapes) * static_cast<double>(group.order()) / determinant(target.lattice);
  Found<3> found{packing_of(group, counting(shapes.size()), placement, density),
                 refined.times_found};
  for (int body = 0; body < std::ssize(bodies); ++body)
    add_torsions(molecules[body], job.skeleton(bodies[body]).torsions, body, found);
  found.fit = std::move(fit);
  return {std::move(found), std::move(subjects)};
}

/// Adds a crystal, and its shapes after those that the list has.
inline void append(Listed crystal, Prediction& list) {
  const auto first = static_cast<int>(list.subjects.size());
  crystal.found.packing.shape += first;
  for (PlacedBody<3>& body : crystal.found.packing.others) body.shape += first;
  list.found.push_back(std::move(crystal.found));
  list.subjects.insert(list.subjects.end(), crystal.subjects.begin(), crystal.subjects.end());
}

inline void warn_of_doubts(Prediction& list) {
  const std::optional<PatternFit>& fit = list.found.at(0).fit;
  if (!fit || !fit->full || fit->full->doubts.empty()) return;
  std::string words;
  for (const std::string& doubt : fit->full->doubts) words += (words.empty() ? "" : "; ") + doubt;
  list.warnings.push_back("do not trust this structure: " + words);
}

}  // namespace etr::detail
