// Takes the major part of a disordered structure.
#pragma once

#include "etr/crystal/cell_contents.hpp"

namespace etr::detail {

struct Occupancy {
  double share = 1;
  std::string assembly{};
  std::string group{};

  bool operator==(const Occupancy&) const = default;
};

class MajorPart {
 public:
  MajorPart(const CrystalStructure& structure, std::vector<Occupancy> occupancies)
      : structure_(&structure),
        lattice_(to_linear(structure.lattice)),
        operations_(isometries_of(structure.operations)),
        occupancies_(std::move(occupancies)),
        kept_(occupancies_.size(), 1) {
    std::vector<double> keys;
    for (int k = 0; k < std::ssize(occupancies_); ++k) {
      // SHELX divides the occupancy of an atom on a symmetry element among its images.
      const std::vector<double> own =
          occupancies_[k].share < 0.99 ? distances(k, k) : std::vector<double>();
      const auto images = std::ranges::count_if(own, [](double apart) { return apart < 0.1; });
      const double whole = occupancies_[k].share * static_cast<double>(images);
      if (!own.empty() && (std::abs(whole - 1) > 0.01 || !occupancies_[k].group.empty())) {
        partial_.push_back(k);
        keys.push_back(-occupancies_[k].share);
        kept_[k] = 0;
      }
    }
    for (const int place : sorted_places(keys)) consider(partial_[place]);
    for (const int k : partial_) settle_on_symmetry(k);
  }

  [[nodiscard]] const std::vector<int>& partial() const { return partial_; }
  [[nodiscard]] bool keeps(std::size_t site) const { return kept_[site] == 1; }

 private:
  static constexpr double same_region = 2.2;  // angstrom

  [[nodiscard]] int number(int k) const { return structure_->sites[k].number; }

  /// From one site to each image of another.
  [[nodiscard]] std::vector<double> distances(int a, int b) const {
    std::vector<double> all;
    all.reserve(operations_.size());
    for (const auto& [turn, shift] : operations_)
      all.push_back(norm(lattice_ * wrapped(turn * to_point(structure_->sites[b].position) + shift -
                                            to_point(structure_->sites[a].position))));
    return all;
  }

  /// Nearer than a bond, or than two hydrogens of one atom.
  [[nodiscard]] bool clash(int a, int b) const {
    const int hydrogens = (number(a) == hydrogen ? 1 : 0) + (number(b) == hydrogen ? 1 : 0);
    const double least = hydrogens == 2 ? 1.25 : 0.72 * single_bond(number(a), number(b));
    return std::ranges::any_of(distances(a, b), [&](double apart) {
      return apart < (hydrogens == 1 ? 0.6 : least) && (a != b || apart > 0.15);
    });
  }

  /// Whether two sites belong to parts that stand for each other.
  [[nodiscard]] bool are_alternatives(int a, int b) const {
    const Occupancy& own = occupancies_[a];
    const Occupancy& other = occupancies_[b];
    const bool differ = own.group != other.group || (own.group.empty() && own.share != other.share);
    return differ && own.assembly == other.assembly && own.share + other.share < 1.02 &&
           std::ranges::min(distances(a, b)) < same_region;
  }

  /// A part is the sites of one occupancy and group. It stays if no part that is kept stands for
  /// it, and it is more often there than not, or else is the largest of several.
  void consider(int site) {
    const Occupancy& own = occupancies_[site];
    auto verdict = std::ranges::find(verdicts_, own, &std::pair<Occupancy, bool>::first);
    if (verdict == verdicts_.end()) {
      bool beaten = false;
      bool rivalled = false;
      for (const int a : partial_) {
        for (const int b : partial_) {
          if (occupancies_[a] != own || !are_alternatives(a, b)) continue;
          rivalled = true;
          beaten = beaten || keeps(b);
        }
      }
      verdict = verdicts_.insert(verdict, {own, !beaten && (own.share > 0.49 || rivalled)});
    }
    if (verdict->second && std::ranges::none_of(partial_, [&](int other) {
          return keeps(other) && clash(site, other);
        }))
      kept_[site] = 1;
  }

  /// A hydrogen that meets its own image goes, with the others of its atom.
  void settle_on_symmetry(int site) {
    if (!keeps(site) || !clash(site, site)) return;
    require(number(site) == hydrogen, "the structure is disordered about a symmetry element, at ",
            structure_->sites[site].label, ": give one orientation, in a subgroup");
    for (const int other : partial_) {
      if (number(other) == hydrogen && std::ranges::min(distances(site, other)) < 1.9)
        kept_[other] = 0;
    }
  }

  const CrystalStructure* structure_;
  Linear<3> lattice_;
  std::vector<Isometry> operations_;
  std::vector<Occupancy> occupancies_;
  std::vector<int> kept_;
  std::vector<int> partial_;
  std::vector<std::pair<Occupancy, bool>> verdicts_;
};

}  // namespace etr::detail
