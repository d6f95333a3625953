// Shares each round among MPI ranks. Link with etr::mpi.
#pragma once

#include "etr/backend/mpi.hpp"
#include "etr/packing/round.hpp"

namespace etr {

/// Every rank must make the same calls, and each gets the whole result. `Local` carries out a
/// rank's share. An exception on one rank is thrown on all.
template <class Local = ThreadBackend>
  requires detail::Backend<Local, 2> || detail::Backend<Local, 3>
class MpiBackend {
 public:
  explicit MpiBackend(MPI_Comm communicator = MPI_COMM_WORLD, Local local = Local())
      : ranks_(communicator), local_(std::move(local)) {}

  template <int Dim>
  std::vector<detail::Outcome<Dim>> execute(const detail::Round<Dim>& round) {
    const std::size_t size = ranks_.size();
    const std::size_t most = (round.tasks.size() + size - 1) / size;
    // Tasks cycle through the groups, so plain dealing could give a rank the same group every time.
    const auto owner = [size](std::size_t k) {
      return (k + (k < size ? 0 : RandomStream(0).word(k / size) % size)) % size;
    };
    detail::Round<Dim> share = round;
    share.tasks.clear();
    for (std::size_t k = 0; k < round.tasks.size(); ++k) {
      if (std::cmp_equal(owner(k), ranks_.rank())) share.tasks.push_back(round.tasks[k]);
    }
    std::vector<detail::Outcome<Dim>> own;
    ranks_.together([&] { own = local_.execute(share); });
    own.resize(most);
    const std::vector<detail::Outcome<Dim>> all = ranks_.gather(own);
    std::vector<detail::Outcome<Dim>> outcomes(round.tasks.size());
    for (std::size_t k = 0; k < outcomes.size(); ++k) outcomes[k] = all[owner(k) * most + k / size];
    return outcomes;
  }

  [[nodiscard]] bool any(bool flag) const { return ranks_.least(flag ? 0 : 1) == 0; }

 private:
  detail::Ranks ranks_;
  Local local_;
};

}  // namespace etr
