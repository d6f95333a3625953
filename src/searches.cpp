// The part of the compiled library with shapes, energies and both kinds of search.
#define ETR_DEFINE_SEARCHES

#include <etr/pack.hpp>
#include <etr/predict.hpp>

namespace etr {

template struct detail::ShapeData<2>;
template Shape<2> balls(const Points<2>&, const std::vector<double>&);
template std::vector<Group<2>> groups<2>(std::string_view);
template bool detail::overlaps(const Shapes<2>&, const Group<2>&, const Placement<2>&, double);
template Packing<2> polish(const Mixture<2>&, const Packing<2>&);
template class detail::DenseSearch<2>;

template struct detail::ShapeData<3>;
template Shape<3> balls(const Points<3>&, const std::vector<double>&);
template std::vector<Group<3>> groups<3>(std::string_view);
template bool detail::overlaps(const Shapes<3>&, const Group<3>&, const Placement<3>&, double);
template Packing<3> polish(const Mixture<3>&, const Packing<3>&);
template class detail::DenseSearch<3>;

}  // namespace etr
