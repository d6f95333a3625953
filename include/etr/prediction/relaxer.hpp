// Relaxes the crystals of one group and one choice of molecules.
#pragma once

#include "etr/packing/cell/certify.hpp"
#include "etr/packing/sweep/shortlist.hpp"
#include "etr/prediction/stock.hpp"

namespace etr::detail {

/// Its placements are in angstrom, and in the frame of the group's Freedom.
class Relaxer {
 public:
  /// `kinds` gives each body's molecule. Throws unless they are neutral together.
  Relaxer(std::shared_ptr<const Stock> stock, SpaceGroup group, std::vector<int> kinds,
          double duplicate_tolerance)
      : stock_(std::move(stock)),
        group_(std::move(group)),
        freedom_(group_),
        kinds_(std::move(kinds)) {
    std::vector<const Molecule*> bodies;
    double charge = 0;
    for (const int kind : kinds_) {
      bodies.push_back(&stock_->molecules[kind]);
      shapes_.push_back(stock_->subjects[kind].shape);
      spin_scales_.push_back(spin_scale(positions_of(*bodies.back())));
      own_energy_ += bodies.back()->energy.value_or(0);
      charge += net_charge(*bodies.back());
    }
    require(charge == 0, "the cell is not neutral: its asymmetric unit has the charge ", charge);
    stock_->surface.exact(group_, kinds_);
    units_ = static_cast<double>(formula_units(bodies));
    likeness_ = likeness_of(shapes_, duplicate_tolerance);
  }

  [[nodiscard]] const SpaceGroup& group() const { return group_; }
  [[nodiscard]] const Freedom<3>& freedom() const { return freedom_; }
  [[nodiscard]] const std::vector<int>& kinds() const { return kinds_; }
  [[nodiscard]] const Likeness<3>& likeness() const { return likeness_; }
  [[nodiscard]] double units() const { return units_; }  // of the formula, in the asymmetric unit

  /// The energy is that of an asymmetric unit, with the conformers' own, or else `collapsed`. Only
  /// an outcome below the ceiling has a placement. A repeat of a known one borrows its invariants.
  [[nodiscard]] Outcome<3> relaxed(Placement<3> placement, DescentSettings settings,
                                   std::span<const Outcome<3>> known = {}) const {
    settings.ceiling -= own_energy_;
    Descent descent(group_, freedom_, spin_scales_, stock_->surface.fast(group_, kinds_));
    const double energy = descent.run(placement, settings);
    Outcome<3> outcome;
    outcome.density = 1;
    outcome.energy = energy + own_energy_;
    if (energy >= settings.ceiling) return outcome;
    outcome.density = density_of(shapes_, group_, placement);
    outcome.times_found = 1;
    outcome.placement = std::move(placement);
    const auto twin =
        std::ranges::find_if(known, [&](const Outcome<3>& own) { return repeats(own, outcome); });
    if (twin != known.end()) {
      outcome.amd = twin->amd;
    } else if (has_clash(outcome.placement)) {
      outcome.energy = collapsed;
      outcome.placement = {};
    } else {
      outcome.amd = average_distances(likeness_.pdd(group_, outcome));
    }
    return outcome;
  }

  /// In a conventional cell, with its energy in double precision.
  [[nodiscard]] Found<3> reported(const Outcome<3>& outcome) const {
    const Placement<3> placement = conventional(group_, freedom_, outcome.placement);
    Slope slope;
    return {packing_of(group_, kinds_, placement, density_of(shapes_, group_, placement)),
            outcome.times_found,
            {},
            stock_->surface.exact(group_, kinds_)(placement, slope) + own_energy_};
  }

  /// Whether a crystal of this group and one of another have an RMSD15 within the limit.
  [[nodiscard]] bool coincide(const Outcome<3>& own, const Relaxer& second, const Outcome<3>& other,
                              double limit) const {
    return stock_->overlay.rmsd(clusters(own, cluster_size),
                                second.clusters(other, surroundings_size), limit) <= limit;
  }

 private:
  [[nodiscard]] std::vector<Cluster> clusters(const Outcome<3>& outcome, std::size_t size) const {
    return clusters_of(stock_->members, packing_of(group_, kinds_, outcome.placement, 0), size);
  }

  /// Whether the energy, the volume and the shortest translations all agree.
  static bool repeats(const Outcome<3>& a, const Outcome<3>& b) {
    if (std::abs(a.energy - b.energy) > 0.005 || std::abs(a.density - b.density) > 5e-4)
      return false;
    const auto edges = [](const Outcome<3>& outcome) {
      Placement<3> cell{outcome.placement.lattice, {}};
      use_shortest_basis(cell);
      return Point<3>{norm(cell.lattice[0]), norm(cell.lattice[1]), norm(cell.lattice[2])};
    };
    return norm(edges(a) - edges(b)) < 0.03;
  }

  /// Whether atoms of two molecules are as close as in a bond.
  [[nodiscard]] bool has_clash(const Placement<3>& placement) const {
    constexpr double least_stretch = 0.8;
    constexpr double least_distance = 1.2;
    const std::vector<Pose<3>> poses = placement.poses(group_);
    const double reach = largest_circumradius(shapes_);
    for (std::size_t first = 0; first < poses.size(); first += group_.order()) {
      const Molecule& own = stock_->molecules[kinds_[poses[first].body]];
      const Linear<3> back = transposed(poses[first].rotation);
      for (const Pose<3>& pose : neighbours(placement.lattice, poses, first, 2 * reach)) {
        for (const Atom& other : stock_->molecules[kinds_[pose.body]].atoms) {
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

  std::shared_ptr<const Stock> stock_;
  SpaceGroup group_;
  Freedom<3> freedom_;
  std::vector<int> kinds_;
  Shapes<3> shapes_;
  std::vector<Linear<3>> spin_scales_;
  Likeness<3> likeness_{};
  double own_energy_ = 0;
  double units_ = 1;
};

}  // namespace etr::detail
