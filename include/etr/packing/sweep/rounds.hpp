// The sweep over groups and runs. It goes in rounds, whose outcomes are taken in a fixed order, so
// the result does not depend on threads, ranks or checkpoints.
#pragma once

#include "etr/packing/thread_backend.hpp"

namespace etr::detail {

/// What a run does, and how outcomes rank. A quest has jobs, and a list of outcomes for each.
template <class T>
concept Quest = requires(const T& quest, typename T::Lists& lists, const typename T::Round& round,
                         const typename T::Round::Outcomes& outcomes) {
  { quest.options() } -> std::same_as<const PackOptions&>;
  { quest.empty_lists() } -> std::same_as<typename T::Lists>;
  // The runs that each job gets after so many rounds, and the round that they make.
  { quest.shares(lists, Index{}) } -> std::same_as<std::vector<Index>>;
  { quest.round(lists, std::vector<Index>{}) } -> std::same_as<typename T::Round>;
  // Takes the outcomes from the lists as they were to new ones. True if the target was reached.
  { quest.merge(round, outcomes, lists, lists) } -> std::same_as<bool>;
  { quest.progress(lists) } -> std::same_as<double>;
  quest.collect(lists, PackStop{}).found;
};

template <Quest Q>
class Rounds {
 public:
  explicit Rounds(Q quest) : quest_(std::move(quest)), lists_(quest_.empty_lists()) {}

  [[nodiscard]] bool done() const { return stop_ != PackStop::running; }

  /// Carries out one round of runs.
  template <Executes<typename Q::Round> B = ThreadBackend>
  void advance(B&& backend = {}) {
    if (done()) return;
    const PackOptions& options = quest_.options();
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
      return seconds_ +
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const auto late = [&] { return options.seconds && elapsed() >= *options.seconds; };
    const auto interrupted = [&] { return options.interrupted && options.interrupted(); };
    typename Q::Round round = quest_.round(lists_, quest_.shares(lists_, rounds_));
    round.cancelled = [&] { return late() || interrupted(); };
    const auto outcomes = backend.execute(round);

    if (backend.any(late())) stop_ = PackStop::time;
    if (backend.any(interrupted())) stop_ = PackStop::interrupted;
    // A round that was cut short counts in the result, but a checkpoint repeats it.
    if (done()) cut_short_ = lists_;
    const bool reached = quest_.merge(round, outcomes, lists_, done() ? cut_short_ : lists_);
    if (!done()) {
      seconds_ = elapsed();
      reached_ = reached;
      ++rounds_;
    }
    if (reached) stop_ = PackStop::target;
    if (!done()) check_stop();
  }

  [[nodiscard]] auto result() const { return result_of(so_far()); }

  /// The result with at most so many of each group, which is quick to finish. Empty if that would
  /// leave none out.
  [[nodiscard]] auto short_result(std::size_t most) const {
    typename Q::Lists lists = so_far();
    bool shorter = false;
    for (auto& list : lists) {
      shorter = shorter || list.entries.size() > most;
      list.entries.resize(std::min(list.entries.size(), most));
    }
    auto brief = shorter ? std::optional(result_of(lists)) : std::nullopt;
    if (brief)
      brief->warnings.push_back(text("this list has only the best ", most, " of each group"));
    return brief;
  }

  /// An estimate of how much of the search is done, from 0 to 1.
  [[nodiscard]] double progress() const {
    const PackOptions& options = quest_.options();
    const double by_time = options.seconds ? seconds_ / *options.seconds : 0;
    const double by_runs = is_endless(options) ? 0 : quest_.progress(lists_);
    return done() ? 1 : std::min(1.0, std::max(by_time, by_runs));
  }

  /// A state can be restored into a sweep of the same bodies, groups and options. The threads and
  /// the length of the time limit may differ.
  void serialize(Archive auto& archive) {
    quest_.serialize_question(archive);
    const std::size_t jobs = lists_.size();
    archive(lists_, rounds_, seconds_, reached_);
    require(lists_.size() == jobs, "it lists the wrong number of groups");
    quest_.serialize_rest(archive, lists_);
    if (!done()) check_stop();
  }

 protected:
  [[nodiscard]] const Q& quest() const { return quest_; }
  [[nodiscard]] const typename Q::Lists& lists() const { return lists_; }

 private:
  [[nodiscard]] const typename Q::Lists& so_far() const {
    return cut_short_.empty() ? lists_ : cut_short_;
  }

  using Collected = decltype(std::declval<const Q&>().collect(
      std::declval<const typename Q::Lists&>(), PackStop{}));

  [[nodiscard]] Collected result_of(const typename Q::Lists& lists) const {
    Collected result = quest_.collect(lists, stop_);
    result.stop = stop_;
    std::string missed;
    for (const GroupReport& report : result.groups)
      missed += report.runs == 0 ? " " + report.group : "";
    if (!missed.empty() && (stop_ == PackStop::time || stop_ == PackStop::interrupted))
      result.warnings.push_back("the search ended before it came to" + missed);
    return result;
  }

  void check_stop() {
    if (std::ranges::max(quest_.shares(lists_, rounds_)) <= 0) stop_ = PackStop::finished;
    if (reached_) stop_ = PackStop::target;
  }

  Q quest_;
  typename Q::Lists lists_;
  typename Q::Lists cut_short_;
  Index rounds_ = 0;
  double seconds_ = 0;
  bool reached_ = false;
  PackStop stop_ = PackStop::running;
};

}  // namespace etr::detail
