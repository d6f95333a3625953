// The sweep's quest for crystals of low energy. There is a job for each group and each choice of
// conformers.
#pragma once

#include "etr/packing/sweep/batch.hpp"
#include "etr/prediction/settling.hpp"
#include "etr/prediction/starts.hpp"

namespace etr::detail {

inline constexpr std::size_t most_jobs = 4096;

/// Each way to give every body a conformer, as places in the stock. Bodies of one component are
/// alike, so their conformers are in order.
inline std::vector<std::vector<int>> conformer_choices(const std::vector<Component>& components,
                                                       std::size_t most) {
  std::vector<std::vector<int>> choices(1);
  int first = 0;
  for (const auto& [conformers, count, name] : components) {
    require(count >= 1, "a molecule's count is ", count, ", but must be at least 1");
    require(count <= most_bodies - std::ssize(choices[0]), "there are more than the limit of ",
            most_bodies, " independent bodies");
    const int end = first + static_cast<int>(conformers.size());
    for (Index body = 0; body < count; ++body) {
      std::vector<std::vector<int>> longer;
      for (const std::vector<int>& choice : choices) {
        for (int kind = body == 0 ? first : choice.back(); kind < end; ++kind)
          longer.emplace_back(choice).push_back(kind);
        require(longer.size() <= most,
                "the groups times the choices of conformers are over the limit of ", most_jobs,
                ": search fewer at a time");
      }
      choices = std::move(longer);
    }
    first = end;
  }
  return choices;
}

class CrystalQuest {
 public:
  using Lists = std::vector<Minima>;
  using Round = PlainRound<3>;

  CrystalQuest(std::shared_ptr<const Stock> stock, const std::vector<Component>& components,
               std::vector<SpaceGroup> groups, const PredictOptions& options)
      : stock_(std::move(stock)),
        groups_(std::move(groups)),
        options_(sweep_options(options)),
        keeps_each_group_(options.keep.has_value()),
        choices_(
            conformer_choices(components, most_jobs / std::max<std::size_t>(groups_.size(), 1))),
        settling_(options_, std::ssize(choices_[0]), std::ssize(choices_)) {
    std::vector<Work> work;
    for (const std::vector<int>& kinds : choices_) {
      Mixture<3> mixture;
      for (std::size_t body = 0; body < kinds.size(); ++body) {
        if (body == 0 || kinds[body] != kinds[body - 1])
          mixture.push_back({stock_->subjects[kinds[body]].shape, 0});
        ++mixture.back().count;
      }
      for (const Job<3>& job : make_jobs(mixture, groups_, PackingObjective::contact))
        work.push_back({job, {stock_, job.group, kinds, options_.duplicate_tolerance}});
    }
    work_ = std::make_shared<const std::vector<Work>>(std::move(work));
  }

  [[nodiscard]] const PackOptions& options() const { return options_; }
  [[nodiscard]] Lists empty_lists() const { return Lists(work_->size()); }
  [[nodiscard]] double progress(const Lists& lists) const { return settling_.progress(lists); }

  [[nodiscard]] std::vector<Index> shares(const Lists& lists, Index rounds) const {
    return settling_.shares(lists, rounds);
  }

  [[nodiscard]] Round round(const Lists& lists, const std::vector<Index>& shares) const {
    const auto task = [&](Index job, Index k) { return Task<3>{job, lists[job].runs + k, 0}; };
    return {{options_, dealt_in_turn<3>(shares, task)},
            [this, &lists](const Task<3>& own) { return run(own, lists[own.job]); }};
  }

  bool merge(const Round& round, const std::vector<Outcome<3>>& outcomes, const Lists& /*before*/,
             Lists& lists) const {
    parallel_for(std::ssize(lists), round.threads(), [&](Index j) {
      for (std::size_t k = 0; k < outcomes.size(); ++k) {
        if (round.tasks[k].job == j && outcomes[k].density != 0)
          lists[j].add(outcomes[k], options_.keep, (*work_)[j].relaxer);
      }
    });
    return false;
  }

