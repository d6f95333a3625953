// How near the molecules of a solution come to each other. The misfit knows nothing of that, so it
// is an independent check.
#pragma once

#include "etr/crystal/neighbours.hpp"
#include "etr/molecule/element_kinds.hpp"
#include "etr/prediction/powder/contents.hpp"

namespace etr::detail {

/// Between atoms other than hydrogen, in angstrom.
struct Contact {
  double shortest = 4;
  double overlap = 0;  // the most by which two atoms are nearer than real ones ever are
};

/// Hydrogen bonds, coordination and halogen bonds are allowed for.
inline double nearest_approach(int a, int b) {
  if (is_metal(a) || is_metal(b)) return 0.85 * single_bond(a, b);
  const auto is_polar = [](int number) { return is_among(number, {nitrogen, oxygen, fluorine}); };
  if (is_polar(a) && is_polar(b)) return 2.35;
  return a == carbon && b == carbon ? 3.05 : 2.7;
}

/// A body on a symmetry element meets its own images there, which is no contact.
inline Contact contact_in(const std::vector<Molecule>& molecules,
                          const std::vector<Occupant>& bodies, const SpaceGroup& group,
                          const Linear<3>& lattice) {
  constexpr double same_site = 1.5;
  Placement<3> placement{lattice, {}};
  std::vector<Cloud<3>> atoms;
  std::vector<std::vector<int>> numbers;
  Contact contact;
  double size = 0;
  for (const Molecule& molecule : molecules) {
    Cloud<3> own;
    numbers.emplace_back();
    for (const Atom& atom : molecule.atoms) {
      if (atom.number == hydrogen) continue;
      own.push_back(to_point(atom.position));
      numbers.back().push_back(atom.number);
    }
    placement.sites.push_back({inverse(lattice) * mean(own), identity<3>()});
    size = std::max(size, extent(atoms.emplace_back(measured_from(own, mean(own)))));
  }
  const std::vector<Pose<3>> poses = placement.poses(group);
  for (int body = 0; body < std::ssize(molecules); ++body) {
    for (const Pose<3>& pose : neighbours(lattice, poses, body * group.order(), 2 * size + 4)) {
      if (pose.body == body && bodies[body].site_order > 1 && norm(pose.centre) < same_site)
        continue;
      for (std::size_t j = 0; j < atoms[pose.body].size(); ++j) {
        const Point<3> at = pose.rotation * atoms[pose.body][j] + pose.centre;
        for (std::size_t i = 0; norm(at) < size + 4 && i < atoms[body].size(); ++i) {
          const double apart = norm(atoms[body][i] - at);
          if (apart > 4) continue;
          contact.shortest = std::min(contact.shortest, apart);
          contact.overlap = std::max(
              contact.overlap, nearest_approach(numbers[body][i], numbers[pose.body][j]) - apart);
        }
      }
    }
  }
  return contact;
}

}  // namespace etr::detail
