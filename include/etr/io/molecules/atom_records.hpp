// What a file says about its atoms, in a form that all formats share.
#pragma once

#include "etr/geometry/shape.hpp"
#include "etr/io/molecules/labels.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr::detail {

struct AtomRecord {
  Index line;
  Point<3> position;
  std::string symbol{};  // each of these three is empty if the file does not give it
  std::string name{};
  std::string type{};
  WordKind name_kind = WordKind::name;
  std::optional<double> partial_charge{};
  int formal_charge = 0;
  bool odd_valence = false;  // the file marks a radical, or states the valence
  double mass = 0;           // or the mass number
  int mass_shift = 0;        // from the commonest mass number
  std::string serial{};      // by which bonds name it

  static AtomRecord labelled(Index line, std::string_view label, const Point<3>& position) {
    return {.line = line,
            .position = position,
            .name = std::string(label),
            .name_kind = WordKind::label};
  }

  /// The word by which a message calls it.
  [[nodiscard]] const std::string& word() const {
    if (!name.empty()) return name;
    return symbol.empty() ? type : symbol;
  }

  /// The most trusted word that says anything decides.
  [[nodiscard]] bool is_dummy() const {
    if (!symbol.empty()) return names_dummy(symbol);
    if (names_dummy(type) || !readings_of(type, WordKind::type).empty()) return names_dummy(type);
    return names_dummy(name) || (name_kind == WordKind::label && name == "0");
  }
};

struct AtomRecords {
  std::vector<AtomRecord> atoms;
  std::vector<Bond> bonds;
  std::vector<AtomRecord> dummies;
  std::optional<int> charge;     // if the file states that of the whole
  std::optional<int> unpaired;   // electrons
  std::optional<Linear<3>> box;  // across which a molecule may be cut
  Point<3> repeats{1, 1, 1};     // 0 along an axis where it does not
  bool periodic = false;         // the file says that it is a crystal
  bool announces_sites = false;  // the file says that its dummy sites are charges
  bool has_formal_charges = false;
  bool marked_flat = false;
  bool more_records = false;
  Warnings warnings;

  void add(const Source& file, AtomRecord atom) {
    const bool dummy = atom.is_dummy();
    std::vector<AtomRecord>& list = dummy ? dummies : atoms;
    if (std::ssize(list) == (dummy ? 10 : 1) * most_parts)
      file.fail(atom.line, "there are more than the limit of ", list.size(),
                dummy ? " dummy sites" : " atoms");
    list.push_back(std::move(atom));
  }

  [[nodiscard]] Index listed() const { return std::ssize(atoms) + std::ssize(dummies); }

  /// Null if no atom has that serial.
  AtomRecord* find(std::string_view serial) {
    const auto found = std::ranges::find(atoms, serial, &AtomRecord::serial);
    return found == atoms.end() ? nullptr : &*found;
  }

  /// False if either is neither an atom nor a dummy site.
  bool add_bond(std::string_view a, std::string_view b, double order) {
    const AtomRecord* const first = find(a);
    const AtomRecord* const second = find(b);
    if (first != nullptr && second != nullptr && first != second &&
        std::ssize(bonds) < 10 * most_parts)
      bonds.push_back(
          {static_cast<int>(first - atoms.data()), static_cast<int>(second - atoms.data()), order});
    const auto is_site = [&](std::string_view serial) {
      return std::ranges::count(dummies, serial, &AtomRecord::serial) > 0;
    };
    return (first != nullptr || is_site(a)) && (second != nullptr || is_site(b));
  }
};

inline constexpr const char* missing_hydrogens =
    "hydrogens seem to be missing, so the packings will be too tight";

/// `remedy` is the caller's way to have them split.
inline std::string one_rigid_body(std::size_t fragments, std::string_view remedy = "--split") {
  return text("the file holds ", fragments,
              " separate molecules, which are packed as one rigid body; ", remedy, " frees them");
}

/// A number that cannot be read counts as 0, where only an energy or a warning needs it.
inline int small_whole(std::string_view word) {
  const double value = parse_number(word).value_or(0);
  return std::abs(value) < 1e4 ? static_cast<int>(value) : 0;
}

inline std::optional<int> unpaired_electrons(std::string_view multiplicity) {
  const int count = small_whole(multiplicity) - 1;
  return count >= 0 && count < 100 ? std::optional(count) : std::nullopt;
}

inline constexpr double angstrom_per_bohr = 0.529177210903;

}  // namespace etr::detail
