// The search for crystals of low energy, as the sweep sees it.
#pragma once

#include "etr/energy/surface.hpp"
#include "etr/molecule/component.hpp"
#include "etr/prediction/options.hpp"
#include "etr/prediction/stopping_rule.hpp"
#include "etr/sweep/search.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include <chrono>

#include "etr/prediction/jobs.hpp"
#include "etr/prediction/own_shapes.hpp"
#include "etr/prediction/saddles.hpp"
#include "etr/prediction/window.hpp"
#endif

namespace etr::detail {

struct CrystalJobs;

class CrystalSearch {
 public:
  using Outcome = Relaxation;
  using List = Minima;
  using Lists = std::vector<List>;
  using Result = Prediction;
  static constexpr bool hops = true;

  ETR_API CrystalSearch(const std::vector<Component>& components, const AnyModel& model,
                        std::vector<SpaceGroup> groups, const PredictOptions& options);

  [[nodiscard]] const SweepOptions& options() const { return options_; }
  [[nodiscard]] ETR_API Lists empty_lists() const;
  [[nodiscard]] double progress(const Lists& lists) const { return rule_.progress(lists); }
  static bool reaches_target(const Outcome& /*outcome*/) { return false; }

  [[nodiscard]] std::vector<Index> shares(const Lists& lists, Index rounds) const {
    return rule_.shares(lists, rounds);
  }

  [[nodiscard]] ETR_API Outcome run(const Task& task, const List& list,
                                    const Resources& resources) const;
  ETR_API void record(const Task& task, const Outcome& outcome, List& list) const;
  [[nodiscard]] ETR_API Result collect(const Lists& lists, PackStop stop) const;

  Extension serialize_problem(Archive auto& archive) {
    std::vector<double> numbers = measurements();
    std::string settings = signature();
    archive(numbers, settings);
    Extension extension = Extension::of(settings, signature(), true);
    require(agree(numbers, measurements(), 1e-9) || take_earlier_model(numbers),
            "it was saved for other molecules or energies");
    return extension;
  }

  void serialize_rest(Archive auto& /*archive*/, const Lists& lists) const {
    for (const Minima& list : lists) {
      for (const Minimum& entry : list.entries) check(entry.placement);
    }
  }

 private:
  /// Throws unless it is of these molecules.
  ETR_API void check(const Placement<3>& placement) const;
  [[nodiscard]] ETR_API std::vector<double> measurements() const;
  [[nodiscard]] ETR_API std::string signature() const;
  /// Goes on with the model of an earlier release, if these measurements are of that.
  ETR_API bool take_earlier_model(const std::vector<double>& numbers);

