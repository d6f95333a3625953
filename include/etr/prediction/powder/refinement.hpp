// Rietveld's refinement of every atom, one B and the texture, with the bonds, the angles and the
// rings restrained to those that were given.
#pragma once

#include "etr/conformers/valence.hpp"
#include "etr/core/bfgs.hpp"
#include "etr/prediction/powder/contacts.hpp"
#include "etr/prediction/powder/job.hpp"
#include "etr/prediction/powder/site_symmetry.hpp"
#include "etr/prediction/powder/solutions.hpp"

namespace etr::detail {

struct Refined {
  const PowderJob* job;
  std::vector<Molecule> molecules;  // where they lie
  std::vector<bool> on_site;        // whether each has been put on a symmetry element
  double misfit = 1;
  double b_factor = usual_b_factor;
  std::optional<Texture> texture{};
  double strain = 0;  // of bonds and angles, in kJ/mol for each atom but hydrogen
  Contact contact{};
  Amplitudes amplitudes{};
  std::vector<float> intensities{};  // in any unit
  Index times_found = 1;
};

/// The variables are the atoms' Cartesian coordinates, B, the logarithm of March's ratio, and the
/// textured fraction as the square of a sine.
class Refinement {
 public:
  /// The job must outlive it.
  Refinement(const PowderJob& job, const Solution& solution)
      : target_(job.fine.target.get()),
        result_{.job = &job,
                .molecules = job.molecules_at(solution.placement),
                .on_site = {},
                .texture = job.fine.textures.entries[solution.texture].texture,
                .times_found = solution.times_found} {
    std::vector<Scatterer> scatterers;
    for (int body = 0; const Molecule& molecule : result_.molecules) {
      const int order = job.contents.bodies[body].site_order;
      const auto symmetry =
          order > 1 ? SiteSymmetry::of(molecule, order, target_->lattice, target_->operations)
                    : std::nullopt;
      result_.on_site.push_back(symmetry.has_value());
      symmetries_.push_back(symmetry.value_or(SiteSymmetry()));
      add_restraints(molecule, job.skeleton(body++).torsions);
      for (const Atom& atom : molecule.atoms) {
        atoms_.push_back(to_point(atom.position));
        scatterers.push_back({atom.number, 0, 1.0 / order});
        is_heavy_.push_back(atom.number != hydrogen);
      }
    }
    sum_ = fast_misfit(target_->terms(scatterers));
    if (result_.texture)
      texture_.emplace(result_.texture->axis, target_->reflections(), target_->lattice,
                       target_->operations);
    weight_ = 0.25 * static_cast<double>(target_->reflections().size());
  }

  [[nodiscard]] Eigen::VectorXd start() const {
    const Texture texture = result_.texture.value_or(Texture{});
    Eigen::VectorXd x(3 * std::ssize(atoms_) + 3);
    for (Index k = 0; k < x.size() - 3; ++k) x[k] = atoms_[k / 3][static_cast<int>(k % 3)];
    x.tail<3>() << usual_b_factor / b_unit, std::log(texture.ratio),
        std::asin(std::sqrt(0.9 * texture.fraction));
    return x;
  }

  Refined run() {
    Eigen::VectorXd x = start();
    Bfgs bfgs;
    bfgs.assume(inverse_hessian(x.size()));
    bfgs.descend(*this, x, {0.7}, [](double before, double now) { return before - now < 0.1; });
    evaluate(x, bfgs.gradient);
    for (auto next = atoms_.begin(); Molecule & molecule : result_.molecules) {
      molecule = with_positions(molecule, Cloud<3>(next, next + std::ssize(molecule.atoms)));
      next += std::ssize(molecule.atoms);
    }
    result_.contact = contact_in(result_.molecules, result_.job->contents.bodies, target_->group,
                                 target_->lattice);
    result_.amplitudes = Amplitudes(derivatives_.intensities);
    for (std::size_t h = 0; h < scales_.size(); ++h)
      result_.intensities.push_back(scales_[h] * derivatives_.intensities[h]);
    return result_;
  }

  /// Minus the logarithm of the likelihood, if each reflection's error is of one unknown size.
  double evaluate(const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
    constexpr double least_misfit = 0.003;  // below it, the peak shape's errors rule
    for (Index k = 0; k < x.size() - 3; ++k) atoms_[k / 3][static_cast<int>(k % 3)] = x[k];
    symmetrise(atoms_, 1);
    const Point<3> rest = to_point<3>(x.tail<3>());
    set_scales(rest);
    const Linear<3> to_fractional = inverse(target_->lattice);
    result_.misfit = std::max(0.0, sum_(transformed(atoms_, to_fractional), scales_, derivatives_));
    const double slope = weight_ / (result_.misfit + least_misfit);
    Cloud<3> pulls = transformed(derivatives_.by_position, slope * transposed(to_fractional));
    const double strain = add_strain(pulls);
    symmetrise(pulls, 0);
    gradient.resize(x.size());
    for (Index k = 0; k < x.size() - 3; ++k) gradient[k] = pulls[k / 3][static_cast<int>(k % 3)];
    Point<3> by_rest{};
    for (std::size_t h = 0; h < scales_.size(); ++h)
      by_rest += (slope * derivatives_.by_log_scale[h]) * log_slopes_[h];
    gradient.tail<3>() = to_eigen(by_rest);
    return weight_ * std::log(result_.misfit + least_misfit) + strain / temperature;
  }

