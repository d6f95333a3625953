// The isometries that take a shape onto itself, however it has been cut into parts.
#pragma once

#include "etr/geometry/hull/mirror.hpp"
#include "etr/geometry/shape.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class ShapeSymmetry {
 public:
  explicit ShapeSymmetry(Shape<Dim> shape) : shape_(std::move(shape)) {
    Cloud<Dim> points;
    for (std::size_t k = 0; const Part<Dim>& part : shape_.parts()) {
      const Polytope<Dim>& hull = hulls_of(shape_)[k++];
      add_probes(hull, part.radius);
      points.insert(points.end(), hull.vertices.begin(), hull.vertices.end());
    }
    // A molecule is only as symmetric as it was measured to be.
    const bool of_balls = points.size() > 1 && points.size() == shape_.parts().size();
    slack_ = (of_balls ? 5e-3 : 1e-5) * shape_.circumradius();
    const Polytope<Dim> hull = hull_of(points);
    centre_ = of_balls ? mean(points) : centroid(hull);
    points = measured_from(of_balls ? points : hull.vertices, centre_);
    if (const std::optional<Curve<Dim>>& curve = shape_.parts()[0].curve) {
      for (const Point<Dim>& axis : to_cloud(curve->axes))
        points.insert(points.end(), {axis, -axis});
    }
    const auto test = [&](const Linear<Dim>& map) { return has(map); };
    mirror_ = test(-1.0 * identity<Dim>()) && Dim == 3 ? -1.0 * identity<Dim>()
                                                       : find_mirror(points, slack_, test);
  }

  /// Every symmetry leaves it in place.
  [[nodiscard]] const Point<Dim>& centre() const { return centre_; }

  /// One of its symmetries that reflects. Empty for a chiral shape.
  [[nodiscard]] const std::optional<Linear<Dim>>& mirror() const { return mirror_; }

  /// For an orthogonal map about the centre. A union with a curved part counts as having none.
  [[nodiscard]] bool has(const Linear<Dim>& map) const {
    constexpr std::size_t most_work = 4'000'000;
    if (norm(map - identity<Dim>()) < 1e-5) return true;
    if (is_curved(shape_)) return shape_.parts().size() == 1 && keeps_support(map);
    const std::size_t stride = 1 + probes_.size() * probes_.size() / most_work;
    for (std::size_t k = 0; k < probes_.size(); k += stride) {
      if (!holds(map * (probes_[k].point - centre_) + centre_, probes_[k].radius)) return false;
    }
    return true;
  }

 private:
  /// A ball within the shape.
  struct Probe {
    Point<Dim> point;
    double radius;
  };

  /// The vertices of a convex shape are enough. In a union, a face could span a notch.
  void add_probes(const Polytope<Dim>& hull, double radius) {
    for (const Point<Dim>& vertex : hull.vertices) probes_.push_back({vertex, radius});
    if (shape_.parts().size() == 1) return;
    for (const std::vector<int>& face : hull.faces) {
      const Point<Dim> middle = mean(picked(hull.vertices, face));
      probes_.push_back({middle, radius});
      for (const int v : face)
        probes_.push_back({0.618 * hull.vertices[v] + 0.382 * middle, radius});
    }
  }

  [[nodiscard]] bool holds(const Point<Dim>& point, double radius) const {
    for (std::size_t k = 0; const Polytope<Dim>& hull : hulls_of(shape_)) {
      if (shape_.parts()[k++].radius < radius - slack_) continue;
      const auto is_near = [&](const Point<Dim>& vertex) { return norm(vertex - point) <= slack_; };
      bool inside = !hull.faces.empty() || std::ranges::any_of(hull.vertices, is_near);
      for (std::size_t f = 0; f < hull.faces.size() && inside; ++f)
        inside = dot(hull.normals[f], point - hull.vertices[hull.faces[f][0]]) <= slack_;
      if (inside) return true;
    }
    return false;
  }

  [[nodiscard]] bool keeps_support(const Linear<Dim>& map) const {
    const auto height = [&](const Point<Dim>& direction) {
      return dot(
          direction,
          support_point(hulls_of(shape_)[0].vertices, shape_.parts()[0], direction) - centre_);
    };
    return std::ranges::all_of(even_directions<Dim>(100), [&](const Point<Dim>& direction) {
      return std::abs(height(direction) - height(map * direction)) <= slack_;
    });
  }

  Shape<Dim> shape_;
  std::vector<Probe> probes_;
  Point<Dim> centre_{};
  double slack_ = 0;
  std::optional<Linear<Dim>> mirror_;
};

}  // namespace etr::detail
