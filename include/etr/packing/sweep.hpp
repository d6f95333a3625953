// The search over groups and runs. It goes in rounds, whose outcomes are taken in a fixed order, so
// the packings do not depend on threads, ranks or checkpoints.
#pragma once

#include "etr/packing/sweep/budget.hpp"
#include "etr/packing/sweep/collect.hpp"
#include "etr/packing/thread_backend.hpp"

namespace etr {

template <int Dim>
  requires PlaneOrSpace<Dim>
class Sweep {
 public:
  Sweep(Mixture<Dim> mixture, const std::vector<Group<Dim>>& groups, PackOptions options = {})
      : mixture_(std::move(mixture)),
        shapes_(detail::shapes_of_bodies(mixture_)),
        options_(completed(std::move(options))),
        budget_(options_, Dim, shapes_.size() > 1),
        jobs_(detail::make_jobs(mixture_, groups, *options_.objective)),
        likeness_{detail::landmarks_of(shapes_), 0, options_.duplicate_tolerance} {
    for (const Kind<Dim>& kind : mixture_)
      likeness_.length = std::max(likeness_.length, detail::thickness_of(kind.shape));
    for (const Group<Dim>& group : groups) lists_.push_back({{}, {group.name()}});
  }

  Sweep(Shape<Dim> shape, const std::vector<Group<Dim>>& groups, PackOptions options = {})
      : Sweep(Mixture<Dim>{{std::move(shape)}}, groups, std::move(options)) {}

  [[nodiscard]] bool done() const { return stop_ != PackStop::running; }

  /// Carries out one round of runs.
  template <detail::Backend<Dim> B = ThreadBackend>
  void advance(B&& backend = {}) {
    if (done()) return;
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
      return seconds_ +
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const auto late = [&] { return options_.seconds && elapsed() >= *options_.seconds; };
    const auto interrupted = [&] { return options_.interrupted && options_.interrupted(); };
    const detail::Round<Dim> round{jobs_,    shapes_,      likeness_,
                                   options_, next_tasks(), [&] { return late() || interrupted(); }};
    const std::vector<detail::Outcome<Dim>> outcomes = backend.execute(round);

    if (backend.any(late())) stop_ = PackStop::time;
    if (backend.any(interrupted())) stop_ = PackStop::interrupted;
    // A round that was cut short counts in the result, but a checkpoint repeats it.
    if (done()) cut_short_ = lists_;
    const bool reached = merge(round, outcomes, done() ? cut_short_ : lists_);
    if (!done()) {
      seconds_ = elapsed();
      reached_ = reached;
      ++rounds_;
    }
    if (reached) stop_ = PackStop::target;
    if (!done()) check_stop();
  }

  [[nodiscard]] PackResult<Dim> result() const {
    PackResult<Dim> result =
        detail::collect<Dim>(mixture_, {jobs_, shapes_, likeness_, options_, {}, {}},
                             cut_short_.empty() ? lists_ : cut_short_);
    result.stop = stop_;
    std::string missed;
    for (const GroupReport& report : result.groups)
      missed += report.runs == 0 ? " " + report.group : "";
    if (!missed.empty() && (stop_ == PackStop::time || stop_ == PackStop::interrupted))
      result.warnings.push_back("the search ended before it came to" + missed);
    return result;
  }

  /// An estimate of how much of the search is done, from 0 to 1.
  [[nodiscard]] double progress() const {
    double made = 0;
    double planned = 0;
    for (const detail::Shortlist<Dim>& list : lists_) {
      const Index runs = list.report.runs;
      made += static_cast<double>(runs);
      planned += static_cast<double>(budget_.pays(list) ? std::max(budget_.most, runs) : runs);
    }
    const double by_time = options_.seconds ? seconds_ / *options_.seconds : 0;
    return done() ? 1 : std::min(1.0, std::max(by_time, budget_.endless ? 0 : made / planned));
  }

  [[nodiscard]] double best_density() const {
    double best = 0;
    for (const detail::Shortlist<Dim>& list : lists_) {
      if (!list.entries.empty()) best = std::max(best, list.entries[0].density);
    }
    return best;
  }

  /// A state can be restored into a sweep of the same shapes, groups and options. The threads and
  /// the length of the time limit may differ.
  void serialize(Archive auto& archive) {
    std::vector<double> corners = measurements();
    std::string settings = signature();
    archive(corners, settings);
    bool same = corners.size() == measurements().size();
    for (std::size_t k = 0; const double own : measurements()) {
      same = same && std::abs(own - corners[k++]) <= 1e-12 * detail::largest_circumradius(shapes_);
    }
    detail::require(same, "it was saved for another shape");
    detail::require(settings == signature(), "it was saved for another search: ", settings);
    archive(lists_, rounds_, seconds_, reached_);
    detail::require(lists_.size() == jobs_.size(), "it lists the wrong number of groups");
    if (detail::format_version(archive) == 1) begun_in_ = 1;
    if (detail::format_version(archive) > 1) archive(begun_in_);
    budget_ = {options_, Dim, shapes_.size() > 1, begun_in_};
    for (const detail::Shortlist<Dim>& list : lists_)
      detail::require(list.fits(shapes_.size()), "it holds the wrong number of bodies");
    if (!done()) check_stop();
  }

