// The search for dense packings, as the sweep sees it. It has a job for each group, and up to a
// number of bodies for each count too.
#pragma once

#include "etr/packing/runs/budget.hpp"
#include "etr/packing/runs/collect.hpp"
#include "etr/packing/runs/promise.hpp"
#include "etr/packing/runs/run.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class DenseSearch {
 public:
  using Outcome = DenseOutcome<Dim>;
  using List = Shortlist<Dim>;
  using Lists = std::vector<List>;
  using Result = PackResult<Dim>;

  DenseSearch(Mixture<Dim> mixture, std::vector<Group<Dim>> groups, PackOptions options);

  [[nodiscard]] const SweepOptions& options() const { return sweep_options_; }
  [[nodiscard]] const DenseProblems<Dim>& problems() const { return *problems_; }
  [[nodiscard]] bool counts_overlap() const {
    return options_.objective == PackingObjective::cell_volume;
  }

  [[nodiscard]] Lists empty_lists() const {
    Lists lists;
    for (const Job<Dim>& job : problems_->jobs) lists.push_back({{}, {job.group.name()}});
    return lists;
  }

  [[nodiscard]] std::vector<Index> shares(const Lists& lists, Index rounds) const {
    if (options_.up_to) return shares_by_promise(problems_->jobs, lists, rounds, options_);
    std::vector<Index> result(lists.size());
    for (std::size_t j = 0; j < lists.size(); ++j) result[j] = budget_.share(lists[j], rounds);
    return result;
  }

  [[nodiscard]] DenseRun<Dim> plan(const Task& task, const List& list,
                                   const Resources& resources) const {
    return {*problems_,
            options_,
            task,
            list.least_density(problems_->kept),
            walks(task) ? &list.walker(task.slot) : nullptr,
            resources};
  }

  [[nodiscard]] Outcome run(const Task& task, const List& list, const Resources& resources) const;

  [[nodiscard]] bool reaches_target(const Outcome& outcome) const {
    if (options_.up_to && outcome.density > 1 - same_density) return true;
    return options_.target && outcome.density >= *options_.target - 1e-11;
  }

  void record(const Task& task, const Outcome& outcome, List& list) const;

  [[nodiscard]] double progress(const Lists& lists) const {
    double made = 0;
    double planned = 0;
    std::vector<Index> due;
    if (options_.up_to) due = runs_by_promise(problems_->jobs, lists, last_round(options_));
    for (std::size_t j = 0; j < lists.size(); ++j) {
      const Index runs = lists[j].report.runs;
      if (!options_.up_to) due.push_back(budget_.pays(lists[j]) ? budget_.most : 0);
      made += static_cast<double>(runs);
      planned += static_cast<double>(std::max(due[j], runs));
    }
    return made / planned;
  }

  [[nodiscard]] Result collect(const Lists& lists, PackStop stop) const;

  /// A search that was begun with no margins goes on with none.
  Extension serialize_problem(Archive auto& archive) {
    std::vector<double> corners = measurements();
    std::string settings = signature();
    archive(corners, settings);
    if (has_margins(mixture_) && settings.find(margins_word) == std::string::npos) {
      *this = DenseSearch(without_margins(mixture_), groups_, options_);
      lost_margins_ = true;
    }
    require(agree(corners, measurements(), 1e-12 * largest_circumradius(shapes())),
            "it was saved for another shape");
    return Extension::of(settings, signature(), !options_.up_to);
  }

  void serialize_rest(Archive auto& archive, Lists& lists) {
    if (format_version(archive) == 1) begun_in_ = 1;
    if (format_version(archive) > 1) archive(begun_in_);
    if (begun_in_ < 3 && problems_->coarse) search_as_given();
    budget_ = {options_, Dim, shapes().size() > 1, begun_in_, problems_->coarse};
    for (std::size_t j = 0; j < lists.size(); ++j) {
      const Job<Dim>& job = problems_->jobs[j];
      require(lists[j].fits(job.shapes.size()), "it holds the wrong number of bodies");
      // A list of one has no distances.
      for (ListedPacking<Dim>& entry : lists[j].entries) {
        if (problems_->kept > 1 && entry.amd == DistanceRow{})
          entry.amd = average_distances(job.duplicates.pdd(job.group, entry.placement));
      }
    }
  }

 private:
  static constexpr const char* margins_word = ", margins";

  static PackOptions completed(PackOptions options) {
    validate(options);
    if (!options.objective)
      options.objective = options.paper ? PackingObjective::cell_volume : PackingObjective::contact;
    return options;
  }

  [[nodiscard]] const Shapes<Dim>& shapes() const { return problems_->jobs[0].shapes; }

  [[nodiscard]] bool walks(const Task& task) const {
    return options_.up_to ? problems_->jobs[task.job].shapes.size() > 1 : budget_.walks;
  }

  /// With no coarse stand-in, as the checkpoints of earlier releases began.
  void search_as_given();

  [[nodiscard]] std::vector<double> measurements() const {
    const bool margins = has_margins(mixture_);
    std::vector<double> numbers;
    for (const Kind<Dim>& kind : mixture_) {
      for (const Part<Dim>& part : kind.shape.parts()) {
        numbers.insert(numbers.end(), part.points.data(), part.points.data() + part.points.size());
        numbers.push_back(part.radius);
        if (margins) numbers.insert(numbers.end(), {part.margin, part.acceptor ? 1.0 : 0.0});
        if (!part.curve) continue;
        for (const Point<Dim>& point : surface_points(part, 10))
          numbers.insert(numbers.end(), point.entries.begin(), point.entries.end());
      }
    }
    return numbers;
  }

  [[nodiscard]] std::string signature() const {
    std::string words = signature_of(options_) + (has_margins(mixture_) ? margins_word : "");
    if (shapes().size() > 1) {
      words += ", counts";
      for (const Kind<Dim>& kind : mixture_) words += text(" ", kind.count);
    }
    words += ", groups";
    for (const Group<Dim>& group : groups_) words += " " + group.name();
    return words;
  }

  Mixture<Dim> mixture_;
  std::vector<Group<Dim>> groups_;
  PackOptions options_;
  SweepOptions sweep_options_;
  std::shared_ptr<const DenseProblems<Dim>> problems_;
  Budget budget_;
  int begun_in_ = state_version;  // the version of checkpoint, whose stopping rule holds
  bool lost_margins_ = false;
};

