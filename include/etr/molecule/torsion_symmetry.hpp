// The changes of torsions that only swap like atoms, or mirror the molecule.
#pragma once

#include "etr/molecule/torsions.hpp"

namespace etr::detail {

/// With `shifts` added to its torsions, each atom lies where its partner did.
struct Flip {
  std::vector<double> shifts;
  std::vector<int> partners;
};

/// The root of the sum of the squares of their differences round the circle.
inline double torsion_distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double between = centred_angle(a[k] - b[k]);
    sum += between * between;
  }
  return std::sqrt(sum);
}

/// Symmetries that take one torsion to another are left out. That costs time, and nothing else.
class TorsionSymmetry {
 public:
  std::vector<Flip> flips;  // a group, with the identity first
  bool mirrors = false;     // whether negated torsions give the mirror image

  TorsionSymmetry() = default;

  TorsionSymmetry(const Molecule& molecule, const std::vector<Torsion>& torsions)
      : flips{{std::vector<double>(torsions.size()), counting(molecule.atoms.size())}},
        mirrors(!is_chiral_compound(molecule)) {
    constexpr std::size_t most_flips = 64;
    const AtomMatcher matcher(molecule);
    const auto keeps_torsions = [&](const std::vector<int>& partners) {
      return !partners.empty() && std::ranges::all_of(torsions, [&](const Torsion& torsion) {
        return partners[torsion.ends[0].atom] == torsion.ends[0].atom &&
               partners[torsion.ends[1].atom] == torsion.ends[1].atom;
      });
    };
    for (const Torsion& torsion : torsions) {
      for (const Torsion::End& end : torsion.ends) {
        const std::size_t count = end.arms.size();
        if (count > 2 || end.bisected)
          mirrors = mirrors && keeps_torsions(cycling(matcher, end, count - 2));
        if (count == 1 || end.bisected || flips.size() * count > most_flips) continue;
        const std::vector<int> partners = cycling(matcher, end, 0);
        if (keeps_torsions(partners)) add(flip_of(positions_of(molecule), torsions, partners));
      }
    }
  }

  /// Calls visit(image, flip, mirrored) for each.
  template <std::invocable<const std::vector<double>&, const Flip&, bool> Visit>
  void for_each_image(const std::vector<double>& angles, bool with_mirror,
                      const Visit& visit) const {
    std::vector<double> image(angles.size());
    for (const double sign : {1.0, -1.0}) {
      if (sign < 0 && !with_mirror) break;
      for (const Flip& flip : flips) {
        for (std::size_t k = 0; k < image.size(); ++k) image[k] = sign * angles[k] + flip.shifts[k];
        visit(image, flip, sign < 0);
      }
    }
  }

  /// From the nearest image.
  [[nodiscard]] double distance(const std::vector<double>& a, const std::vector<double>& b) const {
    double least = HUGE_VAL;
    for_each_image(a, mirrors, [&](const std::vector<double>& image, const Flip&, bool) {
      least = std::min(least, torsion_distance(image, b));
    });
    return least;
  }

 private:
  /// A symmetry that takes each arm from the `first` on to the next, and moves few other atoms.
  static std::vector<int> cycling(const AtomMatcher& matcher, const Torsion::End& end,
                                  std::size_t first) {
    return matcher.symmetry([&](int atom, const std::vector<int>& partners) {
      const auto place =
          static_cast<std::size_t>(std::ranges::find(end.arms, atom) - end.arms.begin());
      if (place >= first && place < end.arms.size())
        return partners[atom] == end.arms[place + 1 < end.arms.size() ? place + 1 : first]
                   ? 0
                   : HUGE_VAL;
      if (partners[atom] == atom) return 0.0;
      return atom == end.atom || atom == end.inward ? HUGE_VAL : 1;
    });
  }

  /// Empty if it is no turn, as when it inverts a centre.
  static std::optional<Flip> flip_of(const Cloud<3>& at, const std::vector<Torsion>& torsions,
                                     const std::vector<int>& partners) {
    Flip flip{{}, partners};
    const Cloud<3> swapped = picked(at, partners);
    for (const Torsion& torsion : torsions) {
      for (const Torsion::End& end : torsion.ends) {
        const auto moved = std::ranges::count_if(end.arms, [&](int k) { return partners[k] != k; });
        if (moved > 0 && (moved < std::ssize(end.arms) || end.bisected)) return std::nullopt;
      }
      flip.shifts.push_back(pi / 3 *
                            std::round((torsion.angle(swapped) - torsion.angle(at)) / (pi / 3)));
    }
    return flip;
  }

  void add(const std::optional<Flip>& generator) {
    for (std::size_t k = 0; generator && k < flips.size(); ++k) {
      Flip product = flips[k];
      for (std::size_t j = 0; j < product.shifts.size(); ++j)
        product.shifts[j] += generator->shifts[j];
      for (int& partner : product.partners) partner = generator->partners[partner];
      const auto is_same = [&](const Flip& own) {
        return torsion_distance(own.shifts, product.shifts) < 0.1;
      };
      if (std::ranges::none_of(flips, is_same)) flips.push_back(std::move(product));
    }
  }
};

}  // namespace etr::detail
