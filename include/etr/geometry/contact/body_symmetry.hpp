// The isometries that take a body onto itself, near enough for the start of a search.
#pragma once

#include <optional>

#include "etr/geometry/contact/body_data.hpp"
#include "etr/geometry/hull/mirror.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class BodySymmetry {
 public:
  explicit BodySymmetry(const BodyData<Dim>& body) : slack_(tolerance * body.reach) {
    const auto is_own = [](const auto& curve) { return curve->own != nullptr; };
    if (body.vertices.size() > most_vertices || std::ranges::any_of(body.curves, is_own)) return;
    for (const BodyPart<Dim>& part : body.parts) {
      for (int v = part.first; v < part.first + part.count; ++v) {
        points_.push_back(body.vertices[v] + part.centre);
        radii_.push_back(part.radius);
        for (int k = 0; k < 2 * Dim && part.curve != nullptr; ++k) {
          points_.push_back(body.vertices[v] + part.centre +
                            (k < Dim ? 1.0 : -1.0) * part.curve->axes[k % Dim]);
          radii_.push_back(-part.curve->exponent);
        }
      }
    }
    mirror_ = find_mirror(points_, slack_, [&](const Linear<Dim>& map) { return has(map); });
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

  Cloud<Dim> points_;
  std::vector<double> radii_;  // at the ends of a curve's axes, minus its exponent
  double slack_;
  std::optional<Linear<Dim>> mirror_;
};

}  // namespace etr::detail