#ifdef ETR_DEFINE_SEARCHES

template <int Dim>
  requires PlaneOrSpace<Dim>
DenseSearch<Dim>::DenseSearch(Mixture<Dim> mixture, std::vector<Group<Dim>> groups,
                              PackOptions options)
    : mixture_(std::move(mixture)),
      groups_(std::move(groups)),
      options_(completed(std::move(options))),
      sweep_options_(sweep_options(options_)),
      problems_(std::make_shared<const DenseProblems<Dim>>(mixture_, groups_, options_)),
      budget_(options_, Dim, shapes().size() > 1, state_version, problems_->coarse) {}

template <int Dim>
  requires PlaneOrSpace<Dim>
void DenseSearch<Dim>::search_as_given() {
  problems_ = std::make_shared<const DenseProblems<Dim>>(mixture_, groups_, options_, false);
}

template <int Dim>
  requires PlaneOrSpace<Dim>
DenseOutcome<Dim> DenseSearch<Dim>::run(const Task& task, const List& list,
                                        const Resources& resources) const {
  return plan(task, list, resources).carry_out();
}

template <int Dim>
  requires PlaneOrSpace<Dim>
void DenseSearch<Dim>::record(const Task& task, const Outcome& outcome, List& list) const {
  if (walks(task) && task.slot >= std::ssize(list.walkers)) list.walkers.resize(task.slot + 1);
  const bool independent =
      !walks(task) || list.walkers[task.slot].follow(outcome.density, outcome.for_walker);
  const Job<Dim>& job = problems_->jobs[task.job];
  list.add(outcome, problems_->kept, job.group, job.duplicates, independent);
}

template <int Dim>
  requires PlaneOrSpace<Dim>
PackResult<Dim> DenseSearch<Dim>::collect(const Lists& lists, PackStop /*stop*/) const {
  PackResult<Dim> result = detail::collect(*problems_, options_, lists);
  result.without_margins = lost_margins_;
  if (lost_margins_) {
    result.warnings.emplace_back(
        "the checkpoint keeps its own rule, that a polar hydrogen is small towards every atom");
  }
  return result;
}

#endif

}  // namespace etr::detail
