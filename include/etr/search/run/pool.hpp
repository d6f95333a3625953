// The points that are out with workers, who finish in any order.
#pragma once

#include <unordered_set>

#include "etr/search/run/history.hpp"

namespace etr {

/// A point to evaluate, and the number by which its value is reported.
struct Proposal {
  Index id;
  Eigen::VectorXd x;
};

namespace detail {

class Pool {
 public:
  struct Loan {
    static constexpr Index spare = -1;
    static constexpr Index bred = -2;

    Index id = 0;
    Index epoch = 0;  // of the run, or if it is bred, of the evolution
    Index draw = 0;   // the iteration that it is a row of, or one of those two
    Index row = 0;
    Eigen::VectorXd unit;
    Eigen::VectorXd x;

    void serialize(Archive auto& archive) { archive(id, epoch, draw, row, unit, x); }
  };

  [[nodiscard]] Index size() const { return std::ssize(loans_); }

  Proposal lend(Loan loan) {
    loan.id = next_id_++;
    keys_.insert(key_of(loan));
    loans_.push_back(std::move(loan));
    return {loans_.back().id, loans_.back().x};
  }

  /// Whether a point with this key of History's is out.
  [[nodiscard]] bool has(std::uint64_t key) const { return keys_.contains(key); }

  /// Throws std::invalid_argument unless that point is out.
  void check(Index id) const {
    require(std::ranges::binary_search(loans_, id, {}, &Loan::id), "proposal ", id,
            id >= 0 && id < next_id_ ? " was reported before" : " is unknown");
  }

  Loan take(Index id) {
    const auto found = std::ranges::lower_bound(loans_, id, {}, &Loan::id);
    keys_.erase(key_of(*found));
    Loan loan = std::move(*found);
    loans_.erase(found);
    return loan;
  }

  [[nodiscard]] std::vector<Proposal> proposals() const {
    std::vector<Proposal> proposals;
    proposals.reserve(loans_.size());
    for (const Loan& loan : loans_) proposals.push_back({loan.id, loan.x});
    return proposals;
  }

  void serialize(Archive auto& archive) {
    archive(loans_, next_id_);
    keys_.clear();
    for (const Loan& loan : loans_) keys_.insert(key_of(loan));
  }

 private:
  static std::uint64_t key_of(const Loan& loan) { return History::key_of(loan.x.transpose(), 0); }

  std::vector<Loan> loans_;  // in the order of their ids
  std::unordered_set<std::uint64_t> keys_;
  Index next_id_ = 0;
};

}  // namespace detail
}  // namespace etr
