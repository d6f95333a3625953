// Finds every isometry that takes a packing of shapes onto itself.
#pragma once

#include "etr/core/elementary.hpp"
#include "etr/crystal/neighbours.hpp"
#include "etr/crystal/packing.hpp"
#include "etr/geometry/shape_symmetry.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class PackingOperations {
 public:
  Linear<Dim> primitive{};
  /// One for each coset of the translations: x goes to rotation * x + centre.
  std::vector<Pose<Dim>> operations;
  double bodies = 0;  // in the primitive cell

  /// `symmetries` are those of each kind of shape, and outlive this.
  PackingOperations(const std::vector<ShapeSymmetry<Dim>>& symmetries, const Packing<Dim>& packing)
      : symmetries_(&symmetries),
        lattice_(reduced_basis(to_linear(packing.lattice))),
        to_fractional_(inverse(lattice_)),
        copies_(placement_of(packing).poses(packing.group)),
        slack_(1e-5 * std::pow(packing.cell_volume(), 1.0 / Dim)) {
    for (Pose<Dim>& copy : copies_) {
      copy.body = packing.shape_of(copy.body);
      copy.centre += copy.rotation * symmetries[copy.body].centre();
      places_.push_back(to_fractional_ * copy.centre);
    }
    const std::vector<Pose<Dim>> shifts = operations_with(identity<Dim>(), copies_.size());
    bodies = static_cast<double>(copies_.size()) / static_cast<double>(shifts.size());
    const Cloud<Dim> vectors = shortest_translations(shifts);
    add_rotations(vectors, {}, 0);
  }

 private:
  [[nodiscard]] bool holds(const Pose<Dim>& image) const {
    const Point<Dim> place = to_fractional_ * image.centre;
    const double widest = slack_ * norm(to_fractional_);
    for (std::size_t k = 0; k < copies_.size(); ++k) {
      if (magnitude(centred_turns(place[0] - places_[k][0])) > widest) continue;
      Point<Dim> cells = place - places_[k];
      for (double& x : cells.entries) x = centred_turns(x);
      if (copies_[k].body == image.body && norm(lattice_ * cells) < slack_ &&
          (*symmetries_)[image.body].has(transposed(copies_[k].rotation) * image.rotation))
        return true;
    }
    return false;
  }

  [[nodiscard]] std::vector<Pose<Dim>> operations_with(const Linear<Dim>& turn,
                                                       std::size_t most) const {
    std::vector<Pose<Dim>> all;
    for (std::size_t k = 0; k < copies_.size() && all.size() < most; ++k) {
      const Point<Dim> shift = copies_[k].centre - turn * copies_[0].centre;
      const auto is_kept = [&](const Pose<Dim>& own) {
        return holds({turn * own.rotation, turn * own.centre + shift, own.body});
      };
      if (std::ranges::all_of(copies_, is_kept)) all.push_back({turn, shift});
    }
    return all;
  }

  /// Finds the primitive cell, whose edges are the successive minima. Returns all translations that
  /// are as long as one of them.
  Cloud<Dim> shortest_translations(const std::vector<Pose<Dim>>& shifts) {
    const double area = std::abs(determinant(lattice_)) / static_cast<double>(shifts.size());
    Cloud<Dim> vectors;
    int rank = 0;
    for (double reach = std::pow(area, 1.0 / Dim); rank < Dim; reach *= 1.5) {
      std::vector<double> lengths;
      vectors.clear();
      for (const Pose<Dim>& own : neighbours(lattice_, shifts, 0, reach)) {
        vectors.push_back(own.centre);
        lengths.push_back(norm(own.centre));
      }
      Linear<Dim> axes{};
      rank = 0;
      for (const Point<Dim>& vector : picked(vectors, sorted_places(lengths))) {
        const Point<Dim> aside = vector - axes * transposed_times(axes, vector);
        if (rank == Dim || norm(aside) < 0.3 * norm(vector) || norm(vector) > reach - slack_)
          continue;
        axes[rank] = unit(aside);
        primitive[rank++] = vector;
      }
    }
    std::erase_if(vectors, [&](const Point<Dim>& vector) {
      return std::ranges::none_of(primitive.columns, [&](const Point<Dim>& edge) {
        return std::abs(norm(vector) - norm(edge)) < slack_;
      });
    });
    return vectors;
  }

  /// Chooses the images of the cell's edges from `edge` on.
  void add_rotations(const Cloud<Dim>& vectors, Linear<Dim> images, int edge) {
    if (edge == Dim) {
      for (const Pose<Dim>& own :
           operations_with(orthogonal_factor(images * inverse(primitive)), 1))
        operations.push_back(own);
      return;
    }
    for (const Point<Dim>& vector : vectors) {
      images[edge] = vector;
      bool fits = true;
      for (int k = 0; k <= edge; ++k) {
        fits = fits && std::abs(dot(vector, images[k]) - dot(primitive[edge], primitive[k])) <
                           slack_ * norm(vector);
      }
      if (fits) add_rotations(vectors, images, edge + 1);
    }
  }

  const std::vector<ShapeSymmetry<Dim>>* symmetries_;
  Linear<Dim> lattice_;
  Linear<Dim> to_fractional_;
  std::vector<Pose<Dim>> copies_;  // each at its centre of symmetry, and with its kind as its body
  Cloud<Dim> places_;              // their fractional coordinates
  double slack_;
};

}  // namespace etr::detail
