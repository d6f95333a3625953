// The optimiser's part of the compiled library.
#define ETR_DEFINE_OPTIMIZER

#include <etr/optimize.hpp>
#include <etr/packing/runs/basin_search.hpp>

namespace etr {

template class Optimizer<>;
template Result detail::ask_and_tell(const BatchFunction&, const BatchFunction&,
                                     std::optional<Index>, const Domain&, const Options&,
                                     const Method<>&, Goal);

template <>
bool detail::compile_etr_and_the_program_for_one_instruction_set<detail::lane_count,
                                                                 EIGEN_MAX_ALIGN_BYTES>() {
  return true;
}

}  // namespace etr