  static void move(Eigen::VectorXd& x, std::span<const double> direction, double length) {
    for (Index k = 0; k < x.size(); ++k) x[k] += length * direction[k];
  }

 private:
  /// In kJ/mol. It makes the errors of bonds 0.02 angstrom, and those of angles 2.5 degrees.
  static constexpr double temperature = 1;
  static constexpr double b_unit = 10;

  struct Restraint {
    InternalCoordinate coordinate;
    double value;
  };

  void add_restraints(const Molecule& molecule, const std::vector<Torsion>& torsions) {
    const Cloud<3> at = positions_of(molecule);
    for (InternalCoordinate own : valence_coordinates(molecule)) {
      const auto is_about = [&](const Torsion& torsion) {
        return own.atoms[1] == torsion.ends[0].atom && own.atoms[2] == torsion.ends[1].atom &&
               std::ranges::count(torsion.ends[1].arms, own.atoms[3]) > 0;
      };
      if (own.kind == InternalCoordinate::twist && std::ranges::any_of(torsions, is_about))
        continue;
      const double value = own.at(at).value;
      for (int& atom : own.atoms) atom += static_cast<int>(atoms_.size());
      restraints_.push_back({std::move(own), value});
    }
  }

  double add_strain(Cloud<3>& pulls) {
    double strain = 0;
    double of_twists = 0;
    for (const auto& [coordinate, wanted] : restraints_) {
      const auto [value, by_atom] = coordinate.at(atoms_);
      const double force = coordinate.stiffness * coordinate.difference(value, wanted);
      (coordinate.kind == InternalCoordinate::twist ? of_twists : strain) +=
          force * force / coordinate.stiffness / 2;
      for (std::size_t k = 0; const int atom : coordinate.atoms)
        pulls[atom] += (force / temperature) * by_atom.at(k++);
    }
    result_.strain = strain / static_cast<double>(std::ranges::count(is_heavy_, true));
    return strain + of_twists;
  }

  /// That of the restraints, and a guess for the pattern's.
  [[nodiscard]] Eigen::MatrixXd inverse_hessian(Index size) const {
    Eigen::MatrixXd hessian = 100 * Eigen::MatrixXd::Identity(size, size);
    for (Index k = 0; k < size - 3; ++k) hessian(k, k) = is_heavy_[k / 3] ? 100 : 10;
    for (const auto& [coordinate, wanted] : restraints_) {
      const std::array<Point<3>, 4> by_atom = coordinate.at(atoms_).by_atom;
      const auto count = 3 * static_cast<int>(coordinate.atoms.size());
      for (int k = 0; k < count * count; ++k) {
        const auto [i, j] = std::div(k, count);
        hessian(3 * coordinate.atoms[i / 3] + i % 3, 3 * coordinate.atoms[j / 3] + j % 3) +=
            coordinate.stiffness / temperature * by_atom.at(i / 3)[i % 3] *
            by_atom.at(j / 3)[j % 3];
      }
    }
    const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(size, size);
    return Cholesky(hessian).solve(unit);
  }

  void symmetrise(Cloud<3>& points, double weight) const {
    for (std::size_t body = 0, first = 0; const Molecule& molecule : result_.molecules) {
      symmetries_[body++].average(std::span(points).subspan(first, molecule.atoms.size()), weight);
      first += molecule.atoms.size();
    }
  }

  void set_scales(const Point<3>& rest) {
    result_.b_factor = b_unit * rest[0];
    const double ratio = std::exp(rest[1]);
    const double fraction = std::pow(std::sin(rest[2]), 2);
    if (result_.texture) result_.texture = {result_.texture->axis, ratio, fraction};
    scales_.clear();
    log_slopes_.clear();
    for (const double own : target_->inverse_spacings) {
      const auto [factor, by_ratio, by_fraction] =
          texture_ ? texture_->at(scales_.size(), ratio, fraction) : MarchDollase::Factor{1, 0, 0};
      scales_.push_back(static_cast<float>(factor * thermal_factor(result_.b_factor, own)));
      log_slopes_.push_back({-b_unit * own * own / 2, by_ratio / factor,
                             std::sin(2 * rest[2]) * by_fraction / factor});
    }
  }

  const Target* target_;
  Refined result_;
  std::vector<SiteSymmetry> symmetries_;
  std::vector<Restraint> restraints_;
  std::vector<bool> is_heavy_;
  std::optional<MarchDollase> texture_;
  MisfitSum sum_;
  double weight_ = 0;

  Cloud<3> atoms_;
  std::vector<float> scales_;
  Cloud<3> log_slopes_;  // of each scale, by the last three variables
  MisfitDerivatives derivatives_;
};

/// A rigid solution may take a texture only to make up for its B, so it is refined without too.
inline Refined refinement_of(const PowderJob& job, Solution solution) {
  Refined first = Refinement(job, solution).run();
  if (std::exchange(solution.texture, 0) == 0) return first;
  Refined plain = Refinement(job, solution).run();
  return texture_cost * first.misfit < plain.misfit ? std::move(first) : std::move(plain);
}

}  // namespace etr::detail
