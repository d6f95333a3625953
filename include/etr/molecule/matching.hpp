// Lays one molecule on another: which atoms correspond, and the isometry that brings them closest.
#pragma once

#include <Eigen/LU>
#include <Eigen/SVD>

#include "etr/molecule/checks.hpp"

namespace etr::detail {

/// The orthogonal matrices R that make the sum of b . R a largest, given the sum of b a^T. The
/// first is the better, and the other has the opposite hand.
inline std::array<Linear<3>, 2> best_turns(const Linear<3>& covariance) {
  const Eigen::JacobiSVD<Matrix<3>> svd(to_eigen(covariance),
                                        Eigen::ComputeFullU | Eigen::ComputeFullV);
  Linear<3> left = to_linear<3>(svd.matrixU());
  const Linear<3> back = transposed(to_linear<3>(svd.matrixV()));
  const Linear<3> better = left * back;
  left[2] = -left[2];
  return {better, left * back};
}

inline Linear<3> covariance_of(const Cloud<3>& moving, const Cloud<3>& fixed) {
  const Point<3> middle = mean(moving);
  Linear<3> sum{};
  for (std::size_t k = 0; k < moving.size(); ++k) add_outer(sum, fixed[k], moving[k] - middle);
  return sum;
}

struct Isometry {
  Linear<3> turn;  // it may reflect
  Point<3> shift;
};

inline Isometry superposition(const Cloud<3>& moving, const Cloud<3>& fixed) {
  const Linear<3> turn = best_turns(covariance_of(moving, fixed))[0];
  return {turn, mean(fixed) - turn * mean(moving)};
}

/// Finds the ways to give each atom of one connected molecule a partner in another, so that
/// elements and bonds agree.
class AtomMatcher {
 public:
  AtomMatcher(const Molecule& own, const Molecule& other)
      : own_(&own),
        other_(&other),
        own_bonds_(bonded_atoms(own)),
        other_bonds_(bonded_atoms(other)),
        partners_(own.atoms.size(), -1) {
    for (std::size_t k = 0; k < order_.size(); ++k) {
      for (const int next : own_bonds_[order_[k]]) {
        if (std::ranges::count(order_, next) == 0) order_.push_back(next);
      }
    }
  }

  /// Each lists the partners. None if the molecules differ.
  std::vector<std::vector<int>> matches(std::size_t most) {
    std::vector<std::vector<int>> found;
    if (own_->composition() != other_->composition()) return found;
    for (Index depth = 0; depth >= 0 && found.size() < most;) {
      const int atom = order_[depth];
      int next = std::exchange(partners_[atom], -1) + 1;
      while (next < std::ssize(partners_) && !fits(atom, next)) ++next;
      if (next == std::ssize(partners_)) {
        --depth;
        continue;
      }
      partners_[atom] = next;
      if (depth + 1 == std::ssize(order_)) found.push_back(partners_);
      depth = std::min(depth + 1, std::ssize(order_) - 1);
    }
    return found;
  }

 private:
  [[nodiscard]] bool fits(int atom, int partner) const {
    const std::vector<int>& bonded = other_bonds_[partner];
    return own_->atoms[atom].number == other_->atoms[partner].number &&
           own_bonds_[atom].size() == bonded.size() &&
           std::ranges::all_of(own_bonds_[atom],
                               [&](int k) {
                                 return partners_[k] < 0 ||
                                        std::ranges::count(bonded, partners_[k]) > 0;
                               }) &&
           std::ranges::count(partners_, partner) == 0;
  }

  const Molecule* own_;
  const Molecule* other_;
  std::vector<std::vector<int>> own_bonds_;
  std::vector<std::vector<int>> other_bonds_;
  std::vector<int> order_{0};  // in which each atom is bonded to an earlier one
  std::vector<int> partners_;
};

}  // namespace etr::detail
