// The lattice energy in double precision, by Ewald's sums with a Gaussian, for 1 / r and 1 / r^6.
// It gives the energies that are reported, and is the reference of the fast sums. A polar cell has
// no surface term: the crystal is wrapped in tin foil.
#pragma once

#include <complex>
#include <numbers>

#include "etr/core/elementary.hpp"
#include "etr/crystal/neighbours.hpp"
#include "etr/energy/model.hpp"
#include "etr/energy/sums/energy_sum.hpp"
#include "etr/energy/sums/splitting.hpp"

namespace etr::detail {

class PlainSum {
 public:
  /// `bodies` has the sites of each independent body.
  PlainSum(std::vector<Sites> bodies, SpaceGroup group)
      : bodies_(std::move(bodies)), group_(std::move(group)) {
    for (const Sites& sites : bodies_) {
      for (const InteractionSite& site : sites)
        reach_ = std::max(reach_, norm(to_point(site.position)));
    }
  }

  double operator()(const Placement<3>& placement, Gradient& gradient) {
    gradient.clear(bodies_.size());
    pulls_.clear();
    for (const Sites& sites : bodies_) pulls_.emplace_back(sites.size());
    if (!is_roomy(placement.lattice, group_.order())) return collapsed;
    volume_ = std::abs(determinant(placement.lattice));
    // This cut-off makes the two sums about equally costly.
    cutoff_ = std::max(10.0, std::pow(200 * volume_ * order(), 1.0 / 6));
    alpha_ = sharpness / cutoff_;
    const std::vector<Pose<3>> poses = placement.poses(group_);
    double energy = wave_sum(placement.lattice, poses, gradient);
    for (std::size_t first = 0; first < poses.size(); first += group_.order()) {
      const int body = poses[first].body;
      energy -= smooth_within(bodies_[body]);
      const std::vector<Placed> own = placed(poses[first]);
      for (const Pose<3>& pose : neighbours(placement.lattice, poses, first, cutoff_ + 2 * reach_))
        energy += pair_sum(own, body, pose, gradient) / 2;
      pulls_[body] = transformed(pulls_[body], transposed(poses[first].rotation));
      add_pulls_within(bodies_[body], pulls_[body]);
    }
    return energy;
  }

  /// The last energy's derivatives by a body's sites, in its own frame.
  [[nodiscard]] const Cloud<3>& pulls(std::size_t body) const { return pulls_[body]; }

 private:
  static constexpr double sharpness = 3.9;  // both sums stop where a Gaussian is exp(-sharpness^2)
  static constexpr double root_pi = 1 / std::numbers::inv_sqrtpi;

  /// A site, turned but not moved, with the square roots of A and C.
  struct Placed {
    Point<3> arm;
    double charge;
    double root_a;
    double b;
    double root_c;
  };

  [[nodiscard]] double order() const { return static_cast<double>(group_.order()); }

  [[nodiscard]] std::vector<Placed> placed(const Pose<3>& pose) const {
    std::vector<Placed> result;
    result.reserve(bodies_[pose.body].size());
    for (const auto& [position, charge, exp6] : bodies_[pose.body]) {
      result.push_back({pose.rotation * to_point(position), charge, std::sqrt(exp6.a), exp6.b,
                        std::sqrt(exp6.c)});
    }
    return result;
  }

  double pair_sum(const std::vector<Placed>& own, int body, const Pose<3>& pose,
                  Gradient& gradient) {
    double energy = 0;
    for (const Placed& other : placed(pose)) {
      for (const Placed& site : own) {
        const Point<3> between = pose.centre + other.arm - site.arm;
        const double square = dot(between, between);
        if (square > cutoff_ * cutoff_) continue;
        const double r = std::sqrt(square);
        if (r < closest_sites) return collapsed;
        const double x = alpha_ * alpha_ * square;
        const double gaussian = std::exp(-x);
        const double charges = coulomb_constant * site.charge * other.charge;
        const double coulomb = charges * std::erfc(alpha_ * r) / r;
        const double b = (site.b + other.b) / 2;
        const double repulsion = site.root_a * other.root_a * std::exp(-b * r);
        const double bare = site.root_c * other.root_c * gaussian / (square * square * square);
        const double dispersion = bare * (1 + x + x * x / 2);
        energy += coulomb + repulsion - dispersion;
        const double r_times_derivative = 6 * dispersion + bare * x * x * x - b * r * repulsion -
                                          coulomb - charges * 2 * alpha_ / root_pi * gaussian;
        const Point<3> pull = (r_times_derivative / square) * between;
        pulls_[body][&site - own.data()] -= pull;
        gradient.by_move[body] -= pull;
        gradient.by_turn[body] -= cross(site.arm, pull);
        add_outer(gradient.by_strain, 0.5 * pull, pose.centre);
      }
    }
    return energy;
  }

