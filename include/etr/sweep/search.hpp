// All that the sweep needs of a kind of search. A search has jobs, such as one for each group, and
// a list of the best outcomes for each job.
#pragma once

#include <algorithm>
#include <vector>

#include "etr/core/number_archive.hpp"
#include "etr/sweep/extension.hpp"
#include "etr/sweep/options.hpp"

namespace etr::detail {

/// A run is a pure function of its task and its job's list, wherever and whenever it is made.
struct Task {
  Index job;
  Index run;   // among all those of its job
  Index slot;  // among those of its job in this round
};

/// What a run may use.
struct Resources {
  int threads;
  const std::function<bool()>& cancelled;
};

template <class T>
concept SweptSearch =
    std::copyable<T> &&
    requires(const T& search, T& restored, typename T::List& list,
             const std::vector<typename T::List>& lists, std::vector<typename T::List>& saved,
             typename T::Outcome& outcome, const Task& task, const Resources& resources,
             NumberArchive& archive) {
      { search.options() } -> std::same_as<const SweepOptions&>;
      { search.empty_lists() } -> std::same_as<std::vector<typename T::List>>;
      { list.run_count() } -> std::same_as<Index>;
      list.entries.resize(0);  // best first
      list.rewind();           // forgets the runs, but keeps what they found

      // The runs that each job gets after so many rounds. With none at all, the search is over.
      { search.shares(lists, Index{}) } -> std::same_as<std::vector<Index>>;
      { search.run(task, list, resources) } -> std::same_as<typename T::Outcome>;
      { search.reaches_target(outcome) } -> std::same_as<bool>;
      search.record(task, outcome, list);

      { search.progress(lists) } -> std::same_as<double>;
      { search.collect(lists, PackStop{}) } -> std::same_as<typename T::Result>;

      // An outcome goes to other ranks. The rest goes into a checkpoint, the lists in between.
      outcome.serialize(archive);
      { restored.serialize_problem(archive) } -> std::same_as<Extension>;
      restored.serialize_rest(archive, saved);
    };

/// Compares the numbers by which a checkpoint knows its problem.
inline bool agree(const std::vector<double>& saved, const std::vector<double>& own,
                  double tolerance) {
  return std::ranges::equal(saved, own,
                            [&](double a, double b) { return std::abs(a - b) <= tolerance; });
}

}  // namespace etr::detail
