// Relaxes the crystals of one group and one choice of molecules.
#pragma once

#include "etr/crystal/cell.hpp"
#include "etr/crystal/duplicates.hpp"
#include "etr/energy/descent.hpp"
#include "etr/packing/certify.hpp"
#include "etr/prediction/cohesion.hpp"
#include "etr/prediction/minima.hpp"
#include "etr/prediction/molecule_set.hpp"
#include "etr/prediction/options.hpp"

namespace etr::detail {

/// Its placements are in angstrom, and in the frame of the group's Freedom.
class Relaxer {
 public:
  /// `kinds` gives each body's molecule. A cell that is given is held. Throws unless they are
  /// neutral together.
  Relaxer(std::shared_ptr<const MoleculeSet> set, SpaceGroup group, std::vector<int> kinds,
          double duplicate_tolerance, const std::optional<Cell>& cell = {})
      : set_(std::move(set)), group_(std::move(group)), freedom_(group_), kinds_(std::move(kinds)) {
    std::vector<const Molecule*> bodies;
    double charge = 0;
    for (const int kind : kinds_) {
      bodies.push_back(&set_->molecules[kind]);
      shapes_.push_back(set_->subjects[kind].shape);
      own_energy_ += bodies.back()->energy.value_or(0);
      charge += net_charge(*bodies.back());
    }
    require(charge == 0, "the cell is not neutral: its asymmetric unit has the charge ", charge);
    set_->surface.exact(group_, kinds_);
    units_ = static_cast<double>(formula_units(bodies));
    duplicates_ = DuplicateTest<3>::of(shapes_, duplicate_tolerance);
    if (!cell) return;
    held_ = in_frame_of(freedom_, {lattice_in(group_, *cell), {}}).lattice;
    freedom_.strains.clear();
    freedom_.shears.clear();
  }

  /// The lattice, if it is held.
  [[nodiscard]] const std::optional<Linear<3>>& held() const { return held_; }
  [[nodiscard]] const SpaceGroup& group() const { return group_; }
  [[nodiscard]] const Freedom<3>& freedom() const { return freedom_; }
  [[nodiscard]] const std::vector<int>& kinds() const { return kinds_; }
  [[nodiscard]] const DuplicateTest<3>& duplicates() const { return duplicates_; }
  [[nodiscard]] bool is_flexible() const { return !set_->models.empty(); }
  /// Whether any body has more than one shape.
  [[nodiscard]] bool changes_shape() const {
    return is_flexible() && std::ranges::any_of(kinds_, [&](int kind) {
             return set_->models[kind]->conformer_count() > 1 ||
                    set_->models[kind]->tree().size() > 0;
           });
  }
  [[nodiscard]] double units() const { return units_; }  // of the formula, in the asymmetric unit

  /// A repeat of a known minimum borrows its invariants.
  [[nodiscard]] Relaxation relaxed(Placement<3> placement, DescentSettings settings,
                                   std::span<const Minimum> known = {}) const {
    settings.ceiling -= own_energy_;
    const double energy = descended(placement, settings);
    if (energy >= settings.ceiling) return {.dropped = energy == collapsed};
    const double density = density_of(shapes_, group_, placement);
    Minimum minimum{std::move(placement), energy + own_energy_, density};
    const auto repeated =
        std::ranges::find_if(known, [&](const Minimum& own) { return repeats(own, minimum); });
    if (repeated == known.end() && (has_clash(minimum.placement) || has_evaporated(minimum)))
      return {.dropped = true};
    minimum.amd =
        repeated != known.end() ? repeated->amd : average_distances(pdd_of(minimum.placement));
    return {.minimum = std::move(minimum)};
  }

  void add_pdd(Minimum& minimum) const {
    if (minimum.pdd.empty()) minimum.pdd = pdd_of(minimum.placement);
  }

  /// The crystal in a conventional cell, with its energy in double precision.
  [[nodiscard]] Found<3> reported(const Minimum& minimum) const {
    const Placement<3> placement =
        held_ ? minimum.placement.mapped(transposed(orthonormalised(*held_)), 1)
              : conventional(group_, freedom_, minimum.placement);
    Gradient gradient;
    return {packing_of(group_, kinds_, placement, density_of(shapes_, group_, placement)),
            minimum.times_found,
            {},
            set_->surface.exact(group_, kinds_)(placement, gradient) + own_energy_};
  }

  /// Whether a crystal of this group and one of another have an RMSD15 within the limit.
  [[nodiscard]] bool coincide(const Minimum& own, const Relaxer& second, const Minimum& other,
                              double limit) const {
    return set_->overlay.rmsd(clusters(own, cluster_size),
                              second.clusters(other, surroundings_size), limit) <= limit;
  }

 private:
  /// A flexible body that has come nearer to another conformer goes on from that one, so that a
  /// crystal's energy does not depend on the way to it.
  double descended(Placement<3>& placement, const DescentSettings& settings) const {
    constexpr double leeway = 5;  // in kJ/mol: another conformer seldom gains more
    constexpr int most_changes = 2;
    DescentSettings first = settings;
    first.ceiling += is_flexible() ? leeway : 0;
    const auto descent = [&] {
      return set_->descent(group_, freedom_, kinds_, placement.conformations);
    };
    if (held_ && !shrink_to(*held_, placement, descent())) return collapsed;
    first.dilations = held_ ? 0 : first.dilations;
    double energy = descent().run(placement, first);
    for (int k = 0; k < most_changes && energy < first.ceiling && take_nearer_conformers(placement);
         ++k)
      energy = descent().run(placement, {settings.flatness, settings.ceiling, first.dilations});
    return energy;
  }

