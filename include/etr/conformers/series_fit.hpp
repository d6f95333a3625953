// Fits the series in the torsions to relaxed energies and their slopes, by ridge regression.
#pragma once

#include "etr/conformers/restrained_descent.hpp"
#include "etr/conformers/torsion_series.hpp"
#include "etr/molecule/torsion_symmetry.hpp"

namespace etr::detail {

/// The fewest bonds from an atom of one axis to an atom of the other.
inline int bonds_between(const Neighbours& bonded, const Torsion& first, const Torsion& second) {
  std::vector<int> depths(bonded.size(), -1);
  std::vector<int> met{first.ends[0].atom, first.ends[1].atom};
  for (const int atom : met) depths[atom] = 0;
  for (std::size_t k = 0; k < met.size(); ++k) {
    for (const int next : bonded[met[k]]) {
      if (depths[next] >= 0) continue;
      depths[next] = depths[met[k]] + 1;
      met.push_back(next);
    }
  }
  return std::min(depths[second.ends[0].atom], depths[second.ends[1].atom]);
}

/// One series is shared by all ring shapes, and each adds one of its own in single torsions.
class SeriesFit {
 public:
  SeriesFit(const Molecule& molecule, const std::vector<Torsion>& torsions,
            TorsionSymmetry symmetry, int ring_shapes)
      : symmetry_(std::move(symmetry)), ring_shapes_(ring_shapes) {
    const Neighbours bonded = bonded_atoms(molecule);
    for (int shape = 0; shape < ring_shapes; ++shape) terms_.push_back({{}, false, shape, 1000});
    for (int i = 0; i < std::ssize(torsions); ++i) {
      for (int order = 1; order <= Harmonic::highest_order; ++order) {
        const double size = order < 4 ? 15 : 8.0 / order;
        add({{i, i}, {order, 0}}, shared, size);
        for (int shape = 0; ring_shapes > 1 && shape < ring_shapes && order < 4; ++shape)
          add({{i, i}, {order, 0}}, shape, 1.5);
      }
      for (int j = 0; j < i; ++j) add_pair(i, j, bonds_between(bonded, torsions[i], torsions[j]));
    }
  }

  /// The series of each ring shape. Energies are from the lowest.
  [[nodiscard]] std::vector<std::vector<Harmonic>> fit(const std::vector<RelaxedPoint>& points,
                                                       double lowest) const {
    const auto size = std::ssize(terms_);
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
    Eigen::VectorXd moments = Eigen::VectorXd::Zero(size);
    for (Index k = 0; k < size; ++k) normal(k, k) = 1 / (terms_[k].size * terms_[k].size);
    for (const RelaxedPoint& point : points) {
      // What is high up need not be known well, and is seldom smooth.
      const double energy = point.energy - lowest;
      const double error = 0.7 + energy * energy / 900;
      for (int torsion = -1; torsion < std::ssize(point.slopes); ++torsion) {
        const double weight = 1 / (error * error * (torsion < 0 ? 1 : 9));
        const std::vector<std::pair<Index, double>> row = row_of(point, torsion);
        for (auto column = row.begin(); column != row.end(); ++column) {
          const double factor = weight * column->second;
          moments[column->first] += factor * (torsion < 0 ? energy : point.slopes[torsion]);
          for (const auto& [k, value] : std::span(column, row.end()))
            normal(k, column->first) += factor * value;
        }
      }
    }
    return series_of(Cholesky(normal).solve(moments));
  }

 private:
  static constexpr int shared = -1;

  struct Term {
    Harmonic wave;
    bool is_sine;  // the cosine of the same wave comes just before
    int ring_shape;
    double size;  // that is expected, in kJ/mol
  };

  void add(const Harmonic& wave, int ring_shape, double size) {
    for (const Flip& flip : symmetry_.flips) {
      const double shift = wave.orders[0] * flip.shifts[wave.torsions[0]] +
                           wave.orders[1] * flip.shifts[wave.torsions[1]];
      if (std::abs(centred_angle(shift)) > 0.1) return;
    }
    terms_.push_back({wave, false, ring_shape, size});
    if (!symmetry_.mirrors) terms_.push_back({wave, true, ring_shape, size});
  }

  void add_pair(int i, int j, int bonds_apart) {
    constexpr std::array sizes{4.0, 3.0, 1.0, 0.6, 0.3};
    const int highest = bonds_apart < 2 ? 4 : 2;
    for (int first = 1; first <= highest; ++first) {
      for (int second = -highest; second <= highest; ++second) {
        const double order = std::max(2.0, std::hypot(first, second) / std::numbers::sqrt2);
        if (second != 0)
          add({{i, j}, {first, second}}, shared,
              sizes.at(std::min(bonds_apart, 4)) * 4 / (order * order));
      }
    }
  }

  /// What each term adds to the slope by a torsion or, for torsion -1, to the energy.
  [[nodiscard]] std::vector<std::pair<Index, double>> row_of(const RelaxedPoint& point,
                                                             int torsion) const {
    const TorsionPhases phases(point.angles);
    std::vector<std::pair<Index, double>> row;
    for (Index k = 0; k < std::ssize(terms_); ++k) {
      const auto& [wave, is_sine, ring_shape, size] = terms_[k];
      if (ring_shape != shared && ring_shape != point.ring_shape) continue;
      const auto [c, s] = phases.of(wave);
      const int order = (wave.torsions[0] == torsion ? wave.orders[0] : 0) +
                        (wave.torsions[1] == torsion ? wave.orders[1] : 0);
      if (torsion < 0) row.emplace_back(k, is_sine ? s : c);
      if (order != 0) row.emplace_back(k, order * (is_sine ? c : -s));
    }
    return row;
  }

  [[nodiscard]] std::vector<std::vector<Harmonic>> series_of(const Eigen::VectorXd& heights) const {
    std::vector<std::vector<Harmonic>> all(ring_shapes_);
    for (int shape = 0; std::vector<Harmonic> & series : all) {
      for (Index k = 0; const Term& term : terms_) {
        const double height = heights[k++];
        if (term.ring_shape != shared && term.ring_shape != shape) continue;
        if (!term.is_sine) series.push_back(term.wave);
        (term.is_sine ? series.back().sine : series.back().cosine) = height;
      }
      // These would only cost time.
      std::erase_if(series,
                    [](const Harmonic& own) { return std::hypot(own.cosine, own.sine) < 0.02; });
      ++shape;
    }
    return all;
  }

  TorsionSymmetry symmetry_;
  int ring_shapes_;
  std::vector<Term> terms_;
};

}  // namespace etr::detail
