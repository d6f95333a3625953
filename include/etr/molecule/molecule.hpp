// A rigid molecule: its atoms, formula, mass and bonds.
#pragma once

#include <optional>

#include "etr/core/space.hpp"
#include "etr/core/unpacking.hpp"
#include "etr/core/words.hpp"
#include "etr/molecule/element_table.hpp"

namespace etr {

/// From a symbol in any letter case. D and T are hydrogen.
inline std::optional<int> atomic_number(std::string_view symbol) {
  const std::string wanted = detail::lower_case(symbol);
  if (wanted == "d" || wanted == "t") return 1;
  for (int number = 1; const detail::Element& element : detail::element_table) {
    if (detail::lower_case(element.symbol) == wanted) return number;
    ++number;
  }
  return std::nullopt;
}

namespace detail {

inline constexpr int hydrogen = 1;
inline constexpr int carbon = 6;
inline constexpr int nitrogen = 7;
inline constexpr int oxygen = 8;

inline const Element& element(int number) {
  require(number >= 1 && number <= std::ssize(element_table), "the atomic number ", number,
          " is not from 1 to ", element_table.size());
  return element_table[number - 1];
}

inline bool is_isotope(int number, double mass_number) {
  return mass_number >= (number == hydrogen ? 1 : 1.4 * number) && mass_number <= 3 * number + 2;
}

}  // namespace detail

struct Atom {
  int number;           ///< The atomic number.
  Vector<3> position;   ///< In angstrom.
  int mass_number = 0;  ///< Of an isotope, or 0 for the natural mixture.

  static constexpr auto released_members() { return std::tuple(&Atom::number, &Atom::position); }

  [[nodiscard]] std::string_view symbol() const { return detail::element(number).symbol; }

  /// In dalton. An isotope's is good to 0.03.
  [[nodiscard]] double mass() const {
    if (mass_number == 0) return detail::element(number).mass;
    if (number == detail::hydrogen && mass_number == 2) return 2.0141;
    if (number == detail::hydrogen && mass_number == 3) return 3.016;
    // The mass excess along the valley of stability is near to a parabola.
    return mass_number +
           (mass_number == 1 ? 0.0078 : 1e-5 * (mass_number - 14) * (mass_number - 215));
  }
};

struct PointCharge {
  Vector<3> position;
  double charge;  ///< In e.
};

struct Bond {
  int first;  ///< The places of its atoms.
  int second;
  double order = 0;  ///< 1.5 if aromatic, and 0 if not known.

  bool operator==(const Bond&) const = default;
};

struct Molecule {
  std::vector<Atom> atoms;
  /// The net charge. By default the sum of the partial charges, and with none of those 0.
  std::optional<int> charge{};
  std::vector<double> partial_charges{};  ///< None, or one for each atom.
  std::vector<PointCharge> off_atom_charges{};
  std::optional<double> energy{};  ///< Of this conformation, in kJ/mol from any zero.
  /// The readers fill these in. With none, or if the atoms have been changed so that they no longer
  /// fit, bonds are judged by distance.
  std::vector<Bond> bonds{};
  std::optional<int> unpaired{};  ///< Electrons, if its file gives a multiplicity.

  static constexpr auto released_members() { return std::tuple(&Molecule::atoms); }

  /// In grams for each mole.
  [[nodiscard]] double mass() const {
    double sum = 0;
    for (const Atom& atom : atoms) sum += atom.mass();
    return sum;
  }

  /// Each element's atomic number and count, in Hill's order.
  [[nodiscard]] std::vector<std::array<int, 2>> composition() const {
    std::array<int, detail::element_table.size() + 1> counts{};
    for (const Atom& atom : atoms) ++counts.at(atom.number);
    std::vector<double> keys(counts.size());
    for (int number = 1; number < std::ssize(counts); ++number) {
      const std::string_view symbol = detail::element(number).symbol;
      const bool leads = counts[detail::carbon] > 0 && (symbol == "C" || symbol == "H");
      keys[number] = leads ? symbol[0] : 256 * symbol[0] + (symbol.size() > 1 ? symbol[1] : 0);
    }
    std::vector<std::array<int, 2>> result;
    for (const int number : detail::sorted_places(keys)) {
      if (counts[number] > 0) result.push_back({number, counts[number]});
    }
    return result;
  }

  /// Such as "C10H8", with `separator` between the elements.
  [[nodiscard]] std::string formula(std::string_view separator = "") const {
    std::string result;
    for (const auto& [number, count] : composition()) {
      result += detail::text(result.empty() ? "" : separator, detail::element(number).symbol);
      if (count > 1) result += detail::text(count);
    }
    return result;
  }
};

namespace detail {

inline Cloud<3> positions_of(const Molecule& molecule) {
  Cloud<3> positions;
  for (const Atom& atom : molecule.atoms) positions.push_back(to_point(atom.position));
  return positions;
}

inline Molecule with_positions(Molecule molecule, const Cloud<3>& positions) {
  for (std::size_t k = 0; k < positions.size(); ++k)
    molecule.atoms[k].position = to_eigen(positions[k]);
  return molecule;
}

inline Molecule moved(Molecule molecule, const Linear<3>& turn, const Point<3>& shift) {
  for (Atom& atom : molecule.atoms)
    atom.position = to_eigen(turn * to_point(atom.position) + shift);
  for (PointCharge& site : molecule.off_atom_charges)
    site.position = to_eigen(turn * to_point(site.position) + shift);
  return molecule;
}

inline double sum_of_partial_charges(const Molecule& molecule) {
  double sum = 0;
  for (const double charge : molecule.partial_charges) sum += charge;
  for (const PointCharge& site : molecule.off_atom_charges) sum += site.charge;
  return sum;
}

inline double net_charge(const Molecule& molecule) {
  return molecule.charge ? *molecule.charge : std::round(sum_of_partial_charges(molecule));
}

}  // namespace detail
}  // namespace etr
