// A soft wall between distant parts of one molecule, which a series in pairs of torsions cannot
// see.
#pragma once

#include "etr/molecule/torsion_tree.hpp"

namespace etr::detail {

class Clashes {
 public:
  Clashes() = default;

  /// Between atoms that are at least so many torsions apart. None acts in the molecule as it is.
  Clashes(const Molecule& molecule, const TorsionTree& tree, int least_torsions, double share) {
    const BondGraph graph(molecule);
    const auto radius = [&](int k) {
      const double known = element(graph.number(k)).van_der_waals_radius;
      return known > 0 ? known : 2;
    };
    for (int a = 0; a < graph.size(); ++a) {
      for (int b = 0; b < a; ++b) {
        if (tree.torsions_between(a, b) < least_torsions) continue;
        const bool bonds = (graph.is_polar_hydrogen(a) && graph.accepts(b)) ||
                           (graph.is_polar_hydrogen(b) && graph.accepts(a));
        const double contact = bonds ? 1.9 : radius(a) + radius(b);
        pairs_.push_back({a, b, std::min(share * contact, norm(graph.at(a) - graph.at(b)))});
      }
    }
  }

  /// Calls pull(atom, derivative) for each atom of each clash.
  template <std::invocable<int, Point<3>> Pull>
  [[nodiscard]] double energy(const Cloud<3>& atoms, const Pull& pull) const {
    constexpr double stiffness = 60;  // in kJ/mol for each square angstrom
    double sum = 0;
    for (const auto& [a, b, limit] : pairs_) {
      const Point<3> between = atoms[a] - atoms[b];
      if (dot(between, between) >= limit * limit) continue;
      const double depth = limit - norm(between);
      sum += stiffness * depth * depth / 2;
      pull(a, -stiffness * depth * unit(between));
      pull(b, stiffness * depth * unit(between));
    }
    return sum;
  }

  [[nodiscard]] double energy(const Cloud<3>& atoms) const {
    return energy(atoms, [](int, const Point<3>&) {});
  }

 private:
  struct Pair {
    int first;
    int second;
    double limit;
  };

  std::vector<Pair> pairs_;
};

inline Clashes distant_clashes(const Molecule& molecule, const TorsionTree& tree) {
  return {molecule, tree, 3, 0.86};
}

}  // namespace etr::detail
