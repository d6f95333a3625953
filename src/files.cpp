// The readers' and writers' part of the compiled library.
#define ETR_DEFINE_FILES

#include <etr/io.hpp>
#include <etr/io/cif/scatterers.hpp>

#ifdef ETR_JSON
#include <etr/io/given_packings.hpp>
#endif

namespace etr {

template void write_table(std::ostream&, const Report<2>&);
template void write_csv(std::ostream&, const Report<2>&);
template void write_html(std::ostream&, const Report<2>&);
template void write_certificate(std::ostream&, const Report<2>&);
template void write_dump(std::ostream&, const Report<2>&);
template Report<2> merge(const std::vector<Report<2>>&, const MergeOptions&);
template void write_cif(std::ostream&, const Report<2>&);
template void write_xyz(std::ostream&, const Report<2>&);
template void write_res(std::ostream&, const Report<2>&);
template void write_poscar(std::ostream&, const Report<2>&, std::size_t);
template void write_airss(std::ostream&, const Report<2>&, std::size_t);

template void write_table(std::ostream&, const Report<3>&);
template void write_csv(std::ostream&, const Report<3>&);
template void write_html(std::ostream&, const Report<3>&);
template void write_certificate(std::ostream&, const Report<3>&);
template void write_dump(std::ostream&, const Report<3>&);
template Report<3> merge(const std::vector<Report<3>>&, const MergeOptions&);
template void write_cif(std::ostream&, const Report<3>&);
template void write_xyz(std::ostream&, const Report<3>&);
template void write_res(std::ostream&, const Report<3>&);
template void write_poscar(std::ostream&, const Report<3>&, std::size_t);
template void write_airss(std::ostream&, const Report<3>&, std::size_t);

#ifdef ETR_JSON
template void write_json(std::ostream&, const Report<2>&);
template void write_json(std::ostream&, const Report<3>&);
template std::vector<Packing<2>> parse_packings(const std::string&, std::string_view,
                                                const std::vector<Shape<2>>&);
template std::vector<Packing<3>> parse_packings(const std::string&, std::string_view,
                                                const std::vector<Shape<3>>&);
#endif

}  // namespace etr
