// Reads a file as the components of a crystal: its separate molecules, or its conformers.
#pragma once

#include "etr/io/molecules/atom_records.hpp"
#include "etr/io/molecules/energy_unit.hpp"
#include "etr/io/read.hpp"
#include "etr/molecule/component.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/molecules/records.hpp"
#endif

namespace etr {

struct ComponentOptions {
  bool split = false;       ///< Each separate molecule is a component. Otherwise all are one body.
  bool conformers = false;  ///< Every record is read, with its energy. Otherwise only the first.
  /// The SDF field, or the word of an XYZ title, that gives a conformer's energy. An XYZ title as
  /// CREST, xtb or ORCA write it needs none.
  std::string energy_field{};
  /// By default hartree in an XYZ title, eV in extended XYZ, and kcal/mol in SDF.
  std::optional<EnergyUnit> energy_unit{};
  std::string format{};  ///< An extension, such as "xyz". By default that of the name.
};

struct ComponentInput {
  std::vector<Component> components;
  std::vector<std::string> warnings;
};

namespace detail {

struct SplitOption {
  bool wanted = false;
  std::string_view remedy = "--split";     // how the caller asks for it, as a warning should say
  std::size_t most_conformers = SIZE_MAX;  // that the caller could use
};

/// One geometry that comes from no file. It meets the same checks.
struct GivenAtoms {
  AtomRecords records;
  std::vector<Bond> bonds{};  // between atoms that exist
  std::optional<double> energy{};
};

/// Several geometries are conformers.
ETR_API ComponentInput components_in(const std::string& name,
                                     const std::vector<GivenAtoms>& geometries,
                                     const SplitOption& split);

ETR_API ComponentInput components_in(const std::string& name, std::string_view bytes,
                                     const ComponentOptions& options, const SplitOption& split);

}  // namespace detail

#ifdef ETR_DEFINE_FILES

namespace detail {

/// Each piece has its own charges. A site off the atoms goes with the nearest.
inline std::vector<Component> pieces_of(const Molecule& whole, const AtomRecords& records) {
  const std::vector<std::vector<int>> fragments = molecules_in(records, whole, true);
  if (fragments.size() == 1) return {whole};
  std::vector<Component> pieces;
  for (const std::vector<int>& members : fragments) {
    Molecule piece = part_of(whole, members);
    double formal = 0;
    for (const int k : members) {
      if (!whole.partial_charges.empty()) piece.partial_charges.push_back(whole.partial_charges[k]);
      formal += records.atoms[k].partial_charge.value_or(records.atoms[k].formal_charge);
    }
    if (whole.partial_charges.empty() && formal != 0 && std::abs(formal) < 1e6)
      piece.charge = static_cast<int>(formal);
    for (const PointCharge& site : whole.off_atom_charges) {
      const auto distance = [&](const Atom& atom) {
        return norm(to_point(atom.position) - to_point(site.position));
      };
      const auto nearest =
          std::ranges::min_element(whole.atoms, {}, distance) - whole.atoms.begin();
      if (std::ranges::count(members, nearest) > 0) piece.off_atom_charges.push_back(site);
    }
    pieces.emplace_back(piece);
  }
  return pieces;
}

/// Adds a record's molecule to the conformers. Returns its warnings.
inline Warnings add_conformer(const Source& record, const AtomRecords& atoms,
                              const SplitOption& split, std::vector<Molecule>& conformers) {
  Warnings warnings;
  const Molecule& own =
      conformers.emplace_back(assemble_molecule(record, atoms, warnings, false, split.remedy));
  if (own.formula() != conformers[0].formula()) {
    record.fail(0, "this record is ", own.formula(), ", so it is no conformer of the first, ",
                conformers[0].formula());
  }
  if (split.wanted && molecules_in(atoms, own, true).size() > 1)
    record.fail(0, "conformers of several molecules cannot be split: give each a file");
  return warnings;
}

inline void add_new(Warnings& all, const Warnings& more) {
  for (const std::string& warning : more) {
    if (std::ranges::count(all, warning) == 0) all.push_back(warning);
  }
}

/// No lattice pays for a conformer that is hundreds of kJ/mol up, so its unit is probably wrong.
inline void question_spread(const Source& file, const std::vector<Molecule>& conformers,
                            bool unit_known, Warnings& warnings) {
  constexpr double doubtful = 150;
  constexpr double absurd = 1000;
  const auto [low, high] = std::ranges::minmax_element(conformers, {}, &Molecule::energy);
  const double spread = low->energy ? high->energy.value_or(0) - *low->energy : 0;
  const std::string words = text("its conformers' energies span ", std::round(spread), " kJ/mol");
  if (spread > absurd && !unit_known)
    file.fail_whole(words, ", so their unit cannot be the usual one: give the energy unit");
  if (spread > doubtful) warnings.push_back(words + ": is their unit right?");
}

inline ComponentInput read_conformers(const std::string& format, const TextFile& file,
                                      const ComponentOptions& options, const SplitOption& split) {
  std::vector<Molecule> conformers;
  Warnings all;
  bool unit_known = true;
  const std::vector<TextFile> records = records_of(format, file);
  if (records.size() > split.most_conformers)
    file.fail_whole("it has more than the limit of ", split.most_conformers, " conformers");
  for (const TextFile& record : records) {
    Warnings warnings = add_conformer(record, read_atoms(format, record), split, conformers);
    if (const auto energy = stated_energy(format, record, options.energy_field)) {
      const EnergyUnit unit = options.energy_unit.value_or(energy->usual_unit);
      unit_known = unit_known && (options.energy_unit || energy->names_unit);
      conformers.back().energy = in_kilojoules(energy->value, unit);
      if (!options.energy_unit && !energy->names_unit && unit != EnergyUnit::hartree) {
        warnings.push_back(text("its energies are taken to be in ",
                                energy_unit_names.at(static_cast<std::size_t>(unit))));
      }
    }
    add_new(all, warnings);
  }
  if (conformers.empty()) file.fail_whole("the file lists no atoms");
  question_spread(file, conformers, unit_known, all);
  return {{Component(conformers)}, all};
}

ETR_API ComponentInput components_in(const std::string& name,
                                     const std::vector<GivenAtoms>& geometries,
                                     const SplitOption& split) {
  const Source source{name, "atom"};
  const auto finished = [&](Molecule molecule, const GivenAtoms& given) {
    molecule.energy = given.energy;
    if (given.bonds.empty()) return molecule;
    // They come after the checks, which would want formal charges with them.
    AtomRecords bonded = given.records;
    bonded.bonds = given.bonds;
    molecule.bonds = settled_bonds(bonded, molecule);
    return molecule;
  };
  require(geometries.size() <= split.most_conformers, name, ": it has more than the limit of ",
          split.most_conformers, " conformers");
  ComponentInput input;
  if (geometries.size() == 1) {
    const AtomRecords& records = geometries[0].records;
    const Molecule whole =
        finished(assemble_molecule(source, records, input.warnings, split.wanted, split.remedy),
                 geometries[0]);
    input.components = split.wanted ? pieces_of(whole, records) : std::vector<Component>{whole};
    return input;
  }
  std::vector<Molecule> conformers;
  for (const GivenAtoms& given : geometries) {
    const Source own{text(name, ": conformer ", conformers.size() + 1), "atom"};
    add_new(input.warnings, add_conformer(own, given.records, split, conformers));
    conformers.back() = finished(conformers.back(), given);
  }
  input.components.emplace_back(conformers);
  return input;
}

ETR_API ComponentInput components_in(const std::string& name, std::string_view bytes,
                                     const ComponentOptions& options, const SplitOption& split) {
  const std::string format = format_of(name, options.format);
  require(!is_shape_format(format) && format != "cif", name, ": molecules are read from ",
          molecule_extensions);
  if (!is_molecule_format(format)) refuse_format(name, format);
  const TextFile file(name, bytes);
  if (options.conformers) return read_conformers(format, file, options, split);
  ComponentInput input;
  const AtomRecords records = read_atoms(format, file);
  const Molecule whole =
      assemble_molecule(file, records, input.warnings, split.wanted, split.remedy);
  input.components = split.wanted ? pieces_of(whole, records) : std::vector<Component>{whole};
  return input;
}

}  // namespace detail

#endif

/// Reads the contents of a file called `name`. Throws std::invalid_argument with the name, the line
/// and the cause.
inline ComponentInput parse_components(const std::string& name, std::string_view bytes,
                                       const ComponentOptions& options = {}) {
  return detail::components_in(name, bytes, options, {options.split});
}

inline ComponentInput read_components(const std::filesystem::path& path,
                                      const ComponentOptions& options = {}) {
  return parse_components(path.string(), detail::read_bytes(path, detail::largest_input), options);
}

}  // namespace etr
