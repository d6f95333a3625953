// The back end that was asked for, out of those that this build has.
#pragma once

#include <variant>

#include <etr/sweep/thread_backend.hpp>
#ifdef ETR_CUDA
#include <etr/packing/cuda_backend.hpp>
#endif
#ifdef ETR_MPI
#include <etr/sweep/mpi_backend.hpp>
#endif

#include "requests/request.hpp"
#include "requests/team.hpp"

namespace etr_pack {

/// Each local back end, alone or as one rank's.
template <std::movable... Local>
#ifdef ETR_MPI
using AloneOrShared = std::variant<Local..., etr::MpiBackend<Local>...>;
#else
using AloneOrShared = std::variant<Local...>;
#endif

#ifdef ETR_CUDA
using AnyBackend = AloneOrShared<etr::ThreadBackend, etr::CudaBackend>;
#else
using AnyBackend = AloneOrShared<etr::ThreadBackend>;
#endif

template <std::movable Local>
AnyBackend shared_among([[maybe_unused]] const Team& team, Local local) {
#ifdef ETR_MPI
  if (team.size() > 1) return etr::MpiBackend(MPI_COMM_WORLD, std::move(local));
#endif
  return local;
}

inline AnyBackend choose_backend(const Request& request, const Team& team) {
#ifdef ETR_CUDA
  if (request.backend == Backend::cuda) return shared_among(team, etr::CudaBackend(team.rank()));
#endif
  require(request.backend != Backend::cuda,
          "this etr-pack was built without CUDA: configure it with -DETR_CUDA=ON");
  return shared_among(team, etr::ThreadBackend{});
}

}  // namespace etr_pack
