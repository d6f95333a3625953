// The crystals of a CIF.
#pragma once

#include "etr/crystal/given_crystal.hpp"
#include "etr/io/cif/group_tables.hpp"
#include "etr/io/files.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/crystal/cell_charges.hpp"
#include "etr/io/cif/formula.hpp"
#include "etr/io/cif/structure.hpp"
#include "etr/molecule/riding_hydrogens.hpp"
#endif

namespace etr {
namespace detail {
struct CifBlock;
}  // namespace detail

/// One block of a CIF.
class CifCrystal {
 public:
  std::string block;                  ///< Its name in the file.
  std::vector<std::string> warnings;  ///< About the file.

  /// What an energy needs beyond the file's atoms, and how far that could be worked out.
  struct Completion {
    std::vector<Molecule>
        molecules;  ///< With their hydrogens and, if it is settled, their charges.
    std::vector<std::string> warnings{};
    std::string missing_hydrogens{};  ///< The atoms whose hydrogens geometry does not fix.
    /// Unless the valences make the cell neutral, the charges that they give.
    std::string unsettled_charges{};
    std::string charge_warning{};  ///< What was made of the valences.
  };

  /// Throws std::invalid_argument unless it is a crystal of molecules.
  ETR_API CifCrystal(std::string name, CrystalStructure structure);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const CrystalStructure& structure() const { return structure_; }

  /// Whole, and as few as give the cell's proportions.
  [[nodiscard]] std::vector<Molecule> molecules() const { return molecules_; }

  [[nodiscard]] ETR_API Completion completed() const;

  /// In its own group or, if a molecule lies on a symmetry element, in a subgroup. Its molecules
  /// are completed as far as they can be.
  [[nodiscard]] ETR_API GivenCrystal as_given() const;

  /// Holds the atoms to a block's formula. Returns whether those other than hydrogen agree.
  ETR_API bool check_against(const detail::CifBlock& stated);

