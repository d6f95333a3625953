// The isometries that take a body onto itself, near enough for the start of a search.
#pragma once

#include <optional>

#include "etr/geometry/contact/body_data.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class BodySymmetry {
 public:
  explicit BodySymmetry(const BodyData<Dim>& body) : slack_(tolerance * body.reach) {
    if (body.vertices.size() > most_vertices) return;
    for (const BodyPart<Dim>& part : body.parts) {
      for (int v = part.first; v < part.first + part.count; ++v) {
        points_.push_back(body.vertices[v] + part.centre);
        radii_.push_back(part.radius);
      }
    }
    mirror_ = find_mirror();
  }

  /// A body of too many vertices to try counts as having no symmetry.
  [[nodiscard]] bool has(const Linear<Dim>& map) const {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Point<Dim> image = map * points_[i];
      std::size_t j = 0;
      while (j < points_.size() && (radii_[i] != radii_[j] || norm(image - points_[j]) > slack_))
        ++j;
      if (j == points_.size()) return false;
    }
    return !points_.empty();
  }

  /// One of its symmetries that reflects. Empty for a chiral body.
  [[nodiscard]] const std::optional<Linear<Dim>>& mirror() const { return mirror_; }

 private:
  static constexpr std::size_t most_vertices = 256;
  static constexpr double tolerance = 0.02;  // of its circumradius

  /// Any symmetry takes one or two points that fix a frame to others at the same distances.
  [[nodiscard]] std::optional<Linear<Dim>> find_mirror() const {
    const Point<Dim> first = points_[outermost(points_)];
    if (norm(first) < slack_)
      return identity<Dim>() - 2.0 * outer(identity<Dim>()[0], identity<Dim>()[0]);
    Cloud<Dim> aside = points_;
    for (Point<Dim>& point : aside) point -= dot(point, unit(first)) * unit(first);
    const Point<Dim> across = tangents_of(unit(first))[0];
    if (extent(aside) < slack_) return identity<Dim>() - 2.0 * outer(across, across);
    const Point<Dim> second = points_[outermost(aside)];
    const Linear<Dim> back = transposed(frame_of(first, second, 1));
    for (const Point<Dim>& a : points_) {
      if (std::abs(norm(a) - norm(first)) > slack_) continue;
      for (const Point<Dim>& b : points_) {
        if (std::abs(norm(a - b) - norm(first - second)) > slack_) continue;
        const Linear<Dim> map = frame_of(a, b, -1) * back;
        if (determinant(map) < 0 && has(map)) return map;
      }
    }
    return std::nullopt;
  }

  static Linear<Dim> frame_of(const Point<Dim>& a, const Point<Dim>& b,
                              [[maybe_unused]] double hand) {
    if constexpr (Dim == 2) {
      return orthonormalised(Linear<2>{a, b});
    } else {
      return orthonormalised(Linear<3>{a, b, hand * cross(a, b)});
    }
  }

  Cloud<Dim> points_;
  std::vector<double> radii_;
  double slack_;
  std::optional<Linear<Dim>> mirror_;
};

}  // namespace etr::detail
