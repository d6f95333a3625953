// The built-in energy model: exp-6 on the atoms, and point charges on and off them.
#pragma once

#include <map>

#include "etr/energy/charges.hpp"
#include "etr/energy/parameters/exp6_table.hpp"
#include "etr/energy/parameters/ion_table.hpp"
#include "etr/molecule/atom_types.hpp"

namespace etr {

/// The blend lies half way between the other two.
enum class Exp6Set : std::uint8_t { blend, fit, w99 };

inline constexpr std::array<std::string_view, 3> exp6_set_names{"blend", "fit", "w99"};

struct ForceField {
  Exp6Set set = Exp6Set::blend;
  std::map<int, Exp6> elements{};  ///< By atomic number, in place of the set's parameters.
  bool use_given_charges = true;   ///< Where a molecule has its own.
  /// A crystal polarises its molecules, so their built-in charges are multiplied by this. An ion's
  /// are not.
  double polarisation = 1.2;
  /// Chlorine, bromine and iodine are flat at their poles, so their exp-6 site is drawn in along
  /// the bond by so many angstrom.
  double flattening = 0.1;

  [[nodiscard]] std::vector<InteractionSite> sites(const Molecule& molecule) const {
    const bool given = takes_charges_of(molecule);
    const double scale = charge_scale(molecule);
    std::vector<InteractionSite> result;
    for (const auto& [position, charge] :
         given ? given_charges(molecule) : built_in_charges(molecule))
      result.push_back({position, scale * charge});
    const detail::BondGraph graph(molecule);
    for (int atom = 0; atom < graph.size(); ++atom) {
      const int number = graph.number(atom);
      const std::optional<Exp6> own = parameters(graph, atom);
      result[atom].exp6 = own ? *own : detail::uff_parameters(number);
      if (graph.degree(atom) != 1) continue;
      const auto drawn_in = [&](double by) {
        return to_eigen(graph.at(atom) - by * graph.outward(atom));
      };
      // W99 has a hydrogen at its electrons, not at its nucleus.
      if (number == detail::hydrogen && set != Exp6Set::fit)
        result[atom].position = drawn_in(set == Exp6Set::w99 ? 0.1 : 0.05);
      if (flattening != 0 &&
          (number == detail::chlorine || number == detail::bromine || number == detail::iodine))
        result.push_back({drawn_in(flattening), 0, std::exchange(result[atom].exp6, {})});
    }
    return result;
  }

  /// What this molecule's charges are multiplied by.
  [[nodiscard]] double charge_scale(const Molecule& molecule) const {
    return takes_charges_of(molecule) || detail::net_charge(molecule) != 0 ? 1 : polarisation;
  }

  /// What makes this molecule's energies doubtful.
  [[nodiscard]] std::vector<std::string> warnings(const Molecule& molecule) const {
    const detail::BondGraph graph(molecule);
    std::vector<std::string> result;
    const auto add = [&](const std::string& warning) {
      if (std::ranges::count(result, warning) == 0) result.push_back(warning);
    };
    double electrons = -detail::net_charge(molecule);
    for (int atom = 0; atom < graph.size(); ++atom) {
      const std::string symbol(molecule.atoms[atom].symbol());
      electrons += graph.number(atom);
      if (!parameters(graph, atom))
        add(symbol + " has only the generic parameters of UFF, so the energies are rough");
      if (graph.type(atom) == detail::AtomType::other && graph.degree(atom) > 0 &&
          !takes_charges_of(molecule))
        add("the built-in charges were not fitted to such a " + symbol + ", so plain EEQ is used");
    }
    if (std::fmod(electrons, 2) != 0)
      add("it has an odd number of electrons: if it is an ion, give its charge");
    return result;
  }

  /// With UFF for the cations, as the checkpoints of earlier releases have it.
  [[nodiscard]] ForceField with_generic_cations() const {
    ForceField earlier = *this;
    for (const detail::LennardJones& ion : detail::cation_table)
      earlier.elements.try_emplace(ion.number, detail::uff_parameters(ion.number));
    return earlier;
  }

 private:
  [[nodiscard]] bool takes_charges_of(const Molecule& molecule) const {
    return use_given_charges &&
           !(molecule.partial_charges.empty() && molecule.off_atom_charges.empty());
  }

  [[nodiscard]] std::optional<Exp6> parameters(const detail::BondGraph& graph, int atom) const {
    if (const auto own = elements.find(graph.number(atom)); own != elements.end())
      return own->second;
    if (graph.size() == 1 && detail::cation_parameters(graph.number(atom)))
      return detail::cation_parameters(graph.number(atom));
    const std::optional<Exp6> fit = fit_parameters(graph, atom);
    const std::optional<Exp6> w99 = w99_parameters(graph, atom);
    if (set != Exp6Set::blend || !fit || !w99) return set == Exp6Set::w99 ? w99 : fit;
    return Exp6{std::sqrt(fit->a * w99->a), (fit->b + w99->b) / 2, std::sqrt(fit->c * w99->c)};
  }
};

}  // namespace etr
