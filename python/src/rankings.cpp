// Makes a result of the energies and geometries that another method has given to crystals.
#include <nanobind/stl/array.h>
#include <nanobind/stl/tuple.h>

#include <etr/crystal/given_crystal.hpp>
#include <etr/io/merge.hpp>
#include <etr/prediction/catalogue.hpp>

#include "conversions.hpp"

namespace etr_python {
namespace {

using etr::detail::require;
using Triples = std::array<Triple, 3>;

const etr::Report<3>& in_space(const Report& report) {
  const auto* const own = std::get_if<etr::Report<3>>(&report.any);
  if (own == nullptr || !own->has_atoms())
    etr::detail::refuse("only crystals of molecules in space make a result");
  return *own;
}

etr::Matrix<3> with_columns(const Triples& rows) {
  return to_eigen(etr::detail::Linear<3>{{{{rows[0]}, {rows[1]}, {rows[2]}}}});
}

/// From a lattice as rows, operations as columns and shifts, and sites.
etr::GivenCrystal crystal_of(const Triples& lattice,
                             const std::vector<std::pair<Triples, Triple>>& operations,
                             const std::vector<std::pair<int, Triple>>& sites) {
  etr::CrystalStructure structure{with_columns(lattice), {}, {}};
  for (const auto& [turn, shift] : operations)
    structure.operations.push_back({with_columns(turn), to_eigen(etr::detail::Point<3>{shift})});
  for (const auto& [number, place] : sites) {
    structure.sites.push_back(
        {etr::detail::text(etr::detail::element(number).symbol, structure.sites.size() + 1), number,
         to_eigen(etr::detail::Point<3>{place})});
  }
  return etr::as_packing(structure);
}

/// The old crystal at a new geometry. Throws if a skeleton has changed.
etr::Report<3> moved_to(const etr::Report<3>& old, const etr::GivenCrystal& crystal) {
  using namespace etr::detail;
  const std::vector<etr::Molecule> before = etr::molecules_of(old);
  const etr::Found<3>& found = old.result.found[0];
  etr::Comparison(crystal.molecules, crystal.packing).check(before);
  Placement<3> placement = placement_of(crystal.packing);
  std::vector<etr::Subject<3>> subjects;
  double volume = 0;
  for (auto& [position, rotation] : placement.sites) {
    etr::Molecule molecule = crystal.molecules[subjects.size()];
    const auto like = std::ranges::find(before, molecule.formula(),
                                        [](const etr::Molecule& own) { return own.formula(); });
    if (like != before.end()) molecule.charge = like->charge;
    etr::Subject<3>& subject = subjects.emplace_back(etr::in_space(molecule, balls_for(molecule)));
    if (like != before.end())
      subject.name = old.subject_of(static_cast<int>(like - before.begin())).name;
    position += inverse(placement.lattice) * (rotation * to_point(subject.shape.origin()));
    volume += subject.shape.volume();
  }
  etr::Report<3> report = emptied(old);
  std::tie(report.subject, report.origin) = std::pair(subjects[0], subjects[0].shape.origin());
  report.others.assign(subjects.begin() + 1, subjects.end());
  const double density = volume / volume_per_unit(crystal.packing);
  require(density < 3, "it has collapsed");
  report.result.found = {
      {packing_of(crystal.packing.group, counting(subjects.size()), placement, density),
       found.times_found}};
  report.result.found[0].name = found.name;
  return report;
}

/// One crystal's result. Energies are in kJ/mol for each atom, and `crystal` is null if it has not
/// moved.
Report reranked(const Report& source, etr::Index former_rank, double energy,
                std::optional<double> calculator_energy, bool converged,
                const etr::GivenCrystal* crystal) {
  using namespace etr::detail;
  const etr::Report<3>& old = in_space(source);
  const etr::Found<3>& before = old.result.found.at(0);
  etr::Report<3> report = crystal != nullptr ? moved_to(old, *crystal) : old;
  etr::Found<3>& found = report.result.found[0];
  const etr::Molecule contents = contents_of(old, before.packing);
  const auto atoms = static_cast<double>(contents_of(report, found.packing).atoms.size());
  found.reranked = {former_rank, before.energy,
                    grams_per_cubic_centimetre(contents, before.packing), converged};
  if (before.energy)
    found.reranked->former_energy =
        *before.energy * atoms / static_cast<double>(contents.atoms.size());
  found.energy = energy * atoms;
  if (calculator_energy) found.reranked->calculator_energy = *calculator_energy * atoms;
  found.strain = found.fall_in_p1 = std::nullopt;
  found.fit.reset();
  found.mirrored.reset();
  found.contacts.clear();
  return {std::move(report)};
}

/// Of single crystals, lowest first. Those of one source are known to be distinct. Returns also the
/// places of those that stay.
std::pair<Report, std::vector<std::size_t>> joined(const std::vector<const Report*>& singles,
                                                   const std::vector<int>& sources,
                                                   const std::string& method,
                                                   const std::vector<std::string>& warnings) {
  using namespace etr::detail;
  etr::Report<3> all = emptied(in_space(*singles.at(0)));
  for (const Report* own : singles)
    append_with_shapes(all, in_space(*own), in_space(*own).result.found.at(0));
  all.settings["ranked-by"] = method;
  all.result.warnings = warnings;
  const std::vector<etr::Molecule> molecules = etr::molecules_of(all);
  std::vector<int> originals = counting(singles.size());
  try {
    originals = Catalogue(molecules, all.result.found, 1)
                    .originals(sources, etr::MergeOptions{}.duplicate_tolerance);
  } catch (const std::invalid_argument&) {
    all.result.warnings.emplace_back(
        "the crystals are of several substances, so none is dropped as a duplicate");
  }
  const std::vector<std::size_t> kept = absorb_duplicates(all.result.found, originals);
  return {{etr::selection(all, kept)}, kept};
}

/// Finds which crystal of a list another came from.
class Origins {
 public:
  explicit Origins(const Report& report)
      : molecules_(etr::molecules_of(in_space(report))),
        crystals_(in_space(report).result.found),
        catalogue_(molecules_, crystals_, 1) {}

  [[nodiscard]] std::pair<int, double> nearest(const etr::GivenCrystal& own) const {
    return catalogue_.nearest(own.molecules, own.packing);
  }

  [[nodiscard]] double rmsd(const etr::GivenCrystal& own, std::size_t place) const {
    return etr::Comparison(own.molecules, own.packing)
        .rmsd(molecules_, crystals_.at(place).packing);
  }

 private:
  std::vector<etr::Molecule> molecules_;
  std::vector<etr::Found<3>> crystals_;
  etr::detail::Catalogue catalogue_;
};

}  // namespace

void bind_rankings(nb::module_& module) {
  nb::class_<etr::GivenCrystal>(module, "Geometry").def_static("of", crystal_of);
  nb::class_<Origins>(module, "Origins")
      .def(nb::init<const Report&>())
      .def("nearest", &Origins::nearest)
      .def("rmsd", &Origins::rmsd);
  module.def("reranked", reranked, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg().none());
  module.def("joined", joined);
  module.attr("matching_rmsd") = etr::matching_rmsd;
}

}  // namespace etr_python
