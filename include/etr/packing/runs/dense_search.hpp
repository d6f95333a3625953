// The search for dense packings, as the sweep sees it. It has a job for each group.
#pragma once

#include "etr/packing/runs/budget.hpp"
#include "etr/packing/runs/collect.hpp"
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
    for (const Group<Dim>& group : groups_) lists.push_back({{}, {group.name()}});
    return lists;
  }

  [[nodiscard]] std::vector<Index> shares(const Lists& lists, Index rounds) const {
    std::vector<Index> result(lists.size());
    for (std::size_t j = 0; j < lists.size(); ++j) result[j] = budget_.share(lists[j], rounds);
    return result;
  }

  [[nodiscard]] DenseRun<Dim> plan(const Task& task, const List& list,
                                   const Resources& resources) const {
    return {*problems_,
            options_,
            task,
            list.least_density(options_.keep),
            budget_.walks ? &list.walker(task.slot) : nullptr,
            resources};
  }

  [[nodiscard]] Outcome run(const Task& task, const List& list, const Resources& resources) const;

  [[nodiscard]] bool reaches_target(const Outcome& outcome) const {
    return options_.target && outcome.density >= *options_.target - 1e-11;
  }

  void record(const Task& task, const Outcome& outcome, List& list) const;

  [[nodiscard]] double progress(const Lists& lists) const {
    double made = 0;
    double planned = 0;
    for (const Shortlist<Dim>& list : lists) {
      const Index runs = list.report.runs;
      made += static_cast<double>(runs);
      planned += static_cast<double>(budget_.pays(list) ? std::max(budget_.most, runs) : runs);
    }
    return made / planned;
  }

  [[nodiscard]] Result collect(const Lists& lists, PackStop stop) const;

  /// A search that was begun with no margins goes on with none.
  void serialize_problem(Archive auto& archive) {
    std::vector<double> corners = measurements();
    std::string settings = signature();
    archive(corners, settings);
    if (has_margins(mixture_) && settings.find(margins_word) == std::string::npos) {
      *this = DenseSearch(without_margins(mixture_), groups_, options_);
      lost_margins_ = true;
    }
    require(agree(corners, measurements(), 1e-12 * largest_circumradius(problems_->shapes)),
            "it was saved for another shape");
    require(settings == signature(), "it was saved for another search: ", settings);
  }

  void serialize_rest(Archive auto& archive, const Lists& lists) {
    if (format_version(archive) == 1) begun_in_ = 1;
    if (format_version(archive) > 1) archive(begun_in_);
    budget_ = {options_, Dim, problems_->shapes.size() > 1, begun_in_};
    for (const Shortlist<Dim>& list : lists)
      require(list.fits(problems_->shapes.size()), "it holds the wrong number of bodies");
  }

 private:
  static constexpr const char* margins_word = ", margins";

  static PackOptions completed(PackOptions options) {
    validate(options);
    if (!options.objective)
      options.objective = options.paper ? PackingObjective::cell_volume : PackingObjective::contact;
    return options;
  }

  [[nodiscard]] std::vector<double> measurements() const {
    const bool margins = has_margins(mixture_);
    std::vector<double> numbers;
    for (const Kind<Dim>& kind : mixture_) {
      for (const Part<Dim>& part : kind.shape.parts()) {
        numbers.insert(numbers.end(), part.points.data(), part.points.data() + part.points.size());
        numbers.push_back(part.radius);
        if (margins) numbers.insert(numbers.end(), {part.margin, part.acceptor ? 1.0 : 0.0});
      }
    }
    return numbers;
  }

  [[nodiscard]] std::string signature() const {
    std::string words = signature_of(options_) + (has_margins(mixture_) ? margins_word : "");
    if (problems_->shapes.size() > 1) {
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
      budget_(options_, Dim, problems_->shapes.size() > 1) {}

template <int Dim>
  requires PlaneOrSpace<Dim>
DenseOutcome<Dim> DenseSearch<Dim>::run(const Task& task, const List& list,
                                        const Resources& resources) const {
  return plan(task, list, resources).carry_out();
}

template <int Dim>
  requires PlaneOrSpace<Dim>
void DenseSearch<Dim>::record(const Task& task, const Outcome& outcome, List& list) const {
  if (budget_.walks && task.slot >= std::ssize(list.walkers)) list.walkers.resize(task.slot + 1);
  const bool independent =
      !budget_.walks || list.walkers[task.slot].follow(outcome.density, outcome.for_walker);
  list.add(outcome, options_.keep, groups_[task.job], problems_->duplicates, independent);
}

template <int Dim>
  requires PlaneOrSpace<Dim>
PackResult<Dim> DenseSearch<Dim>::collect(const Lists& lists, PackStop /*stop*/) const {
  PackResult<Dim> result = detail::collect(mixture_, *problems_, sweep_options_, lists);
  result.without_margins = lost_margins_;
  if (lost_margins_) {
    result.warnings.emplace_back(
        "the checkpoint keeps its own rule, that a polar hydrogen is small towards every atom");
  }
  return result;
}

#endif

}  // namespace etr::detail
