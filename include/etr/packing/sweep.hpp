// The search for dense packings, over groups and runs.
#pragma once

#include "etr/packing/runs/dense_search.hpp"
#include "etr/sweep/rounds.hpp"

namespace etr {

/// A search that is carried out round by round, and can be saved between rounds.
template <int Dim>
  requires PlaneOrSpace<Dim>
class Sweep : public detail::Rounds<detail::DenseSearch<Dim>> {
 public:
  Sweep(Mixture<Dim> mixture, const std::vector<Group<Dim>>& groups, PackOptions options = {})
      : detail::Rounds<detail::DenseSearch<Dim>>({std::move(mixture), groups, std::move(options)}) {
  }

  Sweep(Shape<Dim> shape, const std::vector<Group<Dim>>& groups, PackOptions options = {})
      : Sweep(Mixture<Dim>{{std::move(shape)}}, groups, std::move(options)) {}

  [[nodiscard]] double best_density() const {
    double best = 0;
    for (const detail::Shortlist<Dim>& list : this->lists()) {
      if (!list.entries.empty()) best = std::max(best, list.entries[0].density);
    }
    return best;
  }
};

/// The densest packings of a mixture in each of the groups.
template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, const std::vector<Group<Dim>>& groups,
                     const PackOptions& options = {}, B&& backend = {}) {
  Sweep<Dim> sweep(mixture, groups, options);
  while (!sweep.done()) sweep.advance(backend);
  return sweep.result();
}

template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, const Group<Dim>& group,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(mixture, std::vector{group}, options, backend);
}

/// `list` is as for etr::groups, such as "p2" or "P21/c,P-1" or "all".
template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Mixture<Dim>& mixture, std::string_view list,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(mixture, groups<Dim>(list), options, backend);
}

/// The densest packings of a shape in each of the groups.
template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, const std::vector<Group<Dim>>& groups,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(Mixture<Dim>{{shape}}, groups, options, backend);
}

template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, const Group<Dim>& group,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(shape, std::vector{group}, options, backend);
}

template <int Dim, detail::Backend<detail::DenseSearch<Dim>> B = ThreadBackend>
PackResult<Dim> pack(const Shape<Dim>& shape, std::string_view list,
                     const PackOptions& options = {}, B&& backend = {}) {
  return pack(shape, groups<Dim>(list), options, backend);
}

}  // namespace etr
