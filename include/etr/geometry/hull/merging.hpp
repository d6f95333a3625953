// Joins convex pieces two at a time, first those whose hull adds least to them.
#pragma once

#include <queue>

#include "etr/geometry/hull/polytope.hpp"

namespace etr::detail {

template <int Dim>
class Merger {
 public:
  /// Pieces are neighbours where they come within `tolerance` along each axis.
  Merger(const std::vector<Polytope<Dim>>& pieces, double tolerance) : tolerance_(tolerance) {
    for (const Polytope<Dim>& piece : pieces) add(piece);
  }

  [[nodiscard]] Index count() const { return count_; }

  /// The volume that the next merger would add. Infinite if no two are neighbours.
  [[nodiscard]] double next_cost() {
    while (!queue_.empty() &&
           (pieces_[queue_.top().first].merged || pieces_[queue_.top().second].merged))
      queue_.pop();
    return queue_.empty() ? HUGE_VAL : queue_.top().cost;
  }

  /// After next_cost() has been finite.
  void merge() {
    const Offer best = queue_.top();
    pieces_[best.first].merged = pieces_[best.second].merged = true;
    count_ -= 2;
    add(hull_of_both(best.first, best.second));
  }

  [[nodiscard]] std::vector<Cloud<Dim>> pieces() const {
    std::vector<Cloud<Dim>> left;
    for (const Piece& piece : pieces_) {
      if (!piece.merged) left.push_back(piece.vertices);
    }
    return left;
  }

 private:
  struct Piece {
    Cloud<Dim> vertices;
    double volume;
    Point<Dim> low{};
    Point<Dim> high{};
    bool merged = false;
  };

  struct Offer {
    double cost;
    int first;
    int second;

    bool operator<(const Offer& other) const {
      return std::tie(other.cost, other.first, other.second) < std::tie(cost, first, second);
    }
  };

  [[nodiscard]] Polytope<Dim> hull_of_both(int first, int second) const {
    Cloud<Dim> points = pieces_[first].vertices;
    points.insert(points.end(), pieces_[second].vertices.begin(), pieces_[second].vertices.end());
    return hull_of(points);
  }

  void add(const Polytope<Dim>& hull) {
    Piece piece{hull.vertices, hull.volume};
    for (int i = 0; i < Dim; ++i) {
      piece.low[i] = -support(hull.vertices, -identity<Dim>()[i]) - tolerance_;
      piece.high[i] = support(hull.vertices, identity<Dim>()[i]);
    }
    const int own = static_cast<int>(pieces_.size());
    pieces_.push_back(piece);
    ++count_;
    for (int k = 0; k < own; ++k) {
      const Piece& other = pieces_[k];
      bool near = !other.merged;
      for (int i = 0; i < Dim; ++i)
        near = near && piece.low[i] <= other.high[i] && other.low[i] <= piece.high[i];
      if (near) queue_.push({hull_of_both(k, own).volume - piece.volume - other.volume, k, own});
    }
  }

  double tolerance_;
  std::vector<Piece> pieces_;
  std::priority_queue<Offer> queue_;
  Index count_ = 0;
};

}  // namespace etr::detail
