// Writes .res files, as SHELX reads them and as AIRSS does.
#pragma once
#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/crystals/entry.hpp"
#endif

namespace etr {

/// A block from TITL to END for each packing.
template <int Dim>
void write_res(std::ostream& out, const Report<Dim>& report);

/// One structure in the dialect of AIRSS, with every atom of the cell. `rank` counts from 0.
template <int Dim>
void write_airss(std::ostream& out, const Report<Dim>& report, std::size_t rank = 0);

#ifdef ETR_DEFINE_FILES

namespace detail {

/// LATT names the centring and any inversion at the origin, and SYMM lists the other operations.
inline void write_shelx_symmetry(std::ostream& out, const SpaceGroup& group) {
  std::vector<Operation<3>> implied;
  for (const Operation<3>& operation : group.operations()) {
    if (operation.is_translation()) implied.push_back(operation);
  }
  const std::size_t centring =
      implied.size() == 1 ? 1 : std::string_view(" PIRFABC").find(group.symbol()[0]);
  const Operation<3> inversion = Operation<3>::diagonal(-1);
  const bool centric = contains(group.operations(), inversion);
  for (std::size_t k = implied.size(); centric && k-- > 0;)
    implied.push_back(implied[k] * inversion);
  out << text("LATT ", centric ? "" : "-", centring, '\n');
  std::vector<Operation<3>> covered = implied;
  for (const Operation<3>& operation : group.operations()) {
    if (contains(covered, operation)) continue;
    out << "SYMM " << operation.triplet() << '\n';
    for (const Operation<3>& other : implied) covered.push_back(other * operation);
  }
}

/// SHELX reads a coordinate beyond 5 as a code, and ShelXFile takes one beyond 4 for no atom. So an
/// atom of a long molecule goes to another cell.
inline std::string shelx_coordinates(Point<3> position) {
  for (double& x : position.entries) x -= std::abs(x) > 3.99 ? std::trunc(x) : 0;
  return coordinates(position, 8);
}

/// SHELX has four characters for a label. Where the digits run out, they give way to letters.
inline std::string shelx_label(const std::string& label) {
  if (label.size() <= 4) return label;
  const std::size_t letters = label.find_first_of("0123456789");
  const int rest = std::stoi(label.substr(letters)) - (letters == 1 ? 1000 : 100);
  const std::string_view digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  const int code = rest < 260 ? rest / 26 * 36 + 10 + rest % 26 : rest + 100;
  return text(label.substr(0, letters), letters == 1 ? "0" : "", digits[code / 36 % 36],
              digits[code % 36]);
}

inline void write_res_block(std::ostream& out, const CrystalEntry& crystal) {
  const Packing<3>& packing = crystal.packing;
  out << text("TITL ", crystal.title, "\nREM ", packing.group.name(), ", packing coefficient ",
              decimal(packing.density, 12), crystal.remarks("REM"), "\nCELL 0.71073 ",
              coordinates(Point<6>{packing.cell_parameters()}, 6), "\nZERR ", packing.group.order(),
              " 0 0 0 0 0 0\n");
  write_shelx_symmetry(out, packing.group);
  std::string kinds = "SFAC";
  std::string counts = "UNIT";
  std::map<int, int> kind_of;
  for (int kind = 0; const auto& [number, count] : crystal.contents.composition()) {
    kinds += text(' ', element(number).symbol);
    counts += text(' ', count * packing.group.order());
    kind_of[number] = ++kind;
  }
  out << kinds << '\n' << counts << '\n';
  for (const AtomSite& site : crystal.structure().sites)
    out << text(shelx_label(site.label), ' ', kind_of[site.number], ' ',
                shelx_coordinates(to_point(site.position)), " 11.0 0.05\n");
  out << "END\n";
}

}  // namespace detail

template <int Dim>
void write_res(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_res_block(out, detail::CrystalEntry(report, k));
}

template <int Dim>
void write_airss(std::ostream& out, const Report<Dim>& report, std::size_t rank) {
  using namespace detail;
  constexpr double kilojoules_per_electronvolt = 96.48533;
  const CrystalEntry crystal(report, rank);
  const Packing<3>& packing = crystal.packing;
  const auto copies = static_cast<double>(packing.group.order());
  const SpaceGroup group = crystal.symmetry ? SpaceGroup(crystal.symmetry->number) : packing.group;
  // Name, pressure, volume, the cell's energy in eV, two spins, atoms, symmetry and times found.
  out << text("TITL ", crystal.title, " 0.0 ", decimal(packing.cell_volume(), 6), ' ',
              decimal(crystal.energy.value_or(0) * copies / kilojoules_per_electronvolt, 8),
              " 0 0 ", packing.group.order() * std::ssize(crystal.contents.atoms), " (",
              group.name(), ") n - ", report.result.found[rank].times_found,
              "\nREM packing coefficient ", decimal(packing.density, 12), crystal.remarks("REM"),
              "\nCELL 1.54180 ", coordinates(Point<6>{packing.cell_parameters()}, 8),
              "\nLATT -1\nSFAC");
  std::string sites;
  const std::vector<Molecule> molecules = crystal.molecules(true);
  for (int kind = 1; const auto& [number, count] : crystal.contents.composition()) {
    out << ' ' << element(number).symbol;
    for (const Molecule& molecule : molecules) {
      for (const Atom& atom : molecule.atoms) {
        if (atom.number == number)
          sites += text(atom.symbol(), ' ', kind, ' ', shelx_coordinates(to_point(atom.position)),
                        " 1.0\n");
      }
    }
    ++kind;
  }
  out << '\n' << sites << "END\n";
}

#endif

}  // namespace etr
