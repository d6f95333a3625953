// The course of a search for conformers: ring shapes, then the series, then its minima.
#pragma once

#include "etr/conformers/conformer_table.hpp"
#include "etr/conformers/survey.hpp"
#include "etr/molecule/hydrogens.hpp"

namespace etr::detail {
namespace surveying {

/// How near to its minimum a relaxation must expect to be, in kJ/mol.
inline constexpr double loose = 0.12;
inline constexpr double tight = 0.02;
inline constexpr std::size_t most_ring_shapes = 8;
/// Shapes differ by at least this in some dihedral angle, in radians.
inline constexpr double ring_difference = 0.4;
inline constexpr int rounds = 4;

/// Pairs of torsions have terms of their own, so the points grow faster than the torsions.
inline std::size_t points_for(std::size_t torsions, std::size_t ring_shapes) {
  return std::min<std::size_t>(900, torsions * (40 + 3 * torsions + 3 * (ring_shapes - 1)));
}

inline std::size_t most_conformers(std::size_t torsions) {
  return 8 + 20 * std::min<std::size_t>(torsions, 10);
}

}  // namespace surveying

/// Those that are given, and all that flaps and inversions lead to. Lowest first.
inline std::vector<RelaxedPoint> ring_shapes_of(const std::vector<Molecule>& given,
                                                Relaxations& relaxations, double window) {
  constexpr double pass = 15;  // a chair gets to the other through a boat, above the window
  constexpr std::size_t most_starts = 96;
  const RingShapes rings(given[0]);
  std::vector<Cloud<3>> starts;
  std::vector<Cloud<3>> tried;
  const auto consider = [&](const Cloud<3>& start) {
    const auto is_same = [&](const Cloud<3>& own) {
      return rings.distance(own, start) < surveying::ring_difference / 2;
    };
    if (tried.size() < most_starts && std::ranges::none_of(tried, is_same))
      starts.push_back(tried.emplace_back(start));
  };
  for (const Molecule& molecule : given) consider(positions_of(molecule));
  std::vector<RelaxedPoint> shapes;
  for (int round = 1; !starts.empty(); ++round) {
    std::vector<RelaxedPoint> ends =
        relaxations.of(std::exchange(starts, {}), surveying::tight, 0.1 * round / (round + 2));
    sort_by(ends, &RelaxedPoint::energy);
    for (const RelaxedPoint& end : ends) {
      const auto rules_out = [&](const RelaxedPoint& own) {
        return end.energy > own.energy + window + pass ||
               rings.distance(own.atoms, end.atoms) < surveying::ring_difference;
      };
      if (std::ranges::any_of(shapes, rules_out)) continue;
      shapes.push_back(end);
      for (const Cloud<3>& next : rings.neighbours_of(end.atoms)) consider(next);
    }
  }
  sort_by(shapes, &RelaxedPoint::energy);
  while (!shapes.empty() && (shapes.size() > surveying::most_ring_shapes ||
                             shapes.back().energy > shapes[0].energy + window))
    shapes.pop_back();
  return shapes;
}

/// If the geometry that was given cannot be relaxed, one nearby may.
inline std::vector<Molecule> shaken(const Molecule& molecule, int attempt) {
  const RandomStream random(attempt);
  Cloud<3> atoms = positions_of(molecule);
  for (Index k = 0; k < 3 * std::ssize(atoms); ++k)
    atoms[k / 3].entries.at(k % 3) += 0.06 * (random.uniform(k) - 0.5);
  return {with_positions(molecule, atoms)};
}

/// Adds the survey's points that lie far from all others, from the lowest up.
inline std::vector<RelaxedPoint> with_slopes(std::vector<RelaxedPoint> chosen, const Survey& survey,
                                             double window) {
  constexpr double spacing = 0.55;  // in radians
  constexpr std::size_t most = 640;
  std::vector<RelaxedPoint> others = survey.points();
  sort_by(others, &RelaxedPoint::energy);
  const double ceiling = chosen[0].energy + 1.2 * window;
  for (const RelaxedPoint& point : others) {
    const auto is_near = [&](const RelaxedPoint& own) {
      return own.ring_shape == point.ring_shape &&
             survey.symmetry().distance(own.angles, point.angles) < spacing;
    };
    if (point.energy < ceiling && chosen.size() < most && std::ranges::none_of(chosen, is_near))
      chosen.push_back(point);
  }
  return chosen;
}

/// The force field was fitted with hydrogens at neutron lengths, so they are put there.
inline Conformer conformer_at(const Molecule& molecule, const RelaxedPoint& point,
                              const ConformerTable& table) {
  const Cloud<3> atoms = at_neutron_lengths(with_positions(molecule, point.atoms)).first;
  std::vector<double> slopes(point.angles.size());
  const double energy = point.energy - table.zero;
  const double residual =
      energy - TorsionPhases(point.angles).sum(table.series[point.ring_shape], slopes);
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] = point.slopes[k] - slopes[k];
  return {measured_from(atoms, mean(atoms)), point.ring_shape, energy, residual, slopes};
}

/// `given` are conformations of one connected molecule, with its atoms in one order.
inline ConformerTable conformer_table(const std::vector<Molecule>& given,
                                      const std::vector<Torsion>& torsions,
                                      const AnyCalculator& calculator,
                                      const ConformerOptions& options) {
  using namespace surveying;
  const Molecule& molecule = given[0];
  Relaxations relaxations(molecule, torsions, calculator, options);
  std::vector<RelaxedPoint> shapes = ring_shapes_of(given, relaxations, options.window);
  for (int attempt = 0; attempt < 3 && shapes.empty(); ++attempt)
    shapes = ring_shapes_of(shaken(molecule, attempt), relaxations, options.window);
  require(!shapes.empty(), molecule.formula(),
          " could not be relaxed as a free molecule: ", relaxations.first_fault());

  Survey survey(molecule, torsions, shapes);
  const auto learn = [&](const std::vector<TorsionPoint>& wanted, double tolerance, double until) {
    std::vector<RelaxedPoint> points = relaxations.of(survey.starts_for(wanted), tolerance, until);
    survey.add(points);
    return points;
  };
  std::vector<RelaxedPoint> minima;
  if (!torsions.empty()) {
    learn(survey.scans(), loose, 0.2);
    for (int round = 1; round <= rounds; ++round) {
      learn(survey.least_known(points_for(torsions.size(), shapes.size()) / rounds), loose,
            0.2 + 0.55 * round / rounds);
    }
    std::vector<TorsionPoint> wanted = survey.minima(options.window + 3, 300 * torsions.size());
    if (wanted.size() > most_conformers(torsions.size()))
      wanted.resize(most_conformers(torsions.size()));
    minima = learn(wanted, tight, 1);
  }
  if (minima.empty()) {
    minima = shapes;
    for (int k = 0; RelaxedPoint & point : minima) point.ring_shape = k++;
  }
  sort_by(minima, &RelaxedPoint::energy);
  ConformerTable table{torsions, survey.series(), {}, 1, minima[0].energy, relaxations.warnings()};
  for (std::vector<Harmonic>& series : table.series)
    series.push_back({.cosine = survey.lowest() - table.zero});
  std::erase_if(minima,
                [&](const RelaxedPoint& own) { return own.energy > table.zero + options.window; });
  table.minima = static_cast<int>(minima.size());
  for (const RelaxedPoint& point : with_slopes(minima, survey, options.window))
    table.conformers.push_back(conformer_at(molecule, point, table));
  return table;
}

}  // namespace etr::detail
