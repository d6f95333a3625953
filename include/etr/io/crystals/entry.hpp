// One packing of a report, as the writers of crystal structures see it.
#pragma once

#include "etr/crystal/structure.hpp"
#include "etr/io/report.hpp"

namespace etr::detail {

inline Packing<3> crystal_of(const Packing<3>& packing, const Molecule& /*contents*/) {
  return packing;
}

/// A monolayer becomes a slab, with 20 angstrom of vacuum, in the space group with the same
/// operations.
inline Packing<3> crystal_of(const Packing<2>& layer, const Molecule& contents) {
  const auto symbols =
      words_of("P1 P112 Pm11 Pb11 Cm11 Pmm2 Pma2 Pba2 Cmm2 P4 P4mm P4bm P3 P3m1 P31m P6 P6mm");
  const Cloud<3> atoms = positions_of(contents);
  const auto raised = [](const Linear<2>& flat, double height) {
    return Linear<3>{flat[0][0], flat[0][1], 0, flat[1][0], flat[1][1], 0, 0, 0, height};
  };
  const Placement<2> flat = placement_of(layer);
  Placement<3> slab{
      raised(flat.lattice, 20 + support(atoms, {0, 0, 1}) + support(atoms, {0, 0, -1})), {}};
  std::vector<int> kinds;
  for (const auto& [position, rotation] : flat.sites) {
    kinds.push_back(layer.shape_of(static_cast<int>(kinds.size())));
    slab.sites.push_back({joined(position, Point<1>{0.5}), raised(rotation, 1)});
  }
  return packing_of(SpaceGroup(symbols[layer.group.number() - 1]), kinds, slab, layer.density);
}

/// Crystallographers tell deuterium from hydrogen, and no other isotope.
inline std::string_view scatterer_of(const AtomSite& site) {
  return site.number == hydrogen && site.mass_number == 2 ? "D" : element(site.number).symbol;
}

/// One word, which no other packing of the report has. A given crystal keeps its name.
template <int Dim>
std::string title_of(const Report<Dim>& report, std::size_t rank) {
  const auto own_name = [](const Found<Dim>& found) {
    return plain_word(found.name.substr(0, found.name.find(' ')));
  };
  const std::string name = own_name(report.result.found.at(rank));
  if (name.empty())
    return text(plain_word(without(report.name(), report.others.empty() ? "" : " ")), '_',
                rank + 1);
  const auto alike =
      std::ranges::count(report.result.found, lower_case(name),
                         [&](const Found<Dim>& found) { return lower_case(own_name(found)); });
  return alike > 1 ? text(name, "._", rank + 1) : name;
}

struct CrystalEntry {
  std::string title;  // one word
  Molecule contents;  // of the asymmetric unit
  Packing<3> packing;
  std::vector<const Molecule*> bodies;
  std::optional<double> energy;
  std::optional<FullSymmetry> symmetry;
  const PatternFit* fit;  // or null
  std::optional<Reranked> reranked;

  template <int Dim>
  CrystalEntry(const Report<Dim>& report, std::size_t rank)
      : title(title_of(report, rank)),
        contents(contents_of(report, report.result.found.at(rank).packing)),
        packing(crystal_of(report.result.found[rank].packing, contents)),
        energy(report.result.found[rank].energy),
        symmetry(report.result.found[rank].symmetry),
        fit(report.result.found[rank].fit ? &*report.result.found[rank].fit : nullptr),
        reranked(report.result.found[rank].reranked) {
    // It was that of the crystal before the fit.
    if (fit != nullptr) energy.reset();
    for (const PlacedBody<3>& body : packing.bodies())
      bodies.push_back(&molecule_of(report, body.shape));
  }

  /// Each copy's atoms, for each body in turn. A molecule stays whole, with its centre in the cell.
  [[nodiscard]] std::vector<Molecule> molecules(bool fractional) const {
    const Linear<3> basis = fractional ? inverse(to_linear(packing.lattice)) : identity<3>();
    std::vector<Molecule> result;
    for (const auto& [rotation, centre, body] : placement_of(packing).poses(packing.group)) {
      result.push_back(with_positions(
          *bodies[body],
          transformed(positions_of(*bodies[body]), basis * rotation, basis * centre)));
    }
    return result;
  }

  [[nodiscard]] CrystalStructure structure() const {
    std::vector<Molecule> own;
    own.reserve(bodies.size());
    for (const Molecule* body : bodies) own.push_back(*body);
    CrystalStructure result = structure_of(
        own, packing_of(packing.group, counting(own.size()), placement_of(packing), 0));
    for (std::size_t body = 0; fit != nullptr && body < fit->occupancies.size(); ++body) {
      const MoleculeData& data = result.molecules[body];
      for (int k = 0; k < data.atoms; ++k)
        result.sites[data.first_site + k].occupancy = fit->occupancies[body];
    }
    return result;
  }

  /// Lines about a relaxed crystal, each after the mark of a comment.
  [[nodiscard]] std::string remarks(std::string_view mark) const {
    std::string lines;
    if (energy)
      lines += text('\n', mark, reranked ? " energy " : " lattice energy ", decimal(*energy, 4),
                    " kJ/mol of asymmetric units");
    if (reranked) lines += text('\n', mark, " ranked again, from rank ", reranked->former_rank);
    if (fit != nullptr)
      lines += text('\n', mark, " misfit to the powder pattern ", decimal(fit->misfit, 4));
    if (fit != nullptr && fit->full && !fit->full->doubts.empty())
      lines += text('\n', mark, " this structure is not to be trusted");
    if (symmetry) {
      lines += text('\n', mark, " full symmetry ", SpaceGroup(symmetry->number).name(),
                    ", Z' = ", significant(symmetry->z_prime, 3));
      if (symmetry->cell)
        lines += text('\n', mark, " standard cell ", coordinates(Point<6>{*symmetry->cell}, 3));
    }
    return lines;
  }
};

}  // namespace etr::detail
