// From the atoms that a file lists to a molecule: their elements, and whether they make sense.
#pragma once

#include "etr/geometry/shape.hpp"
#include "etr/io/text/text_file.hpp"
#include "etr/molecule/checks.hpp"

namespace etr::detail {

struct AtomRecord {
  Index line;
  std::string label;
  Point<3> position;
  bool is_symbol = false;  // whether the format promises an element's symbol, not a name
  std::optional<double> partial_charge{};
  int formal_charge = 0;
};

/// A lone pair, or another site that is no atom.
inline bool is_dummy(std::string_view label) {
  const std::string letters = lower_case(label.substr(0, label.find_first_of("0123456789._")));
  return letters == "x" || letters == "du" || letters == "lp" || letters == "ep";
}

struct AtomRecords {
  std::vector<AtomRecord> atoms;
  std::vector<std::array<Index, 2>> bonds;
  std::vector<AtomRecord> dummies;
  std::optional<int> charge;  // if the file states that of the whole
  bool marked_flat = false;
  bool periodic = false;
  bool more_records = false;

  void add(const TextFile& file, AtomRecord atom) {
    if (std::ssize(atoms) == most_parts)
      file.fail(atom.line, "there are more than the limit of ", most_parts, " atoms");
    atoms.push_back(std::move(atom));
  }
};

/// What a label can stand for: the element that its letters spell, and the one that it starts with.
/// "CA" is calcium or a carbon, and "OW" can only be an oxygen. 0 stands for none.
inline std::array<int, 2> readings_of(const AtomRecord& atom) {
  std::string_view label = atom.label;
  if (const std::optional<double> number = parse_number(label)) {
    const bool known =
        *number >= 1 && *number <= element_table.size() && *number == std::floor(*number);
    return {known ? static_cast<int>(*number) : 0, 0};
  }
  while (!label.empty() && is_digit(label[0])) label.remove_prefix(1);
  const std::string_view letters =
      label.substr(0, std::find_if_not(label.begin(), label.end(), is_letter) - label.begin());
  const std::string lower = lower_case(letters);
  const bool halogen = lower.size() == 3 && (lower.starts_with("cl") || lower.starts_with("br"));
  const int spelt =
      atomic_number(halogen && !atom.is_symbol ? lower.substr(0, 2) : lower).value_or(0);
  if (atom.is_symbol || lower.size() < 2 || lower.size() > 3) return {spelt, 0};
  const bool capitalised = letters[0] != lower[0] && letters[1] == lower[1] && lower[1] != 'w';
  const bool organic = std::string_view("hcnosp").find(lower[0]) != std::string_view::npos;
  return {spelt, organic && !capitalised ? atomic_number(lower.substr(0, 1)).value_or(0) : 0};
}

/// Where a label has two readings, the spelt one stands unless a neighbour is too close for it.
inline Molecule identify(const TextFile& file, const std::vector<AtomRecord>& records) {
  Molecule lightest;
  for (const AtomRecord& record : records) {
    const auto [spelt, initial] = readings_of(record);
    if (spelt == 0 && initial == 0)
      file.fail(record.line, "unknown element ", TextFile::quoted(record.label));
    lightest.atoms.push_back({initial != 0 ? initial : spelt, to_eigen(record.position)});
  }
  Molecule molecule = lightest;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Atom spelt{readings_of(records[i])[0], lightest.atoms[i].position};
    if (spelt.number == 0 || spelt.number == lightest.atoms[i].number) continue;
    const double closest = spelt.symbol() == "He" || spelt.symbol() == "Ne" ? 1.5 : 0.74;
    bool fits = true;
    for (std::size_t j = 0; j < records.size(); ++j)
      fits = fits && (j == i || stretch(spelt, lightest.atoms[j]) > closest);
    if (fits) molecule.atoms[i] = spelt;
  }
  return molecule;
}

