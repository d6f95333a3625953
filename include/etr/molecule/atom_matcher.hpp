// Which atoms of two molecules correspond. It never lists a bond graph's symmetries, of which a
// branched molecule has millions.
#pragma once

#include <functional>

#include "etr/molecule/bonds.hpp"

namespace etr::detail {

/// Morgan's refinement. Atoms that correspond have the same colour, in one molecule or in two.
inline std::vector<std::uint64_t> atom_colours(const Molecule& molecule, const Neighbours& bonded) {
  const auto mixed = [](std::uint64_t x) {
    x = (x + 0x9E3779B97F4A7C15U) * 0xBF58476D1CE4E5B9U;
    return (x ^ (x >> 29U)) * 0x94D049BB133111EBU;
  };
  std::vector<std::uint64_t> colours;
  colours.reserve(bonded.size());
  for (const Atom& atom : molecule.atoms) colours.push_back(atom.number);
  for (Index classes = 0, before = -1; classes > before;) {
    std::vector<std::uint64_t> next = colours;
    for (std::size_t k = 0; k < next.size(); ++k) {
      next[k] = mixed(mixed(colours[k]));
      for (const int other : bonded[k]) next[k] += mixed(colours[other]);
    }
    colours = next;
    std::sort(next.begin(), next.end());
    before = std::exchange(classes, std::unique(next.begin(), next.end()) - next.begin());
  }
  return colours;
}

/// Gives each atom of a connected molecule a partner, so that elements and bonds agree.
class AtomMatcher {
 public:
  using Partners = std::vector<int>;
  /// Of pairing an atom, given the partners so far, its own too. Infinite if that is ruled out.
  using Cost = std::function<double(int, const Partners&)>;

  explicit AtomMatcher(const Molecule& molecule)
      : bonded_(bonded_atoms(molecule)),
        colours_(atom_colours(molecule, bonded_)),
        alike_(bonded_.size()),
        parents_(bonded_.size(), -1) {
    for (int k = 0; k < std::ssize(alike_); ++k) {
      for (int other = 0; other < std::ssize(alike_); ++other) {
        if (colours_[other] == colours_[k]) alike_[k].push_back(other);
      }
      if (alike_[k].size() < alike_[order_[0]].size()) order_[0] = k;
    }
    for (std::size_t k = 0; k < order_.size(); ++k) {
      for (const int next : bonded_[order_[k]]) {
        if (next == order_[0] || parents_[next] >= 0) continue;
        parents_[next] = order_[k];
        order_.push_back(next);
      }
    }
  }

  /// The atoms of the same colour, this one too.
  [[nodiscard]] const std::vector<int>& alike(int atom) const { return alike_[atom]; }

  /// Empty if the molecules differ.
  [[nodiscard]] Partners match(const Molecule& molecule) const {
    if (molecule.atoms.size() != bonded_.size()) return {};
    const AtomMatcher other(molecule);
    if (!std::is_permutation(colours_.begin(), colours_.end(), other.colours_.begin())) return {};
    return cheapest(other, [](int, const Partners&) { return 0.0; }, {});
  }

  /// A symmetry of the bond graph that the cost does not rule out. Empty if none is found.
  [[nodiscard]] Partners symmetry(const Cost& cost) const { return cheapest(*this, cost, {}); }

  /// For each atom, the square of its distance to the nearest that is like it.
  [[nodiscard]] std::vector<double> least_squares(const Cloud<3>& a, const Cloud<3>& b) const {
    std::vector<double> least(a.size(), HUGE_VAL);
    for (std::size_t k = 0; k < a.size(); ++k) {
      for (const int other : alike_[k])
        least[k] = std::min(least[k], dot(a[k] - b[other], a[k] - b[other]));
    }
    return least;
  }

  /// The symmetry that brings two sets of the molecule's positions closest.
  [[nodiscard]] Partners nearest(const Cloud<3>& a, const Cloud<3>& b) const {
    const auto square = [&](int atom, const Partners& partners) {
      return dot(a[atom] - b[partners[atom]], a[atom] - b[partners[atom]]);
    };
    const Partners best = cheapest(*this, square, least_squares(a, b));
    return best.empty() ? counting(a.size()) : best;
  }

 private:
  struct Search {
    const AtomMatcher* other;
    const Cost* cost;
    std::vector<double> rest;  // a lower bound on the cost from each depth on
    Partners partners;
    std::vector<int> taken;
    Partners best{};
    double least = HUGE_VAL;
    Index steps = 200'000;  // that are left
  };

  /// By branch and bound. Where molecules fit, the bound is tight and the first try is the best.
  /// Where they do not, the best is not needed, so few more are made.
  [[nodiscard]] Partners cheapest(const AtomMatcher& other, const Cost& cost,
                                  const std::vector<double>& bounds) const {
    const std::size_t size = bonded_.size();
    if (order_.size() != size) return {};
    Search search{&other, &cost, std::vector<double>(size + 1), Partners(size, -1),
                  std::vector<int>(size)};
    for (std::size_t k = bounds.size(); k > 0; --k)
      search.rest[k - 1] = search.rest[k] + bounds[order_[k - 1]];
    extend(search, 0, 0);
    return search.best;
  }

  void extend(Search& search, std::size_t depth, double sum) const {
    if (depth == order_.size()) {
      search.steps = std::min(search.steps, 8 * std::ssize(order_));
      search.best = search.partners;
      search.least = sum;
      return;
    }
    const int atom = order_[depth];
    std::vector<std::pair<double, int>> tries;
    const auto consider = [&](const std::vector<int>& candidates) {
      for (const int partner : candidates) {
        search.partners[atom] = partner;
        if (fits(search, atom)) tries.emplace_back((*search.cost)(atom, search.partners), partner);
      }
    };
    depth == 0 ? consider(counting(order_.size()))
               : consider(search.other->bonded_[search.partners[parents_[atom]]]);
    std::sort(tries.begin(), tries.end());
    for (const auto& [cost, partner] : tries) {
      if (!(sum + cost + search.rest[depth + 1] < search.least - 1e-9) || --search.steps < 0) break;
      search.partners[atom] = partner;
      search.taken[partner] = 1;
      extend(search, depth + 1, sum + cost);
      search.taken[partner] = 0;
    }
    search.partners[atom] = -1;
  }

  [[nodiscard]] bool fits(const Search& search, int atom) const {
    const int partner = search.partners[atom];
    const std::vector<int>& theirs = search.other->bonded_[partner];
    return search.taken[partner] == 0 && colours_[atom] == search.other->colours_[partner] &&
           std::all_of(bonded_[atom].begin(), bonded_[atom].end(), [&](int k) {
             return search.partners[k] < 0 ||
                    std::binary_search(theirs.begin(), theirs.end(), search.partners[k]);
           });
  }

  Neighbours bonded_;
  std::vector<std::uint64_t> colours_;
  Neighbours alike_;
  std::vector<int> order_{0};  // in which each atom follows its parent
  std::vector<int> parents_;
};

}  // namespace etr::detail
