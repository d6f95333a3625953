// The sweep's quest for dense packings.
#pragma once

#include "etr/packing/sweep/budget.hpp"
#include "etr/packing/sweep/collect.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class DenseQuest {
 public:
  using Lists = std::vector<Shortlist<Dim>>;
  using Round = detail::Round<Dim>;

  DenseQuest(Mixture<Dim> mixture, std::vector<Group<Dim>> groups, PackOptions options)
      : mixture_(std::move(mixture)),
        groups_(std::move(groups)),
        shapes_(shapes_of_bodies(mixture_)),
        options_(completed(std::move(options))),
        budget_(options_, Dim, shapes_.size() > 1),
        jobs_(make_jobs(mixture_, groups_, *options_.objective)),
        likeness_(likeness_of(shapes_, options_.duplicate_tolerance)) {}

  [[nodiscard]] const PackOptions& options() const { return options_; }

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

  [[nodiscard]] Round round(Lists& lists, const std::vector<Index>& shares) const {
    for (std::size_t j = 0; j < lists.size() && budget_.walks; ++j)
      lists[j].walkers.resize(std::max(shares[j], std::ssize(lists[j].walkers)));
    const auto task = [&](Index job, Index k) {
      const Shortlist<Dim>& list = lists[job];
      return Task<Dim>{job, list.report.runs + k, list.least_density(options_.keep),
                       budget_.walks ? &list.walkers[k] : nullptr};
    };
    return {{options_, dealt_in_turn<Dim>(shares, task)}, jobs_, shapes_, likeness_};
  }

  /// Takes in the outcomes up to the first that reaches the target.
  bool merge(const Round& round, const std::vector<Outcome<Dim>>& outcomes, const Lists& before,
             Lists& lists) const {
    std::size_t count = 0;
    bool reached = false;
    while (count < outcomes.size() && !reached)
      reached = reaches(outcomes[count++].density, options_);
    parallel_for(std::ssize(lists), options_.keep > 1 ? round.threads() : 1, [&](Index j) {
      for (std::size_t k = 0; k < count; ++k) {
        if (round.tasks[k].job != j || outcomes[k].density == 0) continue;
        bool independent = true;
        if (const Walker<Dim>* walker = round.tasks[k].walker) {
          independent = lists[j].walkers[walker - before[j].walkers.data()].follow(
              outcomes[k].density, outcomes[k].foothold);
        }
        lists[j].add(outcomes[k], options_.keep, jobs_[j].group, likeness_, independent);
      }
    });
    return reached;
  }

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

  [[nodiscard]] PackResult<Dim> collect(const Lists& lists, PackStop /*stop*/) const {
    PackResult<Dim> result =
        detail::collect<Dim>(mixture_, {{options_}, jobs_, shapes_, likeness_}, lists);
    result.without_margins = lost_margins_;
    if (lost_margins_) {
      result.warnings.emplace_back(
          "the checkpoint keeps its own rule, that a polar hydrogen is small towards every atom");
    }
    return result;
  }

  /// A search that was begun with no margins goes on with none.
  void serialize_question(Archive auto& archive) {
    std::vector<double> corners = measurements();
    std::string settings = signature();
    archive(corners, settings);
    if (has_margins(mixture_) && settings.find(margins_word) == std::string::npos) {
      *this = DenseQuest(without_margins(mixture_), groups_, options_);
      lost_margins_ = true;
    }
    require(agree(corners, measurements(), 1e-12 * largest_circumradius(shapes_)),
            "it was saved for another shape");
    require(settings == signature(), "it was saved for another search: ", settings);
  }

  void serialize_rest(Archive auto& archive, const Lists& lists) {
    if (format_version(archive) == 1) begun_in_ = 1;
    if (format_version(archive) > 1) archive(begun_in_);
    budget_ = {options_, Dim, shapes_.size() > 1, begun_in_};
    for (const Shortlist<Dim>& list : lists)
      require(list.fits(shapes_.size()), "it holds the wrong number of bodies");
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
    if (shapes_.size() > 1) {
      words += ", counts";
      for (const Kind<Dim>& kind : mixture_) words += text(" ", kind.count);
    }
    words += ", groups";
    for (const Group<Dim>& group : groups_) words += " " + group.name();
    return words;
  }

  Mixture<Dim> mixture_;
  std::vector<Group<Dim>> groups_;
  Shapes<Dim> shapes_;
  PackOptions options_;
  Budget budget_;
  std::vector<Job<Dim>> jobs_;
  Likeness<Dim> likeness_;
  int begun_in_ = state_version;  // the version of checkpoint, whose stopping rule holds
  bool lost_margins_ = false;
};

}  // namespace etr::detail