  /// Molecules that lie across each other in a full cell stay so. So a start is in a larger one,
  /// which shrinks in steps. False if it collapses.
  static bool shrink_to(const Linear<3>& lattice, Placement<3>& placement, Descent descent) {
    constexpr double step = 1.05;
    const auto scale = [&] { return norm(placement.lattice) / norm(lattice); };
    for (int dilations = 12; scale() > 1 + 1e-9; dilations = 0) {
      if (descent.run(placement, {.flatness = 2, .dilations = dilations}) == collapsed)
        return false;
      placement.lattice = std::max(1.0, scale() / step) * lattice;
    }
    return true;
  }

  bool take_nearer_conformers(Placement<3>& placement) const {
    bool changed = false;
    for (std::size_t body = 0; body < placement.conformations.size(); ++body) {
      Conformation& own = placement.conformations[body];
      if (const auto nearer = set_->models[kinds_[body]]->from_nearer(own, true)) {
        own = nearer->conformation;
        placement.sites[body].rotation = placement.sites[body].rotation * nearer->pose.turn;
        changed = true;
      }
    }
    return changed;
  }

  /// Each body's.
  [[nodiscard]] std::vector<Cloud<3>> atoms_in(const Placement<3>& placement) const {
    std::vector<Cloud<3>> bodies;
    bodies.reserve(kinds_.size());
    for (const int kind : kinds_) {
      bodies.push_back(is_flexible()
                           ? set_->models[kind]->atoms(placement.conformations[bodies.size()])
                           : positions_of(set_->molecules[kind]));
    }
    return bodies;
  }

  /// Of the van der Waals balls, from a body's centre.
  [[nodiscard]] double reach_of(const std::vector<Cloud<3>>& bodies) const {
    double reach = largest_circumradius(shapes_);
    for (const Cloud<3>& atoms : bodies)
      reach = std::max(reach, is_flexible() ? extent(atoms) + 1 : 0);
    return reach;
  }

  /// Of a flexible body, only the skeleton counts: its methyl groups lie as in its conformer.
  [[nodiscard]] std::vector<DistanceRow> pdd_of(const Placement<3>& placement) const {
    if (!changes_shape()) return duplicates_.pdd(group_, placement);
    std::vector<Cloud<3>> bodies = atoms_in(placement);
    for (std::size_t body = 0; Cloud<3> & atoms : bodies)
      atoms = picked(atoms, set_->models[kinds_[body++]]->skeleton());
    return distance_distribution(bodies, group_, placement, duplicates_.length);
  }

  [[nodiscard]] std::vector<Cluster> clusters(const Minimum& minimum, std::size_t size) const {
    const Placement<3>& placement = minimum.placement;
    if (!changes_shape())
      return clusters_of(set_->members, packing_of(group_, kinds_, placement, 0), size);
    return clusters_of(
        set_->overlay.members_of(set_->molecules_in(kinds_, placement.conformations)),
        packing_of(group_, counting(kinds_.size()), placement, 0), size);
  }

  /// Whether the energy, the volume and the shortest translations all agree.
  static bool repeats(const Minimum& a, const Minimum& b) {
    if (std::abs(a.energy - b.energy) > 0.005 || std::abs(a.density - b.density) > 5e-4)
      return false;
    return norm(shortest_edges(a.placement.lattice) - shortest_edges(b.placement.lattice)) < 0.03;
  }

  [[nodiscard]] bool has_evaporated(const Minimum& minimum) const {
    constexpr double surely_dense = 0.55;
    if (minimum.density > surely_dense || !set_->surface.has_sites()) return false;
    const std::vector<Cloud<3>> bodies = atoms_in(minimum.placement);
    return !is_cohesive(minimum.placement.lattice, minimum.placement.poses(group_), bodies,
                        reach_of(bodies));
  }

  /// Whether atoms of two molecules are as close as in a bond.
  [[nodiscard]] bool has_clash(const Placement<3>& placement) const {
    constexpr double least_stretch = 0.8;
    constexpr double least_distance = 1.2;
    const std::vector<Pose<3>> poses = placement.poses(group_);
    const std::vector<Cloud<3>> bodies = atoms_in(placement);
    const double reach = reach_of(bodies);
    const auto radius = [&](int body, std::size_t atom) {
      return element(set_->molecules[kinds_[body]].atoms[atom].number).covalent_radius;
    };
    for (std::size_t first = 0; first < poses.size(); first += group_.order()) {
      const int own = poses[first].body;
      const Linear<3> back = transposed(poses[first].rotation);
      for (const Pose<3>& pose : neighbours(placement.lattice, poses, first, 2 * reach)) {
        for (std::size_t j = 0; j < bodies[pose.body].size(); ++j) {
          const Point<3> at = back * (pose.rotation * bodies[pose.body][j] + pose.centre);
          for (std::size_t i = 0; norm(at) < reach + 1 && i < bodies[own].size(); ++i) {
            const double r = norm(bodies[own][i] - at);
            if (r < least_distance || r < least_stretch * (radius(own, i) + radius(pose.body, j)))
              return true;
          }
        }
      }
    }
    return false;
  }

  std::shared_ptr<const MoleculeSet> set_;
  SpaceGroup group_;
  Freedom<3> freedom_;
  std::vector<int> kinds_;
  std::optional<Linear<3>> held_;
  Shapes<3> shapes_;
  DuplicateTest<3> duplicates_{};
  double own_energy_ = 0;
  double units_ = 1;
};

}  // namespace etr::detail
