// Where the relaxations of flexible molecules start: in conformations drawn by their strain, in
// those of the lowest crystals, and in those crystals with a torsion turned.
#pragma once

#include "etr/prediction/molecule_set.hpp"
#include "etr/prediction/starts.hpp"

namespace etr::detail {
namespace starting {

/// Of the strain of a fresh conformation, in kJ/mol.
inline constexpr double temperature = 6;
/// The shares of the starts that take a low crystal, and turn a torsion, move its bodies, or keep
/// only its conformations.
inline constexpr double turn_share = 0.15;
inline constexpr double move_share = 0.2;
inline constexpr double repack_share = 0.15;

}  // namespace starting

/// One step of Metropolis's chain. False if it stays.
inline bool turn_torsion(const StrainModel& model, Conformation& own, double& strain,
                         double temperature, RandomDraws& random) {
  Conformation next = own;
  double& turn = next.turns[random.below(next.turns.size())];
  turn = centred_angle(turn + two_pi * random.uniform());
  const double next_strain = model.strain(next);
  if (next_strain - strain > -temperature * std::log(random.uniform())) return false;
  own = std::move(next);
  strain = next_strain;
  return true;
}

inline int draw_conformer(const StrainModel& model, RandomDraws& random) {
  while (true) {
    const int k = random.below(model.table().minima);
    if (random.chance(std::exp(-model.table().conformers[k].energy / starting::temperature)))
      return k;
  }
}

inline Conformation draw_conformation(const StrainModel& model, RandomDraws& random) {
  if (model.conformer_count() == 1 && model.tree().size() == 0) return model.unturned(0);
  Conformation own = model.unturned(draw_conformer(model, random));
  double strain = model.strain(own);
  for (std::size_t step = 0; step < 2 * own.turns.size(); ++step)
    turn_torsion(model, own, strain, starting::temperature, random);
  const std::optional<PosedConformation> nearer = model.from_nearer(own, true);
  return nearer ? nearer->conformation : own;
}

/// Turns one torsion far, or now and then takes another conformer, and lays it on the old shape.
inline void change_conformation(const StrainModel& model, Conformation& own, Linear<3>& rotation,
                                RandomDraws& random) {
  constexpr double least_turn = 0.7;
  constexpr double other_share = 0.25;
  const Conformation before = own;
  double strain = model.strain(own);
  for (int attempt = 0; attempt < 40 && !own.turns.empty(); ++attempt) {
    turn_torsion(model, own, strain, 1.5 * starting::temperature, random);
    if (torsion_distance(own.turns, before.turns) > least_turn) break;
  }
  if (model.conformer_count() > 1 && (own.turns.empty() || random.chance(other_share)))
    own = draw_conformation(model, random);
  rotation = rotation * best_rotation(model.atoms(own), model.atoms(before));
}

/// The bodies as balls, in these conformations.
inline Problem<3> ball_problem(const MoleculeSet& set, const SpaceGroup& group,
                               const std::vector<int>& kinds,
                               const std::vector<Conformation>& conformations) {
  Mixture<3> mixture;
  for (std::size_t body = 0; body < kinds.size(); ++body) {
    const Shape<3>& usual = set.subjects[kinds[body]].shape;
    std::vector<Part<3>> parts = usual.parts();
    for (std::size_t k = 0;
         const Point<3>& atom : set.models[kinds[body]]->atoms(conformations[body]))
      parts[k++].points = to_eigen(atom);
    mixture.push_back({Shape<3>(parts, usual.volume(), Unchecked{}), 1});
  }
  return {prepared(mixture), group};
}

inline Start draw_flexible_start(const MoleculeSet& set, const SpaceGroup& group,
                                 const std::vector<int>& kinds, const Minima& known,
                                 RandomDraws& random, const std::vector<int>& either_hand) {
  using namespace starting;
  const double choice = known.entries.empty() ? 1 : random.uniform();
  const Minimum* const parent =
      choice < turn_share + move_share + repack_share ? &draw_parent(known, random) : nullptr;
  Placement<3> placement = parent != nullptr ? parent->placement : Placement<3>{};
  if (parent == nullptr) {
    for (const int kind : kinds)
      placement.conformations.push_back(draw_conformation(*set.models[kind], random));
  }
  bool moves = choice >= turn_share;
  if (!moves) {
    const int body = random.below(kinds.size());
    const StrainModel& model = *set.models[kinds[body]];
    moves = model.tree().size() == 0 && model.conformer_count() == 1;
    if (!moves)
      change_conformation(model, placement.conformations[body], placement.sites[body].rotation,
                          random);
  }
  const Problem<3> problem = ball_problem(set, group, kinds, placement.conformations);
  const double size = problem.bodies().size;
  if (choice < turn_share + move_share) {
    Placement<3> hop = placement.mapped(identity<3>(), 1 / size);
    if (moves) hop = hopped(problem, hop, random);
    return {hop.mapped(identity<3>(), size * std::max(1.0, hop_cap * problem.dilation_for(hop, 1))),
            parent};
  }
  Placement<3> cell = random_cell(problem, either_hand, random);
  cell.conformations = std::move(placement.conformations);
  return {cell.mapped(identity<3>(), squeeze * size)};
}

}  // namespace etr::detail
