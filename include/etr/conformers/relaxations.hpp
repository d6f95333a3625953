// Relaxes many geometries of one molecule on all threads, and keeps count of those that fail.
#pragma once

#include <thread>

#include "etr/backend/threads.hpp"
#include "etr/conformers/options.hpp"
#include "etr/conformers/restrained_descent.hpp"
#include "etr/conformers/same_compound.hpp"

namespace etr::detail {

class Relaxations {
 public:
  /// The calculator and the options must outlive it.
  Relaxations(const Molecule& molecule, const std::vector<Torsion>& torsions,
              const AnyCalculator& calculator, const ConformerOptions& options)
      : descent_(molecule, torsions, fixed_torsions(molecule, options.torsions)),
        compound_(molecule),
        calculator_(&calculator),
        options_(&options) {}

  /// Those that did not fail, in order. This work takes the progress up to `until`.
  std::vector<RelaxedPoint> of(const std::vector<Cloud<3>>& starts, double tolerance,
                               double until) {
    std::vector<RelaxedPoint> points(starts.size());
    std::vector<std::string> faults(starts.size());
    std::atomic<int> done = 0;
    const std::thread::id caller = std::this_thread::get_id();
    parallel_for(std::ssize(starts), options_->threads.value_or(available_threads()), [&](Index k) {
      if (options_->interrupted && options_->interrupted()) throw Interrupted();
      try {
        const OneThread one_thread;
        points[k] = descent_.run(starts[k], *calculator_, tolerance);
        faults[k] = compound_.change_at(points[k].atoms);
      } catch (const std::exception& error) {
        faults[k] = text("a calculation failed: ", error.what());
      }
      const double share = ++done / static_cast<double>(starts.size());
      if (options_->progress && std::this_thread::get_id() == caller)
        options_->progress(progress_ + share * (until - progress_));
    });
    if (options_->interrupted && options_->interrupted()) throw Interrupted();
    progress_ = until;
    std::vector<RelaxedPoint> kept;
    for (std::size_t k = 0; k < starts.size(); ++k) {
      if (faults[k].empty()) kept.push_back(std::move(points[k]));
      if (!faults[k].empty() && failed_++ == 0) first_fault_ = faults[k];
    }
    tried_ += starts.size();
    return kept;
  }

  [[nodiscard]] const std::string& first_fault() const { return first_fault_; }

  [[nodiscard]] std::vector<std::string> warnings() const {
    if (failed_ == 0) return {};
    return {text(failed_, " of ", tried_,
                 " relaxations of the free molecule were left out; in the first, ", first_fault_)};
  }

 private:
  RestrainedDescent descent_;
  CompoundTest compound_;
  const AnyCalculator* calculator_;
  const ConformerOptions* options_;
  double progress_ = 0;
  std::size_t tried_ = 0;
  std::size_t failed_ = 0;
  std::string first_fault_;
};

}  // namespace etr::detail
