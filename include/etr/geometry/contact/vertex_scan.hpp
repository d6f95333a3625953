// Finds a part's lowest vertices along a direction. Parts of many vertices are scanned in lanes.
#pragma once

#include <limits>

#include "etr/core/space.hpp"
#include "etr/geometry/contact/body.hpp"

namespace etr::detail {

/// A vertex's height is its dot product with a normal.
template <int Dim>
  requires PlaneOrSpace<Dim>
class VertexScan {
 public:
  void assign(const Cloud<Dim>& vertices) {
    stride_ = std::ssize(vertices);
    table_.resize(Dim * stride_);
    for (Index v = 0; v < stride_; ++v) {
      ETR_UNROLL
      for (int i = 0; i < Dim; ++i) table_[i * stride_ + v] = vertices[v][i];
    }
  }

  [[nodiscard]] double lowest(const BodyPart<Dim>& part, const Point<Dim>& normal) const {
    double least = std::numeric_limits<double>::infinity();
    const int rest = first_plain(part);
    if (rest > part.first) {
      Lanes lows = splat<Lanes>(least);
      for (int v = part.first; v < rest; v += lane_count)
        lows = smaller(height<Lanes>(v, normal), lows);
      for (int lane = 0; lane < lane_count; ++lane) least = smaller(lows[lane], least);
    }
    for (int v = rest; v < part.first + part.count; ++v)
      least = smaller(height<double>(v, normal), least);
    return least;
  }

  /// Calls visit(vertex, height), in order, for each vertex that is lower than `limit`.
  template <std::invocable<int, double> Visit>
  ETR_INLINE void for_each_below(const BodyPart<Dim>& part, const Point<Dim>& normal, double limit,
                                 const Visit& visit) const {
    const int rest = first_plain(part);
    for (int v = part.first; v < rest; v += lane_count) {
      const auto heights = height<Lanes>(v, normal);
      for_each_lane(heights < limit, [&](int lane) { visit(v + lane, heights[lane]); });
    }
    for (int v = rest; v < part.first + part.count; ++v) {
      const auto own = height<double>(v, normal);
      if (own < limit) visit(v, own);
    }
  }

 private:
  static int first_plain(const BodyPart<Dim>& part) {
    return part.first + (part.count < 16 ? 0 : part.count - part.count % lane_count);
  }

  template <Numeric Real>
  [[nodiscard]] ETR_INLINE Real height(int vertex, const Point<Dim>& normal) const {
    Real sum = normal[0] * load<Real>(&table_[vertex]);
    ETR_UNROLL
    for (int i = 1; i < Dim; ++i) sum += normal[i] * load<Real>(&table_[i * stride_ + vertex]);
    return sum;
  }

  Index stride_ = 0;
  std::vector<double> table_;  // each coordinate of all vertices in turn
};

}  // namespace etr::detail
