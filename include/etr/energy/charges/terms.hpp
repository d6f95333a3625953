// The built-in charges as a linear model: a start, plus each parameter times its terms. The library
// sums the terms, and tools/charges fits the parameters to quantum potentials.
#pragma once

#include "etr/energy/charges/equilibration.hpp"
#include "etr/energy/charges/off_atom.hpp"

namespace etr::detail {

/// The places of the parameters.
namespace charge_parameter {

inline constexpr int types = static_cast<int>(AtomType::other);
inline constexpr int farthest = 3;  // in bonds, for a transfer
inline constexpr int type_pairs = types * (types - 1) / 2;

inline constexpr int equilibration = 0;  // added to EEQ's weight of 1
inline constexpr int cation = 1;         // the share of a net charge that goes to the likely atoms
inline constexpr int anion = 2;
inline constexpr int off_atom = 3;  // for each type
inline constexpr int transfers = off_atom + types;
inline constexpr int count = transfers + farthest * type_pairs;

/// The charge that the later type takes from the earlier, so many bonds away.
inline int transfer(int bonds, int later, int earlier) {
  return transfers + (bonds - 1) * type_pairs + later * (later - 1) / 2 + earlier;
}

}  // namespace charge_parameter

class ChargeTerms {
 public:
  struct Term {
    int parameter;
    int site;
    double weight;
  };

  Cloud<3> positions;  // the atoms, and then the sites off them
  std::vector<double> start;
  std::vector<Term> terms;  // those of each parameter sum to zero

  ChargeTerms(const Molecule& molecule, double net_charge)
      : positions(positions_of(molecule)), start(positions.size()) {
    const BondGraph graph(molecule);
    for (int atom = 0; atom < graph.size(); ++atom) types_.push_back(graph.type(atom));
    const Equilibrium equilibrium = equilibrium_of(molecule);
    const bool typed = std::ranges::count(types_, AtomType::other) == 0;
    // Equilibration would level out a zwitterion.
    for (int atom = 0; atom < graph.size() && typed; ++atom)
      start[atom] = graph.formal_charge(atom);
    const double rest = net_charge - std::accumulate(start.begin(), start.end(), 0.0);
    for (int atom = 0; atom < graph.size(); ++atom)
      start[atom] += equilibrium.neutral[atom] + rest * equilibrium.spread[atom];
    if (!typed) return;
    localise(rest, equilibrium.spread);
    for (int atom = 0; atom < graph.size(); ++atom) {
      terms.push_back({charge_parameter::equilibration, atom, equilibrium.neutral[atom]});
      add_transfers(graph, atom);
      for (const OffAtomSite& site : off_atom_sites(graph, atom)) {
        move(charge_parameter::off_atom + type_of(atom), atom, static_cast<int>(start.size()),
             site.weight);
        positions.push_back(graph.at(atom) + site.arm);
        start.push_back(0);
      }
    }
  }

 private:
  [[nodiscard]] int type_of(int atom) const { return static_cast<int>(types_[atom]); }

  void move(int parameter, int from, int to, double weight) {
    terms.push_back({parameter, from, -weight});
    terms.push_back({parameter, to, weight});
  }

  /// A charge that has no formal place is drawn to the atoms that usually bear one.
  void localise(double charge, const Eigen::VectorXd& spread) {
    using enum AtomType;
    const auto bears = [&](AtomType type) {
      return charge > 0 ? type == n3_aniline || type == n3_pyrrole
                        : type == o1 || type == s1 || type == n2 || type == n2_in_five_ring;
    };
    const auto bearers = static_cast<double>(std::ranges::count_if(types_, bears));
    for (int atom = 0; atom < spread.size() && bearers > 0; ++atom) {
      terms.push_back({charge > 0 ? charge_parameter::cation : charge_parameter::anion, atom,
                       charge * ((bears(types_[atom]) ? 1 / bearers : 0) - spread[atom])});
    }
  }

  void add_transfers(const BondGraph& graph, int atom) {
    std::vector<int> met{atom};
    std::size_t first = 0;
    for (int bonds = 1; bonds <= charge_parameter::farthest; ++bonds) {
      for (const std::size_t last = met.size(); first < last; ++first) {
        for (const int other : graph.bonded(met[first])) {
          if (std::ranges::count(met, other) > 0) continue;
          met.push_back(other);
          if (type_of(other) < type_of(atom))
            move(charge_parameter::transfer(bonds, type_of(atom), type_of(other)), other, atom, 1);
        }
      }
    }
  }

  std::vector<AtomType> types_;
};

}  // namespace etr::detail
