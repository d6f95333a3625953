// The points that are out with workers, who finish in any order.
#pragma once

#include "etr/core/dense.hpp"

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
    Index id = 0;
    Index epoch = 0;  // of the course
    Index draw = 0;   // the iteration that it is a row of, or -1 if it is a spare one
    Index row = 0;
    Eigen::VectorXd unit;
    Eigen::VectorXd x;

    void serialize(Archive auto& archive) { archive(id, epoch, draw, row, unit, x); }
  };

  [[nodiscard]] Index size() const { return std::ssize(loans_); }

  Proposal lend(Loan loan) {
    loan.id = next_id_++;
    loans_.push_back(std::move(loan));
    return {loans_.back().id, loans_.back().x};
  }

  /// Throws std::invalid_argument unless that point is out.
  Loan take(Index id) {
    const auto found = std::find_if(loans_.begin(), loans_.end(),
                                    [id](const Loan& loan) { return loan.id == id; });
    require(found != loans_.end(), "proposal ", id,
            id >= 0 && id < next_id_ ? " was reported before" : " is unknown");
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

  void serialize(Archive auto& archive) { archive(loans_, next_id_); }

 private:
  std::vector<Loan> loans_;
  Index next_id_ = 0;
};

}  // namespace detail
}  // namespace etr