  std::optional<Cell> cell_;
  std::optional<double> window_;
  std::string left_out_;  // the groups that do not fill the cell
  std::vector<SpaceGroup> groups_;
  SweepOptions options_;
  bool keeps_each_group_;
  std::shared_ptr<const CrystalJobs> jobs_;
  Index bodies_;
  StoppingRule rule_;
};

#ifdef ETR_DEFINE_SEARCHES

/// The choices come first, so that too many are refused at once.
inline CrystalJobs jobs_for(const std::vector<Component>& components, const AnyModel& model,
                            const std::vector<SpaceGroup>& groups, const PredictOptions& options) {
  return {conformer_choices(components, most_jobs / std::max<std::size_t>(groups.size(), 1)),
          MoleculeSet(components, model), groups, options.duplicate_tolerance, options.cell};
}

ETR_API CrystalSearch::CrystalSearch(const std::vector<Component>& components,
                                     const AnyModel& model, std::vector<SpaceGroup> groups,
                                     const PredictOptions& options)
    : cell_(options.cell),
      window_(options.window),
      groups_(cell_ ? groups_that_fill(*cell_, components, std::move(groups), left_out_)
                    : std::move(groups)),
      options_(sweep_options(options)),
      keeps_each_group_(options.keep || options.window),
      jobs_(std::make_shared<const CrystalJobs>(jobs_for(components, model, groups_, options))),
      bodies_(std::ssize(jobs_->choices[0])),
      rule_(options_, bodies_, std::ssize(jobs_->choices), jobs_->shared_runs(groups_.size())) {}

ETR_API CrystalSearch::Lists CrystalSearch::empty_lists() const { return Lists(jobs_->all.size()); }

ETR_API Relaxation CrystalSearch::run(const Task& task, const List& list,
                                      const Resources& /*resources*/) const {
  constexpr double flatness = 0.03;  // the listed crystals are relaxed further at the end
  const auto& [job, relaxer, either_hand] = jobs_->all[task.job];
  RandomDraws random(RandomStream(options_.seed)
                         .split(job.group.number())
                         .split(task.job / std::ssize(groups_))
                         .split(task.run));
  auto [placement, parent] =
      relaxer.is_flexible()
          ? draw_flexible_start(*jobs_->set, job.group, relaxer.kinds(), list, random, either_hand)
          : draw_start(job, list, random, either_hand);
  if (const auto& held = relaxer.held())
    placement.lattice = (parent != nullptr ? 1.04 : 1.1) * *held;
  Relaxation outcome = relaxer.relaxed(
      placement, {.flatness = flatness, .ceiling = list.ceiling(options_.keep), .dilations = 5},
      list.entries);
  // A hop that falls back confirms nothing.
  if (parent != nullptr && outcome.minimum) {
    Minimum own = *parent;  // other threads read it too
    if (are_duplicates(relaxer, *outcome.minimum, relaxer, own)) outcome.minimum.reset();
  }
  return outcome;
}

ETR_API void CrystalSearch::record(const Task& task, const Outcome& outcome, List& list) const {
  ++list.runs;
  list.dropped += outcome.dropped ? 1 : 0;
  if (outcome.minimum && outcome.minimum->energy <= list.ceiling(options_.keep))
    add_to(list.entries, *outcome.minimum, options_.keep, jobs_->all[task.job].relaxer);
}

ETR_API Prediction CrystalSearch::collect(const Lists& lists, PackStop stop) const {
  std::vector<Unfinished> lowest = jobs_->lowest(lists, groups_.size(), options_.keep);
  const std::string full = window_ ? narrow_to(*window_, options_.keep, lowest) : "";
  Ranked ranked = finalised(
      *jobs_->set, lowest, keeps_each_group_ ? options_.keep * std::ssize(groups_) : usual_crystals,
      options_.thread_count());
  if (window_) narrow_to(*window_, ranked);
  if (!full.empty())
    ranked.prediction.warnings.push_back(
        text("the window holds more than the ", options_.keep, " that are kept in", full));
  if (stop != PackStop::running && stop != PackStop::interrupted && !cell_) {
    const auto start = std::chrono::steady_clock::now();
    mark_saddles(*jobs_->set, ranked, options_.thread_count(), [&] {
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
      return (options_.seconds && spent.count() > 0.1 * *options_.seconds) ||
             (options_.interrupted && options_.interrupted());
    });
  }
  Prediction prediction = with_own_shapes(*jobs_->set, std::move(ranked), options_.thread_count());
  for (const SpaceGroup& group : groups_) prediction.groups.push_back({group.name()});
  if (!left_out_.empty())
    prediction.warnings.push_back("the molecules would not fill the cell in" + left_out_);
  std::string unsettled;
  const std::vector<bool> settled = rule_.settled(lists);
  for (std::size_t g = 0; GroupReport & report : prediction.groups) {
    bool has_settled = true;
    for (std::size_t j = g++; j < lists.size(); j += groups_.size()) {
      report.runs += lists[j].runs;
      report.dropped += lists[j].dropped;
      has_settled = has_settled && settled[j];
    }
    if (!has_settled) unsettled += " " + report.group;
    if (report.runs > 0 && report.dropped == report.runs)
      prediction.warnings.push_back("in " + report.group + ", every relaxation was dropped");
  }
  if (!unsettled.empty() && stop != PackStop::running && !options_.runs) {
    prediction.warnings.push_back("the low-energy list had not settled in" + unsettled +
                                  ", so a longer search may find more");
  }
  return prediction;
}

ETR_API void CrystalSearch::check(const Placement<3>& placement) const {
  require(std::ssize(placement.sites) == bodies_, "it holds the wrong number of bodies");
  const StrainModels& models = jobs_->set->models;
  require(placement.conformations.empty() == models.empty(), "it holds other molecules");
  for (std::size_t body = 0; const auto& [conformer, turns] : placement.conformations) {
    const StrainModel& model = *models[jobs_->choices[0][body++]];
    require(conformer >= 0 && conformer < model.conformer_count() &&
                turns.size() == model.tree().size(),
            "it holds other conformers");
  }
}

ETR_API std::vector<double> CrystalSearch::measurements() const { return jobs_->measurements(); }

ETR_API bool CrystalSearch::take_earlier_model(const std::vector<double>& numbers) {
  if (!jobs_->set->surface.earlier || cell_) return false;
  MoleculeSet set = *jobs_->set;
  set.surface = *jobs_->set->surface.earlier;
  set.warnings.emplace_back(
      "the checkpoint was begun with cations that are too small, and goes on so; start anew");
  const auto jobs = std::make_shared<const CrystalJobs>(jobs_->choices, std::move(set), groups_,
                                                        options_.duplicate_tolerance);
  if (!agree(numbers, jobs->measurements(), 1e-9)) return false;
  jobs_ = jobs;
  return true;
}

ETR_API std::string CrystalSearch::signature() const {
  std::string words = (jobs_->set->models.empty() ? "relaxed, " : "flexible, ") +
                      options_.signature() + ", molecules";
  for (const int kind : jobs_->choices.back()) words += text(" ", kind + 1);
  words += ", groups";
  for (const SpaceGroup& group : groups_) words += " " + group.name();
  if (cell_) words += ", cell";
  for (std::size_t k = 0; cell_ && k < cell_->size(); ++k) words += text(' ', cell_->at(k));
  return words;
}

#endif

}  // namespace etr::detail
