// The part of the compiled library that gains by wide instructions. A wheel has it once for each
// instruction set, so it must need no other part.
#define ETR_DEFINE_KERNELS

#include <etr/crystal/distance_distribution.hpp>
#include <etr/diffraction/misfit/fast_misfit.hpp>
#include <etr/energy/sums/fast_sum.hpp>
#include <etr/packing/polish/polished.hpp>
#include <etr/packing/runs/kernel_sampler.hpp>
#include <etr/search/momentum_step.hpp>

namespace etr::detail {

template void evaluate_batch(const Scene<2>&, ContactKind, const BatchView&, std::optional<Index>,
                             int);
template double least_dilation(const Scene<2>&, ContactKind, const Candidate<double, 2>&, double,
                               double);
template Placement<2> polished(const Problem<2>&, Placement<2>, PolishSettings, bool);
template std::vector<DistanceRow> distance_distribution(const std::vector<Cloud<2>>&,
                                                        const Group<2>&, const Placement<2>&,
                                                        double);

template void evaluate_batch(const Scene<3>&, ContactKind, const BatchView&, std::optional<Index>,
                             int);
template double least_dilation(const Scene<3>&, ContactKind, const Candidate<double, 3>&, double,
                               double);
template Placement<3> polished(const Problem<3>&, Placement<3>, PolishSettings, bool);
template std::vector<DistanceRow> distance_distribution(const std::vector<Cloud<3>>&,
                                                        const Group<3>&, const Placement<3>&,
                                                        double);

}  // namespace etr::detail
