// Learns the relaxed energy over the torus of torsions: it relaxes the molecule where the series so
// far is low and least known, and fits the series again.
#pragma once

#include "etr/conformers/clashes.hpp"
#include "etr/conformers/relaxations.hpp"
#include "etr/conformers/ring_shapes.hpp"
#include "etr/conformers/series_fit.hpp"
#include "etr/core/random.hpp"

namespace etr::detail {

/// Torsions, on one ring shape.
struct TorsionPoint {
  int ring_shape;
  std::vector<double> angles;
  double energy = 0;
};

class Survey {
 public:
  /// `shapes` has the molecule relaxed in each ring shape, lowest first.
  Survey(const Molecule& molecule, const std::vector<Torsion>& torsions,
         std::vector<RelaxedPoint> shapes)
      : rings_(molecule),
        tree_(molecule, torsions),
        symmetry_(symmetry_of(with_positions(molecule, shapes[0].atoms), torsions, shapes.size())),
        distant_(distant_clashes(with_positions(molecule, shapes[0].atoms), tree_)),
        severe_(with_positions(molecule, shapes[0].atoms), tree_, 1, 0.5),
        fit_(molecule, torsions, symmetry_, static_cast<int>(shapes.size())),
        shapes_(std::move(shapes)) {
    std::vector<RelaxedPoint> first = shapes_;
    add(first);
  }

  [[nodiscard]] const std::vector<std::vector<Harmonic>>& series() const { return series_; }
  [[nodiscard]] const std::vector<RelaxedPoint>& points() const { return points_; }
  [[nodiscard]] double lowest() const { return lowest_; }
  [[nodiscard]] const TorsionSymmetry& symmetry() const { return symmetry_; }

  /// Gives each its ring shape, and fits the series again.
  void add(std::vector<RelaxedPoint>& points) {
    for (RelaxedPoint& point : points) {
      point.ring_shape = std::ranges::min(counting(shapes_.size()), {}, [&](int k) {
        return rings_.distance(point.atoms, shapes_[k].atoms);
      });
      lowest_ = std::min(lowest_, point.energy);
      points_.push_back(point);
    }
    std::vector<RelaxedPoint> all = points_;
    constexpr double wall_height = 90;
    for (const TorsionPoint& wall : walls_)
      all.push_back({{}, lowest_ + wall_height, wall.angles, {}, wall.ring_shape});
    series_ = fit_.fit(all, lowest_);
  }

  /// Each torsion by itself, in steps of 30 degrees.
  [[nodiscard]] std::vector<TorsionPoint> scans() const {
    std::vector<TorsionPoint> all;
    for (std::size_t k = 0; k < tree_.size(); ++k) {
      for (int step = 1; step < 12; ++step) {
        TorsionPoint point{0, shapes_[0].angles};
        point.angles[k] += step * pi / 6;
        if (gap(point, all) > 0.2) all.push_back(std::move(point));
      }
    }
    return all;
  }

  /// Each is the least known of a few draws.
  [[nodiscard]] std::vector<TorsionPoint> least_known(std::size_t count) {
    constexpr int draws = 6;
    std::vector<TorsionPoint> all;
    for (std::size_t k = 0; k < count; ++k) {
      std::optional<TorsionPoint> best;
      double widest = 0.15;  // in radians: nearer than this, there is nothing to learn
      for (int draw = 0; draw < draws; ++draw) {
        TorsionPoint point = drawn();
        if (const double own = gap(point, all); own > widest)
          std::tie(best, widest) = std::pair(std::move(point), own);
      }
      if (best) all.push_back(*std::move(best));
    }
    return all;
  }

  /// Of the series, up to a height, and lowest first.
  [[nodiscard]] std::vector<TorsionPoint> minima(double height, std::size_t starts) {
    std::vector<TorsionPoint> ends;
    const auto descend = [&](const TorsionPoint& start) {
      // A descent can stop on a barrier's top, so it is nudged and made again.
      TorsionPoint end = descended(start);
      for (double& angle : end.angles) angle += uniform() < 0.5 ? -0.1 : 0.1;
      ends.push_back(descended(end));
    };
    for (const RelaxedPoint& point : points_) descend({point.ring_shape, point.angles});
    for (std::size_t k = 0; k < starts; ++k) descend(drawn());
    sort_by(ends, &TorsionPoint::energy);
    std::vector<TorsionPoint> distinct;
    for (const TorsionPoint& end : ends) {
      const auto is_same = [&](const TorsionPoint& own) {
        return own.ring_shape == end.ring_shape && symmetry_.distance(own.angles, end.angles) < 0.5;
      };
      if (end.energy <= ends[0].energy + height && distinct.size() < 1000 &&
          std::ranges::none_of(distinct, is_same))
        distinct.push_back(end);
    }
    return distinct;
  }

