// All that the calculations have told of a flexible molecule. It is what is saved.
#pragma once

#include "etr/conformers/torsion_series.hpp"
#include "etr/geometry/shape.hpp"

namespace etr::detail {

/// The free molecule, relaxed at some torsions. Energies are from the lowest.
struct Conformer {
  Cloud<3> atoms;  // from their mean
  int ring_shape = 0;
  double energy = 0;
  /// What the series misses here, and the slopes of that. It fades as the torsions turn.
  double residual = 0;
  std::vector<double> residual_slopes{};

  void serialize(Archive auto& archive) {
    Index count = std::ssize(atoms);
    archive(count);
    require(count > 0 && count <= most_parts, "it holds a conformer of ", count, " atoms");
    atoms.resize(count);
    for (Point<3>& atom : atoms) archive(atom.entries);
    archive(ring_shape, energy, residual, residual_slopes);
  }
};

struct ConformerTable {
  std::vector<Torsion> torsions;
  std::vector<std::vector<Harmonic>> series;  // for each ring shape
  /// The minima, lowest first, and then points on their slopes, so that one is near at any
  /// torsions.
  std::vector<Conformer> conformers;
  int minima = 1;
  double zero = 0;  // the calculator's energy of the lowest
  std::vector<std::string> warnings{};

  /// Whether all its places lie within their lists, for a molecule of so many atoms.
  [[nodiscard]] bool is_whole(std::size_t atoms) const {
    const auto below = [](std::size_t count) {
      return [count](int place) { return place >= 0 && static_cast<std::size_t>(place) < count; };
    };
    const auto end_fits = [&](const Torsion::End& end) {
      return below(atoms)(end.atom) && below(atoms)(end.inward) && !end.arms.empty() &&
             std::ranges::all_of(end.arms, below(atoms));
    };
    const auto wave_fits = [&](const Harmonic& wave) {
      return wave.orders == std::array{0, 0}
                 ? wave.torsions == std::array{0, 0}
                 : std::ranges::all_of(wave.torsions, below(torsions.size())) &&
                       std::ranges::all_of(wave.orders, [](int order) {
                         return order >= -Harmonic::highest_order &&
                                order <= Harmonic::highest_order;
                       });
    };
    bool whole = !conformers.empty() && torsions.size() <= most_torsions;
    for (const Torsion& own : torsions) whole = whole && std::ranges::all_of(own.ends, end_fits);
    for (const std::vector<Harmonic>& own : series)
      whole = whole && std::ranges::all_of(own, wave_fits);
    for (const Conformer& own : conformers) {
      whole = whole && own.atoms.size() == atoms && below(series.size())(own.ring_shape) &&
              own.residual_slopes.size() == torsions.size();
    }
    return whole && conformers[0].energy == 0 && below(conformers.size())(minima - 1);
  }

  void serialize(Archive auto& archive) {
    archive(torsions, series, conformers, minima, zero, warnings);
  }
};

/// For a molecule that stays as it is.
inline ConformerTable rigid_table(const Molecule& molecule) {
  const Cloud<3> atoms = positions_of(molecule);
  ConformerTable table;
  table.series.emplace_back();
  table.conformers.push_back({measured_from(atoms, mean(atoms))});
  return table;
}

}  // namespace etr::detail
