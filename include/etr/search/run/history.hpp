// What each point gave, so that none is evaluated twice.
#pragma once

#include <bit>

#include "etr/core/random.hpp"
#include "etr/search/domain.hpp"
#include "etr/search/run/iteration.hpp"

namespace etr::detail {

/// A point is known by a hash of 64 bits.
class History {
 public:
  static constexpr Index most_numbers = 1'000'000;

  static std::uint64_t key_of(const Eigen::MatrixXd& points, Index row) {
    std::uint64_t key = 0;
    for (Index i = 0; i < points.cols(); ++i) {
      // Adding 0 turns -0 into 0.
      key = (key + std::bit_cast<std::uint64_t>(points(row, i) + 0.0)) ^ 0x9E3779B97F4A7C15U;
      key = (key ^ (key >> 32U)) * 0xBF58476D1CE4E5B9U;
      key = (key ^ (key >> 29U)) * 0x94D049BB133111EBU;
      key ^= key >> 32U;
    }
    return key;
  }

  [[nodiscard]] Index size() const { return std::ssize(keys_); }
  [[nodiscard]] bool knows(std::uint64_t key) const { return slots_[slot_of(key)] >= 0; }

  /// Fills in the row's value and constraints, if its point is known.
  bool recall(Iteration& into, Index row) const {
    const Index place = slots_[slot_of(key_of(into.points, row))];
    if (place < 0) return false;
    const Index width = std::ssize(outcomes_) / size();
    into.values[row] = outcomes_[place * width];
    for (Index c = 1; c < width; ++c) into.constraints(row, c - 1) = outcomes_[place * width + c];
    return true;
  }

  void add(const Iteration& told, Index row) {
    const std::uint64_t key = key_of(told.points, row);
    if (knows(key)) return;
    slots_[slot_of(key)] = static_cast<int>(size());
    keys_.push_back(key);
    outcomes_.push_back(told.values[row]);
    for (Index c = 0; c < told.constraints.cols(); ++c)
      outcomes_.push_back(told.constraints(row, c));
    if (2 * keys_.size() > slots_.size()) index();
  }

  /// Starts afresh if it is full.
  void make_room() {
    if (std::ssize(outcomes_) > most_numbers) *this = {};
  }

  void serialize(Archive auto& archive) {
    archive(keys_, outcomes_);
    index();
  }

 private:
  /// That of the key, or else the free one where it belongs.
  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = key & mask;
    while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
    return slot;
  }

  void index() {
    slots_.assign(std::bit_ceil(3 * keys_.size() + 1), -1);
    for (int place = 0; const std::uint64_t key : keys_) slots_[slot_of(key)] = place++;
  }

  std::vector<std::uint64_t> keys_;
  std::vector<double> outcomes_;  // each point's value, and then its constraints
  std::vector<int> slots_{-1};
};

}  // namespace etr::detail
