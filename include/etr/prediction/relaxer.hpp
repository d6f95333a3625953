// Relaxes the crystals of one group and one choice of molecules.
#pragma once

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
  /// `kinds` gives each body's molecule. Throws unless they are neutral together.
  Relaxer(std::shared_ptr<const MoleculeSet> set, SpaceGroup group, std::vector<int> kinds,
          double duplicate_tolerance)
      : set_(std::move(set)), group_(std::move(group)), freedom_(group_), kinds_(std::move(kinds)) {
    std::vector<const Molecule*> bodies;
    double charge = 0;
    for (const int kind : kinds_) {
      bodies.push_back(&set_->molecules[kind]);
      shapes_.push_back(set_->subjects[kind].shape);
      spin_scales_.push_back(spin_scale(positions_of(*bodies.back())));
      own_energy_ += bodies.back()->energy.value_or(0);
      charge += net_charge(*bodies.back());
    }
    require(charge == 0, "the cell is not neutral: its asymmetric unit has the charge ", charge);
    set_->surface.exact(group_, kinds_);
    units_ = static_cast<double>(formula_units(bodies));
    duplicates_ = DuplicateTest<3>::of(shapes_, duplicate_tolerance);
  }

  [[nodiscard]] const SpaceGroup& group() const { return group_; }
  [[nodiscard]] const Freedom<3>& freedom() const { return freedom_; }
  [[nodiscard]] const std::vector<int>& kinds() const { return kinds_; }
  [[nodiscard]] const DuplicateTest<3>& duplicates() const { return duplicates_; }
  [[nodiscard]] double units() const { return units_; }  // of the formula, in the asymmetric unit

  /// A repeat of a known minimum borrows its invariants.
  [[nodiscard]] Relaxation relaxed(Placement<3> placement, DescentSettings settings,
                                   std::span<const Minimum> known = {}) const {
    settings.ceiling -= own_energy_;
    Descent descent(group_, freedom_, spin_scales_, set_->surface.fast(group_, kinds_));
    const double energy = descent.run(placement, settings);
    if (energy >= settings.ceiling) return {.dropped = energy == collapsed};
    const double density = density_of(shapes_, group_, placement);
    Minimum minimum{std::move(placement), energy + own_energy_, density};
    const auto repeated =
        std::ranges::find_if(known, [&](const Minimum& own) { return repeats(own, minimum); });
    if (repeated == known.end() && (has_clash(minimum.placement) || has_evaporated(minimum)))
      return {.dropped = true};
    minimum.amd = repeated != known.end()
                      ? repeated->amd
                      : average_distances(duplicates_.pdd(group_, minimum.placement));
    return {.minimum = std::move(minimum)};
  }

  void add_pdd(Minimum& minimum) const {
    if (minimum.pdd.empty()) minimum.pdd = duplicates_.pdd(group_, minimum.placement);
  }

  /// The AMD of the bodies' centres. That of a large molecule's atoms hardly reaches its
  /// neighbours.
  [[nodiscard]] Point<8> centre_distances(const Minimum& minimum) const {
    const Linear<3>& lattice = minimum.placement.lattice;
    const std::vector<Pose<3>> poses = minimum.placement.poses(group_);
    const double side =
        std::cbrt(std::abs(determinant(lattice)) / static_cast<double>(poses.size()));
    Point<8> mean{};
    for (std::size_t first = 0; first < poses.size(); first += group_.order()) {
      std::vector<double> distances(mean.entries.size(), 1.6 * side);
      for (const Pose<3>& pose : neighbours(lattice, poses, first, distances[0]))
        distances.push_back(norm(pose.centre));
      std::ranges::sort(distances);
      for (std::size_t k = 0; double& x : mean.entries)
        x += distances[k++] / static_cast<double>(kinds_.size());
    }
    return mean;
  }

  /// The crystal in a conventional cell, with its energy in double precision.
  [[nodiscard]] Found<3> reported(const Minimum& minimum) const {
    const Placement<3> placement = conventional(group_, freedom_, minimum.placement);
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
  [[nodiscard]] std::vector<Cluster> clusters(const Minimum& minimum, std::size_t size) const {
    return clusters_of(set_->members, packing_of(group_, kinds_, minimum.placement, 0), size);
  }

  /// Whether the energy, the volume and the shortest translations all agree.
  static bool repeats(const Minimum& a, const Minimum& b) {
    if (std::abs(a.energy - b.energy) > 0.005 || std::abs(a.density - b.density) > 5e-4)
      return false;
    const auto edges = [](const Minimum& minimum) {
      Placement<3> cell{minimum.placement.lattice, {}};
      use_shortest_basis(cell);
      return Point<3>{norm(cell.lattice[0]), norm(cell.lattice[1]), norm(cell.lattice[2])};
    };
    return norm(edges(a) - edges(b)) < 0.03;
  }

  [[nodiscard]] bool has_evaporated(const Minimum& minimum) const {
    constexpr double surely_dense = 0.55;
    if (minimum.density > surely_dense || !set_->surface.has_sites()) return false;
    std::vector<Cloud<3>> bodies;
    bodies.reserve(kinds_.size());
    for (const int kind : kinds_) bodies.push_back(positions_of(set_->molecules[kind]));
    return !is_cohesive(minimum.placement.lattice, minimum.placement.poses(group_), bodies,
                        largest_circumradius(shapes_));
  }

  /// Whether atoms of two molecules are as close as in a bond.
  [[nodiscard]] bool has_clash(const Placement<3>& placement) const {
    constexpr double least_stretch = 0.8;
    constexpr double least_distance = 1.2;
    const std::vector<Pose<3>> poses = placement.poses(group_);
    const double reach = largest_circumradius(shapes_);
    for (std::size_t first = 0; first < poses.size(); first += group_.order()) {
      const Molecule& own = set_->molecules[kinds_[poses[first].body]];
      const Linear<3> back = transposed(poses[first].rotation);
      for (const Pose<3>& pose : neighbours(placement.lattice, poses, first, 2 * reach)) {
        for (const Atom& other : set_->molecules[kinds_[pose.body]].atoms) {
          const Point<3> at = back * (pose.rotation * to_point(other.position) + pose.centre);
          const auto clashes = [&](const Atom& atom) {
            const double r = norm(to_point(atom.position) - at);
            return r < least_distance ||
                   r < least_stretch * (element(atom.number).covalent_radius +
                                        element(other.number).covalent_radius);
          };
          if (norm(at) < reach + 1 && std::ranges::any_of(own.atoms, clashes)) return true;
        }
      }
    }
    return false;
  }

  std::shared_ptr<const MoleculeSet> set_;
  SpaceGroup group_;
  Freedom<3> freedom_;
  std::vector<int> kinds_;
  Shapes<3> shapes_;
  std::vector<Linear<3>> spin_scales_;
  DuplicateTest<3> duplicates_{};
  double own_energy_ = 0;
  double units_ = 1;
};

}  // namespace etr::detail