/// A flat molecule is told from a drawing by its bonds: a drawing's have the wrong lengths, or all
/// the same length, or lie four to a carbon.
inline bool is_drawing(const AtomRecords& records, const Molecule& molecule) {
  for (const AtomRecord& atom : records.atoms) {
    if (atom.position[2] != 0) return false;
  }
  bool drawn = records.marked_flat && records.atoms.size() > 1;
  std::vector<double> lengths;
  for (const auto& [a, b] : records.bonds) {
    const double ratio = stretch(molecule.atoms[a], molecule.atoms[b]);
    drawn = drawn || ratio < 0.72 || ratio > 1.35;
    lengths.push_back(norm(records.atoms[a].position - records.atoms[b].position));
  }
  const std::vector<std::vector<int>> bonded = bonds_of(molecule);
  for (std::size_t i = 0; i < bonded.size(); ++i) {
    drawn = drawn || (molecule.atoms[i].number == carbon && bonded[i].size() >= 4);
  }
  const bool even =
      lengths.size() > 3 && std::ranges::max(lengths) < 1.01 * std::ranges::min(lengths);
  return drawn || (even && lacks_hydrogens(molecule));
}

inline constexpr const char* missing_hydrogens =
    "hydrogens seem to be missing, so the packings will be too tight";

inline std::string one_rigid_body(int fragments) {
  return text("the file holds ", fragments,
              " separate molecules, which are packed as one rigid body; --split frees them");
}

/// Charges that are all whole numbers are formal ones, and too coarse for an energy.
inline void take_charges(const AtomRecords& records, Molecule& molecule, Warnings& warnings) {
  bool partial = false;
  bool formal = false;
  double sum = 0;
  for (const AtomRecord& atom : records.atoms) {
    const double own = atom.partial_charge.value_or(atom.formal_charge);
    partial = partial || own != std::round(own);
    formal = formal || own != 0;
    sum += own;
    molecule.partial_charges.push_back(own);
  }
  for (const AtomRecord& site : records.dummies) {
    if (site.partial_charge.value_or(0) != 0)
      molecule.off_atom_charges.push_back(
          {to_eigen(site.position), site.partial_charge.value_or(0)});
  }
  if (const std::size_t idle = records.dummies.size() - molecule.off_atom_charges.size(); idle > 0)
    warnings.push_back(text("dummy sites with no charge are left out: ", idle));
  molecule.charge = records.charge;
  if (partial || !molecule.off_atom_charges.empty()) return;
  molecule.partial_charges.clear();
  if (formal && !molecule.charge && std::abs(sum) < 1e6) molecule.charge = static_cast<int>(sum);
}

/// With `to_split`, separate molecules are expected.
inline Molecule assemble_molecule(const TextFile& file, const AtomRecords& records,
                                  Warnings& warnings, bool to_split = false) {
  if (records.atoms.empty()) file.fail_whole("the file lists no atoms");
  Molecule molecule = identify(file, records.atoms);
  const bool bare = lacks_hydrogens(molecule);
  if (is_drawing(records, molecule)) {
    const bool no_hydrogen = std::ranges::count(molecule.atoms, hydrogen, &Atom::number) == 0;
    file.fail_whole("this is a 2D drawing", bare && no_hydrogen ? " without hydrogens" : "",
                    ": generate 3D coordinates first, for example with obabel --gen3d");
  }
  for (std::size_t i = 0; i < records.atoms.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double apart = norm(records.atoms[i].position - records.atoms[j].position);
      if (apart < 0.5) {
        file.fail(records.atoms[i].line, "atoms ", j + 1, " and ", i + 1, " are only ",
                  std::round(100 * apart) / 100,
                  " angstrom apart: are the coordinates fractional, or in other units?");
      }
    }
  }
  const int fragments = count_fragments(molecule);
  if (fragments > 1 && records.periodic) {
    file.fail_whole("this is a periodic crystal of ", fragments,
                    " separate pieces, not one molecule");
  }
  if (fragments > 1 && fragments == std::ssize(molecule.atoms) && bare) {
    file.fail_whole(
        "no two atoms are close enough to be bonded: are the coordinates in bohr, not angstrom?");
  }
  if (records.periodic) warnings.emplace_back("the file's periodic cell is ignored");
  if (records.more_records)
    warnings.emplace_back("the file holds several records; only the first is read");
  if (fragments > 1 && !to_split) warnings.push_back(one_rigid_body(fragments));
  if (bare) warnings.emplace_back(missing_hydrogens);
  take_charges(records, molecule, warnings);
  return molecule;
}

}  // namespace etr::detail
