// The independent bodies of a packing, made ready for the kernels.
#pragma once

#include "etr/geometry/contact/body_data.hpp"
#include "etr/geometry/mixture.hpp"

namespace etr::detail {

/// The polish watches what comes within this many thicknesses of touching. More allows longer
/// steps, and costs more contacts.
inline constexpr double skin_depth = 0.4;

/// Lengths are in circumradii of the largest shape. It points into itself, so it is shared and
/// never copied.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct BodySet {
  std::vector<int> kind_of;  // for each body
  std::vector<BodyData<Dim>> kinds;
  std::vector<Body<Dim>> views;  // of the kinds
  double size = 0;               // the unit of length
  double volume = 0;             // of all bodies
  double thickness = 0;          // their mean
  bool convex = true;
  bool only_balls = true;
  bool curved = false;

  explicit BodySet(const Mixture<Dim>& mixture) : kind_of(kinds_of_bodies(mixture)) {
    for (const auto& [shape, count] : mixture) {
      size = std::max(size, reach_of(shape));
      for (const Part<Dim>& part : shape.parts())
        only_balls = only_balls && part.points.cols() == 1 && !part.curve;
      thickness += static_cast<double>(count) * thickness_of(shape);
    }
    thickness /= size * count();
    kinds.reserve(mixture.size());
    for (const auto& [shape, count] : mixture) {
      const BodyData<Dim>& kind = kinds.emplace_back(shape, size, skin(), only_balls);
      views.push_back(kind.view());
      volume += static_cast<double>(count) * kind.volume;
      curved = curved || is_curved(shape);
      convex = convex && kind.parts.size() == 1;
    }
  }

  BodySet(const BodySet&) = delete;
  BodySet(BodySet&&) = delete;
  BodySet& operator=(const BodySet&) = delete;
  BodySet& operator=(BodySet&&) = delete;
  ~BodySet() = default;

  [[nodiscard]] int count() const { return static_cast<int>(kind_of.size()); }
  [[nodiscard]] const BodyData<Dim>& operator[](int body) const { return kinds[kind_of[body]]; }
  [[nodiscard]] double skin() const { return skin_depth * thickness; }

  /// False for a single disc or ball.
  [[nodiscard]] bool turns(int body) const {
    return (*this)[body].vertices.size() > 1 || !(*this)[body].curves.empty();
  }

  /// Whether flat faces can lock in a fit with no play.
  [[nodiscard]] bool can_lock() const { return !convex && !only_balls; }
};

template <int Dim>
std::shared_ptr<const BodySet<Dim>> prepared(const Mixture<Dim>& mixture) {
  return std::make_shared<const BodySet<Dim>>(mixture);
}

}  // namespace etr::detail
