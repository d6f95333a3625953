// The little of MPI that a sweep needs.
#pragma once

#include <string>
#include <type_traits>
#include <vector>

#include <mpi.h>

#include "etr/core/checks.hpp"

namespace etr {
namespace detail {

inline void check_mpi(int status, const char* call) {
  if (status != MPI_SUCCESS)
    throw std::runtime_error(text(call, " failed with MPI error ", status));
}

}  // namespace detail

/// The processes of a communicator. All must make the same calls.
class Ranks {
 public:
  /// MPI must have been initialised.
  explicit Ranks(MPI_Comm communicator) : communicator_(communicator) {
    detail::check_mpi(MPI_Comm_rank(communicator, &rank_), "MPI_Comm_rank");
    detail::check_mpi(MPI_Comm_size(communicator, &size_), "MPI_Comm_size");
  }

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] int least(int value) const {
    detail::check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, communicator_),
                      "MPI_Allreduce");
    return value;
  }

  [[nodiscard]] int most(int value) const { return -least(-value); }

  /// Every rank's items, one rank after another. Each must give the same number.
  template <class Item>
    requires std::is_trivially_copyable_v<Item>
  [[nodiscard]] std::vector<Item> gather(const std::vector<Item>& own) const {
    std::vector<Item> all(own.size() * size_);
    const int bytes = static_cast<int>(own.size() * sizeof(Item));
    detail::check_mpi(
        MPI_Allgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, communicator_),
        "MPI_Allgather");
    return all;
  }

  /// The text that rank `from` gave.
  [[nodiscard]] std::string broadcast(std::string words, int from) const {
    int length = static_cast<int>(words.size());
    detail::check_mpi(MPI_Bcast(&length, 1, MPI_INT, from, communicator_), "MPI_Bcast");
    words.resize(length);
    detail::check_mpi(MPI_Bcast(words.data(), length, MPI_CHAR, from, communicator_), "MPI_Bcast");
    return words;
  }

  /// Does the work on every rank. If it throws on any, it throws on all, with the same message.
  template <std::invocable Work>
  void together(const Work& work) const {
    std::string failure;
    try {
      work();
    } catch (const std::invalid_argument& error) {
      failure = detail::text('?', error.what());
    } catch (const std::exception& error) {
      failure = detail::text('!', error.what());
    }
    const int first = least(failure.empty() ? size_ : rank_);
    if (first == size_) return;
    failure = broadcast(failure, first);
    const std::string message =
        (first > 0 ? detail::text("rank ", first, ": ") : "") + failure.substr(1);
    if (failure[0] == '?') throw std::invalid_argument(message);
    throw std::runtime_error(message);
  }

 private:
  MPI_Comm communicator_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace etr