  /// Each is the nearest relaxed geometry, turned. Where atoms would lie on each other, the energy
  /// is taken to be high, and there is no start.
  [[nodiscard]] std::vector<Cloud<3>> starts_for(const std::vector<TorsionPoint>& wanted) {
    std::vector<Cloud<3>> starts;
    for (const TorsionPoint& point : wanted) {
      const RelaxedPoint* nearest = &shapes_[point.ring_shape];
      std::vector<double> angles = point.angles;
      double least = HUGE_VAL;
      symmetry_.for_each_image(point.angles, symmetry_.mirrors,
                               [&](const std::vector<double>& image, const Flip&, bool) {
                                 for (const RelaxedPoint& own : points_) {
                                   const double distance = torsion_distance(image, own.angles) +
                                                           (own.energy - lowest_) / 100;
                                   if (own.ring_shape == point.ring_shape && distance < least)
                                     std::tie(nearest, angles, least) =
                                         std::tuple(&own, image, distance);
                                 }
                               });
      Cloud<3> start = turned_to(*nearest, angles);
      if (severe_.energy(start) > 0.1) {
        walls_.push_back(point);
      } else {
        starts.push_back(std::move(start));
      }
    }
    return starts;
  }

 private:
  static TorsionSymmetry symmetry_of(const Molecule& molecule, const std::vector<Torsion>& torsions,
                                     std::size_t ring_shapes) {
    TorsionSymmetry symmetry(molecule, torsions);
    symmetry.mirrors = symmetry.mirrors && ring_shapes == 1;
    return symmetry;
  }

  double uniform() { return random_.uniform(drawn_++); }

  [[nodiscard]] Cloud<3> turned_to(const RelaxedPoint& from, std::vector<double> angles) const {
    for (std::size_t k = 0; k < angles.size(); ++k) angles[k] -= from.angles[k];
    return tree_.turned(from.atoms, angles);
  }

  /// Sets its energy, with the clashes of distant parts, and gives the slopes.
  std::vector<double> evaluate(TorsionPoint& point) const {
    std::vector<double> slopes(tree_.size());
    const Cloud<3> atoms = turned_to(shapes_[point.ring_shape], point.angles);
    TorsionTree::Torques torques;
    point.energy = TorsionPhases(point.angles).sum(series_[point.ring_shape], slopes) +
                   distant_.energy(atoms, [&](int atom, const Point<3>& pull) {
                     torques.add(tree_.fragment_of(atom), atoms[atom], pull);
                   });
    tree_.add_torques(atoms, torques, slopes);
    return slopes;
  }

  /// From Boltzmann's distribution, by a short Metropolis chain.
  TorsionPoint drawn() {
    constexpr double temperature = 10;  // kJ/mol
    const auto below = [&](std::size_t count) {
      return static_cast<std::size_t>(uniform() * static_cast<double>(count));
    };
    TorsionPoint point{static_cast<int>(below(shapes_.size())), std::vector<double>(tree_.size())};
    for (double& angle : point.angles) angle = two_pi * uniform();
    evaluate(point);
    for (std::size_t step = 0; step < 6 * tree_.size(); ++step) {
      TorsionPoint next = point;
      next.angles[step % tree_.size()] = two_pi * uniform();
      evaluate(next);
      if (next.energy - point.energy < -temperature * std::log(uniform())) point = std::move(next);
    }
    return point;
  }

  /// Down the slope, with Barzilai and Borwein's steps.
  [[nodiscard]] TorsionPoint descended(TorsionPoint point) const {
    constexpr double longest_step = 0.3;
    const auto as_vector = [](const std::vector<double>& own) {
      return Eigen::VectorXd(Eigen::VectorXd::Map(own.data(), std::ssize(own)));
    };
    Eigen::VectorXd slopes = as_vector(evaluate(point));
    double rate = 0.01;
    for (int step = 0; step < 150 && slopes.norm() > 0.1; ++step) {
      const Eigen::VectorXd move = -std::min(rate, longest_step / slopes.norm()) * slopes;
      TorsionPoint next = point;
      for (Index k = 0; k < move.size(); ++k) next.angles[k] += move[k];
      const Eigen::VectorXd change = as_vector(evaluate(next)) - slopes;
      rate = move.dot(change) > 0 ? move.squaredNorm() / move.dot(change) : 2 * rate;
      if (next.energy > point.energy + 0.5) continue;
      point = std::move(next);
      slopes += change;
    }
    return point;
  }

  /// How far it is from all that is known or planned on its ring shape.
  [[nodiscard]] double gap(const TorsionPoint& point,
                           const std::vector<TorsionPoint>& planned) const {
    double least = HUGE_VAL;
    symmetry_.for_each_image(point.angles, symmetry_.mirrors,
                             [&](const std::vector<double>& image, const Flip&, bool) {
                               const auto consider = [&](const auto& all) {
                                 for (const auto& own : all) {
                                   if (own.ring_shape == point.ring_shape)
                                     least = std::min(least, torsion_distance(image, own.angles));
                                 }
                               };
                               consider(points_);
                               consider(walls_);
                               consider(planned);
                             });
    return least;
  }

  RingShapes rings_;
  TorsionTree tree_;
  TorsionSymmetry symmetry_;
  Clashes distant_;
  Clashes severe_;
  SeriesFit fit_;
  std::vector<RelaxedPoint> shapes_;
  std::vector<RelaxedPoint> points_;
  std::vector<TorsionPoint> walls_;
  std::vector<std::vector<Harmonic>> series_;
  double lowest_ = HUGE_VAL;
  RandomStream random_{0};
  Index drawn_ = 0;
};

}  // namespace etr::detail
