// Shares each round among MPI ranks. Link with etr::mpi.
#pragma once

#include <numeric>
#include <utility>

#include "etr/backend/mpi.hpp"
#include "etr/core/random.hpp"
#include "etr/sweep/thread_backend.hpp"

namespace etr {

/// Every rank must make the same calls, and each gets the whole result. `Local` carries out a
/// rank's share. An exception on one rank is thrown on all.
template <std::movable Local = ThreadBackend>
class MpiBackend {
 public:
  explicit MpiBackend(MPI_Comm communicator = MPI_COMM_WORLD, Local local = Local())
      : ranks_(communicator), local_(std::move(local)) {}

  /// Ranks differ in speed. So they pause together, after most of the time that the runs left
  /// should take, and those that no rank has begun are dealt out again.
  template <detail::SweptSearch Search>
    requires detail::Backend<Local, Search>
  typename detail::Round<Search>::Outcomes execute(const detail::Round<Search>& round) {
    typename detail::Round<Search>::Outcomes outcomes(round.tasks.size());
    std::vector<int> open(outcomes.size());
    std::iota(open.begin(), open.end(), 0);
    // A pause idles each thread for part of a run, which a short round cannot make up.
    const Index few = Index{16} * ranks_.size() * ranks_.most(round.threads());
    for (Clock::duration slice = std::chrono::milliseconds(10); std::ssize(open) > few;) {
      const Clock::time_point start = Clock::now();
      deal(round, open, start + slice, outcomes);
      if (any(round.cancelled())) return outcomes;
      const Index before = std::ssize(open);
      const auto reached = [&](int k) { return round.reaches_target(outcomes[k]); };
      open.erase(std::ranges::find_if(open, reached), open.end());
      std::erase_if(open, [&](int k) { return outcomes[k].has_value(); });
      if (std::ssize(open) == before) break;
      slice = (Clock::now() - start) / (before - std::ssize(open)) * (3 * std::ssize(open) / 4);
    }
    if (!open.empty()) deal(round, open, round.pause, outcomes);
    return outcomes;
  }

  [[nodiscard]] bool any(bool flag) const { return ranks_.most(flag ? 1 : 0) == 1; }

 private:
  using Clock = std::chrono::steady_clock;

  /// Shares the open tasks equally, and gives every rank the outcomes.
  template <detail::SweptSearch Search>
  void deal(const detail::Round<Search>& round, const std::vector<int>& open,
            Clock::time_point pause, typename detail::Round<Search>::Outcomes& outcomes) {
    const std::size_t size = ranks_.size();
    // Tasks cycle through the groups, so plain dealing could give a rank the same group every time.
    const auto owner = [size](std::size_t k) {
      return (k + (k < size ? 0 : RandomStream(0).word(k / size) % size)) % size;
    };
    detail::Round<Search> share = round;
    share.pause = pause;
    share.tasks.clear();
    for (std::size_t k = 0; k < open.size(); ++k) {
      if (std::cmp_equal(owner(k), ranks_.rank())) share.tasks.push_back(round.tasks[open[k]]);
    }
    typename detail::Round<Search>::Outcomes own;
    ranks_.together([&] { own = local_.execute(share); });
    while (!own.empty() && !own.back()) own.pop_back();
    detail::NumberArchive sent;
    Index count = std::ssize(own);
    sent(count);
    for (auto& outcome : own) sent(outcome);
    const std::size_t length = ranks_.most(static_cast<int>(sent.written().size()));
    sent.written().resize(length);
    const std::vector<double> all = ranks_.gather(sent.written());
    for (std::size_t rank = 0; rank < size; ++rank) {
      detail::NumberArchive received(std::span<const double>(all).subspan(rank * length));
      received(count);
      for (std::size_t k = 0; count > 0; ++k) {
        if (owner(k) != rank) continue;
        received(outcomes[open[k]]);
        --count;
      }
    }
  }

  Ranks ranks_;
  Local local_;
};

}  // namespace etr