  /// What the sum over waves counts between the sites of one molecule.
  [[nodiscard]] double smooth_within(const Sites& sites) const {
    double energy = 0;
    for (const InteractionSite& a : sites) {
      for (const InteractionSite& b : sites) {
        const double y = alpha_ * norm(to_point(a.position) - to_point(b.position));
        const double x = y * y;
        const double coulomb = y < 1e-6 ? 2 / root_pi : std::erf(y) / y;
        const double dispersion = x < 1e-2 ? std::exp(-x) * (1 + x / 4 + x * x / 20) / 6
                                           : (1 - std::exp(-x) * (1 + x + x * x / 2)) / (x * x * x);
        energy += coulomb_constant * a.charge * b.charge * alpha_ * coulomb -
                  std::sqrt(a.exp6.c * b.exp6.c) * std::pow(alpha_, 6) * dispersion;
      }
    }
    return energy / 2;
  }

  /// The derivatives of minus smooth_within().
  void add_pulls_within(const Sites& sites, Cloud<3>& pulls) const {
    for (std::size_t k = 0; const InteractionSite& a : sites) {
      for (const InteractionSite& b : sites) {
        const Point<3> between = to_point(a.position) - to_point(b.position);
        const double x = alpha_ * alpha_ * dot(between, between);
        if (x < 1e-12) continue;
        // Both are minus twice the derivative by x.
        const double coulomb =
            (std::erf(std::sqrt(x)) / std::sqrt(x) - 2 / root_pi * std::exp(-x)) / x;
        const double dispersion =
            x < 1e-2 ? std::exp(-x) * (1 + x / 5 + x * x / 30) / 4
                     : (6 - std::exp(-x) * (6 + x * (6 + x * (3 + x)))) / (x * x * x * x);
        pulls[k] += alpha_ * alpha_ *
                    (coulomb_constant * a.charge * b.charge * alpha_ * coulomb -
                     std::sqrt(a.exp6.c * b.exp6.c) * std::pow(alpha_, 6) * dispersion) *
                    between;
      }
      ++k;
    }
  }

  double wave_sum(const Linear<3>& lattice, const std::vector<Pose<3>>& poses, Gradient& gradient) {
    std::vector<std::vector<Placed>> copies;
    copies.reserve(poses.size());
    for (const Pose<3>& pose : poses) copies.push_back(placed(pose));
    double energy = add_wave({}, poses, copies, gradient) / 2;
    const Linear<3> dual = two_pi * transposed(inverse(lattice));
    // Of two opposite waves, the one that leans this way stands for both.
    const Point<3> aslant{1, std::numbers::egamma, std::numbers::inv_pi};
    for (const Pose<3>& wave : neighbours(dual, {Pose<3>{}}, 0, 2 * sharpness * alpha_)) {
      if (dot(wave.centre, aslant) > 0) energy += add_wave(wave.centre, poses, copies, gradient);
    }
    gradient.by_strain = gradient.by_strain - energy * identity<3>();
    return energy;
  }

  /// The transforms of the smooth parts of 1 / r and of -1 / r^6, then their derivatives by k^2.
  [[nodiscard]] std::array<double, 4> transforms(double square) const {
    const double scale = 1 / (4 * alpha_ * alpha_);
    const double h = std::sqrt(scale * square);
    const double gaussian = std::exp(-h * h);
    const double rest = root_pi * h * std::erfc(h);
    const double height = -pi * root_pi * alpha_ * alpha_ * alpha_ / 3;
    const double dispersion = height * ((1 - 2 * h * h) * gaussian + 2 * h * h * rest);
    if (square == 0) return {0, dispersion, 0, 0};
    const double coulomb = 4 * pi * coulomb_constant * gaussian / square;
    return {coulomb, dispersion, -coulomb * (scale + 1 / square),
            3 * height * scale * (rest - gaussian)};
  }