 private:
  std::string name_;
  CrystalStructure structure_;
  std::vector<Molecule> molecules_;
  std::vector<std::vector<int>> sites_;  // of each molecule's atoms
  Index repeats_ = 0;                    // of the molecules, in the cell
  bool has_all_hydrogens_ = false;       // by its formula
};

namespace detail {

inline constexpr std::size_t largest_cif = 200 * megabyte;

/// The first so many blocks that have atoms. One that cannot be read is passed over, with a warning
/// on the first crystal, unless all are so.
ETR_API std::vector<CifCrystal> cif_crystals(const std::string& name, std::string_view bytes,
                                             std::size_t most, const GroupTables& tables);

}  // namespace detail

#ifdef ETR_DEFINE_FILES

ETR_API CifCrystal::CifCrystal(std::string name, CrystalStructure structure)
    : name_(std::move(name)), structure_(std::move(structure)) {
  const detail::CellContents contents(structure_);
  const std::vector<int>& orbits = contents.orbits;
  for (const int orbit : orbits) repeats_ = std::gcd(repeats_, std::ranges::count(orbits, orbit));
  for (auto own = orbits.begin(); own != orbits.end(); ++own) {
    if (std::count(orbits.begin(), own, *own) * repeats_ >= std::ranges::count(orbits, *own))
      continue;
    molecules_.push_back(contents.molecules[own - orbits.begin()]);
    sites_.push_back(contents.sites[own - orbits.begin()]);
  }
}

ETR_API bool CifCrystal::check_against(const detail::CifBlock& stated) {
  detail::AtomCounts cell;
  for (const Molecule& molecule : molecules_) {
    const detail::RidingHydrogens riding(molecule);
    for (const Atom& atom : riding.molecule.atoms)
      cell[atom.number] += static_cast<double>(repeats_);
  }
  const detail::FormulaCheck check = check_formula(stated, cell);
  if (!check.warning.empty()) warnings.push_back(check.warning);
  has_all_hydrogens_ = check.stated && check.warning.empty();
  return check.heavy_atoms_agree;
}

ETR_API CifCrystal::Completion CifCrystal::completed() const {
  using namespace detail;
  Completion result;
  std::vector<int> unfixed;
  std::vector<int> short_of_bonds;
  std::size_t added = 0;
  for (std::size_t k = 0; k < molecules_.size(); ++k) {
    const RidingHydrogens riding(molecules_[k]);
    added += riding.molecule.atoms.size() - molecules_[k].atoms.size();
    for (const int atom : riding.unfixed) unfixed.push_back(sites_[k][atom]);
    for (const int atom : may_lack_hydrogen(riding.molecule))
      short_of_bonds.push_back(sites_[k].at(atom));
    result.molecules.push_back(riding.molecule);
  }
  if (added > 0)
    result.warnings.push_back(
        text(added, " missing hydrogens were added where geometry puts them"));
  if (std::ranges::any_of(structure_.molecules, [&](const MoleculeData& data) {
        return std::ranges::none_of(sites_, [&](const std::vector<int>& own) {
          return own[0] == data.first_site && std::ssize(own) == data.atoms;
        });
      }))
    result.warnings.emplace_back(
        "a body of several molecules is split, and loses its charges and energy");
  const CellCharges charges(result.molecules);
  const bool alone = charges.by_formula.size() == 1;
  // With no counter-ion, an anion is a molecule that has lost a hydrogen. Else it is a radical.
  if (unfixed.empty() && charges.sum < 0 && !has_all_hydrogens_ && (alone || added > 0))
    unfixed = short_of_bonds;
  result.missing_hydrogens = labels_of(structure_, unfixed);
  if (!charges.settled) {
    if (!alone) result.unsettled_charges = charges.listed();
    if (alone && unfixed.empty())
      result.charge_warning = "the valences give " + charges.listed() +
                              ", but with no counter-ion it counts as neutral";
    return result;
  }
  bool assigned = false;
  for (Molecule& molecule : result.molecules) {
    const std::optional<int> charge = charges.by_formula.at(molecule.formula());
    if (charge == 0 || molecule.charge || !molecule.partial_charges.empty()) continue;
    molecule.charge = charge;
    assigned = true;
  }
  if (assigned)
    result.charge_warning = "charges were assigned from the valences: " + charges.listed();
  return result;
}

ETR_API GivenCrystal CifCrystal::as_given() const {
  GivenCrystal given = detail::naming(name_, [&] { return as_packing(structure_); });
  const std::vector<Molecule> complete = completed().molecules;
  for (Molecule& molecule : given.molecules) {
    molecule = detail::RidingHydrogens(molecule).molecule;
    const std::string formula = molecule.formula();
    const auto like = std::ranges::find_if(
        complete, [&](const Molecule& own) { return own.formula() == formula; });
    if (!molecule.charge && like != complete.end()) molecule.charge = like->charge;
  }
  return given;
}

namespace detail {

/// The grammar has only ASCII, and no lone carriage return.
inline std::string plain_cif(std::string_view bytes) {
  std::string plain = to_utf8(bytes);
  for (std::size_t k = 0; k < plain.size(); ++k) {
    if (plain[k] == '\r' && plain[k + 1] != '\n') plain[k] = '\n';
    if (static_cast<unsigned char>(plain[k]) > 126) plain[k] = '?';
  }
  return plain;
}

/// By the likeliest symmetry that gives the stated formula, or else that gives a crystal at all.
inline CifCrystal cif_crystal(const std::string& name, const CifBlock& block,
                              const GroupTables& tables) {
  require(block.fault.empty(), block.fault);
  const Point<6> cell = cif_cell(block);
  std::optional<CifCrystal> likeliest;
  std::string refusal;
  for (const auto& [operations, warning] : cif_symmetries(block, cell, tables)) {
    try {
      Warnings warnings(warning.empty() ? 0 : 1, warning);
      CifCrystal crystal(name, cif_structure(block, cell, operations, warnings));
      crystal.block = without(printable(block.name.substr(0, 80)), " ");
      crystal.warnings = warnings;
      if (crystal.check_against(block)) return crystal;
      if (!likeliest) likeliest = std::move(crystal);
    } catch (const std::invalid_argument& error) {
      if (refusal.empty()) refusal = error.what();
    }
  }
  if (!likeliest) refuse(refusal);
  return *std::move(likeliest);
}

ETR_API std::vector<CifCrystal> cif_crystals(const std::string& name, std::string_view bytes,
                                             std::size_t most, const GroupTables& tables) {
  constexpr std::size_t most_refusals = 1000;
  return naming(name, [&] {
    const std::string plain = plain_cif(bytes);
    CifReader reader(plain);
    std::vector<CifCrystal> crystals;
    std::vector<std::string> refusals;
    for (std::optional<CifBlock> block; crystals.size() < most && (block = reader.next());) {
      if (!block->items.contains("_atom_site_fract_x") && block->fault.empty()) continue;
      const std::string title = "block " + printable(block->name.substr(0, 80));
      try {
        crystals.push_back(cif_crystal(text(name, ": ", title), *block, tables));
      } catch (const std::invalid_argument& error) {
        refusals.push_back(text(title, ": ", error.what()));
        require(refusals.size() < most_refusals, most_refusals,
                " blocks cannot be read, the first being ", refusals[0]);
      }
    }
    require(!crystals.empty(),
            refusals.empty() ? "no block has atoms with fractional coordinates" : refusals[0]);
    for (const std::string& refusal : refusals)
      crystals[0].warnings.push_back("skipped " + refusal);
    return crystals;
  });
}

}  // namespace detail

#endif

}  // namespace etr