 private:
  static PackOptions completed(PackOptions options) {
    detail::validate(options);
    if (!options.objective)
      options.objective = options.paper ? PackingObjective::cell_volume : PackingObjective::contact;
    return options;
  }

  [[nodiscard]] std::vector<detail::Task<Dim>> next_tasks() {
    std::vector<Index> shares(lists_.size());
    for (std::size_t j = 0; j < lists_.size(); ++j) {
      shares[j] = budget_.share(lists_[j], rounds_);
      if (budget_.walks && shares[j] > std::ssize(lists_[j].walkers))
        lists_[j].walkers.resize(shares[j]);
    }
    std::vector<detail::Task<Dim>> tasks;
    for (Index k = 0, most = std::ranges::max(shares); k < most; ++k) {
      for (Index j = 0; j < std::ssize(lists_); ++j) {
        const detail::Shortlist<Dim>& list = lists_[j];
        if (k < shares[j])
          tasks.push_back({j, list.report.runs + k, list.least_density(options_.keep),
                           budget_.walks ? &list.walkers[k] : nullptr});
      }
    }
    return tasks;
  }

  /// Takes in the outcomes up to the first that reaches the target, and says whether one did.
  bool merge(const detail::Round<Dim>& round, const std::vector<detail::Outcome<Dim>>& outcomes,
             std::vector<detail::Shortlist<Dim>>& lists) const {
    std::size_t count = 0;
    bool reached = false;
    while (count < outcomes.size() && !reached)
      reached = detail::reaches(outcomes[count++].density, options_);
    detail::parallel_for(std::ssize(lists), options_.keep > 1 ? round.threads() : 1, [&](Index j) {
      for (std::size_t k = 0; k < count; ++k) {
        if (round.tasks[k].job != j || outcomes[k].density == 0) continue;
        bool independent = true;
        if (const detail::Walker<Dim>* walker = round.tasks[k].walker) {
          independent = lists[j].walkers[walker - lists_[j].walkers.data()].follow(
              outcomes[k].density, outcomes[k].foothold);
        }
        lists[j].add(outcomes[k], options_.keep, jobs_[j].group, likeness_, independent);
      }
    });
    return reached;
  }

  void check_stop() {
    const auto is_spent = [&](const detail::Shortlist<Dim>& list) {
      return budget_.share(list, rounds_) <= 0;
    };
    if (std::ranges::all_of(lists_, is_spent)) stop_ = PackStop::finished;
    if (reached_) stop_ = PackStop::target;
  }

  [[nodiscard]] std::vector<double> measurements() const {
    std::vector<double> numbers;
    for (const Kind<Dim>& kind : mixture_) {
      for (const auto& [points, radius] : kind.shape.parts()) {
        numbers.insert(numbers.end(), points.data(), points.data() + points.size());
        numbers.push_back(radius);
      }
    }
    return numbers;
  }

  [[nodiscard]] std::string signature() const {
    using detail::text;
    std::string words = text("seed ", options_.seed, ", keep ", options_.keep, ", tolerance ",
                             options_.duplicate_tolerance);
    if (options_.runs) words += text(", runs ", *options_.runs);
    if (options_.target) words += text(", target ", *options_.target);
    if (budget_.endless) words += ", timed";
    if (!options_.polish) words += ", no polish";
    if (options_.objective == PackingObjective::cell_volume) words += ", cell volume";
    if (const auto& paper = options_.paper) {
      words += text(", paper ", paper->iterations, " ", paper->boxes, " ",
                    paper->iterations_per_box, " ", paper->passes);
    }
    if (shapes_.size() > 1) {
      words += ", counts";
      for (const Kind<Dim>& kind : mixture_) words += text(" ", kind.count);
    }
    words += ", groups";
    for (const detail::Job<Dim>& job : jobs_) words += " " + job.group.name();
    return words;
  }

  Mixture<Dim> mixture_;
  detail::Shapes<Dim> shapes_;
  PackOptions options_;
  detail::Budget budget_;
  std::vector<detail::Job<Dim>> jobs_;
  detail::Likeness<Dim> likeness_;
  std::vector<detail::Shortlist<Dim>> lists_;
  std::vector<detail::Shortlist<Dim>> cut_short_;
  int begun_in_ = detail::state_version;  // the version of checkpoint, whose stopping rule holds
  Index rounds_ = 0;
  double seconds_ = 0;
  bool reached_ = false;
  PackStop stop_ = PackStop::running;
};

/// The densest packings of a mixture in each of the groups.
template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, const std::vector<Group<Dim>>& groups,
                     const PackOptions& options = {}, B&& backend = {}) {
  Sweep<Dim> sweep(mixture, groups, options);
  while (!sweep.done()) sweep.advance(backend);
  return sweep.result();
}

template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, const Group<Dim>& group,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(mixture, std::vector{group}, options, backend);
}

/// `list` is as for etr::groups, such as "p2" or "P21/c,P-1" or "all".
template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, std::string_view list,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(mixture, groups<Dim>(list), options, backend);
}

/// The densest packings of a shape in each of the groups.
template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, const std::vector<Group<Dim>>& groups,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(Mixture<Dim>{{shape}}, groups, options, backend);
}

template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, const Group<Dim>& group,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(shape, std::vector{group}, options, backend);
}

template <int Dim, detail::Backend<Dim> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, std::string_view list,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(shape, groups<Dim>(list), options, backend);
}

}  // namespace etr