  /// The energy of a wave and its opposite.
  double add_wave(const Point<3>& k, const std::vector<Pose<3>>& poses,
                  const std::vector<std::vector<Placed>>& copies, Gradient& gradient) {
    using Complex = std::complex<double>;
    phases_.clear();
    Complex charges;
    Complex roots;
    for (std::size_t copy = 0; copy < copies.size(); ++copy) {
      for (const Placed& site : copies[copy]) {
        const auto [cosine, sine] = phasor_of_turns(dot(k, poses[copy].centre + site.arm) / two_pi);
        const Complex phase(cosine, sine);
        if (copy % group_.order() == 0) phases_.push_back(phase);
        charges += site.charge * phase;
        roots += site.root_c * phase;
      }
    }
    auto phase = phases_.begin();
    const auto [coulomb, dispersion, coulomb_slope, dispersion_slope] = transforms(dot(k, k));
    for (std::size_t first = 0; first < copies.size(); first += group_.order()) {
      for (const Placed& site : copies[first]) {
        const Complex field = coulomb * site.charge * charges + dispersion * site.root_c * roots;
        const Point<3> pull = (2 / volume_ * (field * std::conj(*phase++)).imag()) * k;
        pulls_[poses[first].body][&site - copies[first].data()] += pull;
        gradient.by_move[poses[first].body] += pull;
        gradient.by_turn[poses[first].body] += cross(site.arm, pull);
        add_outer(gradient.by_strain, -pull, site.arm);
      }
    }
    const double share = 1 / (volume_ * order());
    const double by_square =
        coulomb_slope * std::norm(charges) + dispersion_slope * std::norm(roots);
    add_outer(gradient.by_strain, (-2 * share * by_square) * k, k);
    return share * (coulomb * std::norm(charges) + dispersion * std::norm(roots));
  }

  std::vector<Sites> bodies_;
  SpaceGroup group_;
  std::vector<Cloud<3>> pulls_;
  std::vector<std::complex<double>> phases_;  // of one wave, at the first copies
  double reach_ = 0;
  double volume_ = 0;
  double cutoff_ = 0;
  double alpha_ = 0;
};

/// The energy of a molecule's charges, each smeared over about 2.3 angstrom. As in the generalised
/// Born model, it is what the field outside the molecule holds. A share of its derivatives is
/// added.
inline double own_field_energy(const Sites& sites, double share, Cloud<3>& pulls) {
  double energy = 0;
  for (std::size_t k = 0; const InteractionSite& a : sites) {
    for (const InteractionSite& b : sites) {
      const Point<3> between = (1 / pair_cutoff) * (to_point(a.position) - to_point(b.position));
      const double charges = coulomb_constant / pair_cutoff * a.charge * b.charge;
      const double square = dot(between, between);
      energy += charges * coulomb_splitting.smooth_at(square) / 2;
      pulls[k] +=
          2 * share * charges * coulomb_splitting.smooth_slope_at(square) / pair_cutoff * between;
    }
    ++k;
  }
  return energy;
}

inline MovedSum plain_moved_sum(const SpaceGroup& group) {
  return
      [group](const Placement<3>& placement, std::vector<MovedSites>& bodies, Gradient& gradient) {
        std::vector<Sites> moved;
        for (const MovedSites& body : bodies) {
          for (std::size_t k = 0; InteractionSite & site : moved.emplace_back(*body.sites))
            site.position = to_eigen(body.at[k++]);
        }
        PlainSum sum(moved, group);
        double energy = sum(placement, gradient);
        for (std::size_t k = 0; MovedSites & body : bodies) {
          body.pulls = sum.pulls(k);
          energy += body.field_share * own_field_energy(moved[k++], body.field_share, body.pulls);
        }
        return energy;
      };
}

}  // namespace etr::detail
