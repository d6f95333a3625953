// The processes that share a search: MPI's ranks, or this one alone.
#pragma once

#include <cstdlib>
#include <functional>
#include <optional>
#include <string>

#ifdef ETR_MPI
#include <etr/backend/mpi.hpp>
#endif

namespace etr_pack {

/// How many copies of this process a launcher says that it started. A batch script is one, whatever
/// its allocation.
inline long tasks_launched() {
  const auto value_of = [](const char* name) {
    const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no threads yet
    return value != nullptr ? std::strtol(value, nullptr, 10) : -1;
  };
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (value_of(name) > 0) return value_of(name);
  }
  // SLURM numbers the steps of a batch script and of an interactive shell down from 2^32.
  const long step = value_of("SLURM_STEP_ID");
  const bool launched = value_of("SLURM_PROCID") > 0 || (step >= 0 && step < 4'000'000'000);
  return launched ? value_of("SLURM_NTASKS") : 1;
}

#ifdef ETR_MPI
class Team {
 public:
  static constexpr const char* why_alone =
      "MPI does not join them: use srun --mpi=pmix, or the mpirun of the MPI that built etr-pack";

  /// MPI is slow to start, so it is left alone unless a launcher started this process.
  Team() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"}) {
      // NOLINTNEXTLINE(concurrency-mt-unsafe): there are no threads yet
      if (ranks_ || std::getenv(name) == nullptr) continue;
      int provided = 0;
      if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        throw std::runtime_error("MPI could not be started");
      ranks_.emplace(MPI_COMM_WORLD);
    }
  }

  Team(const Team&) = delete;
  Team(Team&&) = delete;
  Team& operator=(const Team&) = delete;
  Team& operator=(Team&&) = delete;

  ~Team() {
    if (ranks_) MPI_Finalize();
  }

  [[nodiscard]] int rank() const { return ranks_ ? ranks_->rank() : 0; }
  [[nodiscard]] int size() const { return ranks_ ? ranks_->size() : 1; }
  void together(const std::function<void()>& work) const {
    ranks_ ? ranks_->together(work) : work();
  }

  [[nodiscard]] std::string from_leader(const std::string& words) const {
    return ranks_ ? ranks_->broadcast(words, 0) : words;
  }

 private:
  std::optional<etr::Ranks> ranks_;
};
#else
struct Team {
  static constexpr const char* why_alone =
      "this etr-pack was built without MPI: configure it with -DETR_MPI=ON";

  static int rank() { return 0; }
  static int size() { return 1; }
  static void together(const std::function<void()>& work) { work(); }
  static std::string from_leader(const std::string& words) { return words; }
};
#endif

}  // namespace etr_pack