  [[nodiscard]] Prediction collect(const Lists& lists, PackStop stop) const {
    Prediction prediction =
        finalised(*stock_, contenders(lists),
                  keeps_each_group_ ? options_.keep * std::ssize(groups_) : usual_crystals,
                  Batch<3>{options_}.threads());
    for (const SpaceGroup& group : groups_) prediction.groups.push_back({group.name()});
    std::string restless;
    const std::vector<bool> settled = settling_.settled(lists);
    for (std::size_t g = 0; GroupReport & report : prediction.groups) {
      bool rests = true;
      for (std::size_t j = g++; j < lists.size(); j += groups_.size()) {
        report.runs += lists[j].runs;
        report.dropped += lists[j].dropped;
        rests = rests && settled[j];
      }
      if (!rests) restless += " " + report.group;
      if (report.runs > 0 && report.dropped == report.runs)
        prediction.warnings.push_back("in " + report.group + ", every relaxation was dropped");
    }
    if (!restless.empty() && stop != PackStop::running && !options_.runs) {
      prediction.warnings.push_back("the low-energy list had not settled in" + restless +
                                    ", so a longer search may find more");
    }
    return prediction;
  }

  void serialize_question(Archive auto& archive) {
    std::vector<double> numbers = measurements();
    std::string settings = signature();
    archive(numbers, settings);
    require(settings == signature(), "it was saved for another search: ", settings);
    require(agree(numbers, measurements(), 1e-9), "it was saved for other molecules or energies");
  }

  void serialize_rest(Archive auto& /*archive*/, const Lists& lists) const {
    for (const Minima& list : lists) {
      for (const Outcome<3>& entry : list.entries)
        require(entry.placement.sites.size() == choices_[0].size(),
                "it holds the wrong number of bodies");
    }
  }

 private:
  static constexpr double flatness = 0.03;  // the listed crystals are relaxed further at the end

  struct Work {
    Job<3> job;
    Relaxer relaxer;
  };

  [[nodiscard]] Outcome<3> run(const Task<3>& task, const Minima& known) const {
    const auto& [job, relaxer] = (*work_)[task.job];
    Dice dice(RandomStream(options_.seed)
                  .split(job.group.number())
                  .split(task.job / std::ssize(groups_))
                  .split(task.run));
    const auto [placement, parent] = draw_start(job, known, dice);
    Outcome<3> outcome = relaxer.relaxed(
        placement, {.flatness = flatness, .ceiling = known.ceiling(options_.keep)}, known.entries);
    // A hop that falls back confirms nothing.
    if (std::vector<DistanceRow> own; parent != nullptr && !outcome.placement.sites.empty() &&
                                      are_twins(relaxer, outcome, own, relaxer, *parent))
      outcome.placement = {};
    return outcome;
  }

  /// The lowest of each group, whatever their conformers.
  [[nodiscard]] std::vector<Contender> contenders(const Lists& lists) const {
    std::vector<Contender> all;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      std::vector<std::pair<std::size_t, const Outcome<3>*>> own;
      std::vector<double> energies;
      for (std::size_t j = g; j < lists.size(); j += groups_.size()) {
        for (const Outcome<3>& entry : lists[j].entries) {
          own.emplace_back(j, &entry);
          energies.push_back(entry.energy);
        }
      }
      std::vector<int> places = sorted_places(energies);
      places.resize(std::min(std::ssize(places), options_.keep));
      for (const int k : places) all.push_back({&(*work_)[own[k].first].relaxer, *own[k].second});
    }
    return all;
  }

  [[nodiscard]] std::vector<double> measurements() const {
    std::vector<double> numbers = stock_->surface.measurements;
    for (const Molecule& molecule : stock_->molecules) {
      numbers.push_back(molecule.energy.value_or(0));
      for (const auto& [number, at] : molecule.atoms)
        numbers.insert(numbers.end(), {1.0 * number, at[0], at[1], at[2]});
    }
    return numbers;
  }

  [[nodiscard]] std::string signature() const {
    std::string words = "relaxed, " + signature_of(options_) + ", molecules";
    for (const int kind : choices_.back()) words += text(" ", kind + 1);
    words += ", groups";
    for (const SpaceGroup& group : groups_) words += " " + group.name();
    return words;
  }

  std::shared_ptr<const Stock> stock_;
  std::vector<SpaceGroup> groups_;
  PackOptions options_;
  bool keeps_each_group_;
  std::vector<std::vector<int>> choices_;
  Settling settling_;
  std::shared_ptr<const std::vector<Work>> work_;  // for each choice in turn, each group's
};

}  // namespace etr::detail
