// Relaxes a free molecule's bonds, angles and rings, while springs hold its torsions.
#pragma once

#include "etr/conformers/calculator.hpp"
#include "etr/conformers/valence.hpp"
#include "etr/core/dense.hpp"

namespace etr::detail {

/// A point of the surface of relaxed energy over the torsions.
struct RelaxedPoint {
  Cloud<3> atoms;
  double energy = 0;
  std::vector<double> angles{};
  std::vector<double> slopes{};  // of the energy, by each torsion
  int ring_shape = 0;
};

/// Limited-memory BFGS from the valence model's Hessian, with steps that follow its coordinates.
class RestrainedDescent {
 public:
  /// `torsions` and `held` are kept at their angles in each start. The first are reported.
  RestrainedDescent(Molecule molecule, std::vector<Torsion> torsions,
                    const std::vector<Torsion>& held)
      : molecule_(std::move(molecule)),
        torsions_(std::move(torsions)),
        coordinates_(valence_coordinates(molecule_)) {
    for (const Torsion& torsion : torsions_) springs_.push_back(dihedrals_of(torsion, stiffness));
    for (const Torsion& torsion : held) springs_.push_back(dihedrals_of(torsion, stiffness));
    // In a vacuum, a zwitterion would hand its proton back.
    const BondGraph graph(molecule_);
    const std::vector<int> atoms = counting(molecule_.atoms.size());
    if (std::ranges::none_of(atoms, [&](int k) { return graph.formal_charge(k) < 0; })) return;
    for (const int k : atoms) {
      if (graph.is_polar_hydrogen(k))
        springs_.push_back({{InternalCoordinate::length, {k, graph.bonded(k)[0]}, 10 * stiffness}});
    }
  }

  /// It ends once it expects to gain less than `tolerance`, in kJ/mol, and takes that last step on
  /// trust. Throws if a calculation fails.
  [[nodiscard]] RelaxedPoint run(const Cloud<3>& start, AnyCalculator calculator,
                                 double tolerance) const {
    constexpr int most_steps = 120;
    constexpr double longest_step = 0.4;  // in angstrom, for any atom
    State now = state_at(start, start, calculator);
    std::vector<Secant> secants;
    double reach = longest_step;
    for (int step = 0; step < most_steps; ++step) {
      const Model model = model_at(now.atoms);
      Eigen::VectorXd move = -newton_step(model, secants, now.gradient);
      const double gain = -now.gradient.dot(move) / 2;
      if (gain < tolerance)
        return point_at(moved(model, now.atoms, move), start, now.energy - gain);
      move *= std::min(1.0, reach / move.lpNorm<Eigen::Infinity>());
      State next = state_at(moved(model, now.atoms, move), start, calculator);
      Secant secant{flat(next.atoms) - flat(now.atoms), next.gradient - now.gradient};
      if (secant.move.dot(secant.change) > 0) secants.push_back(std::move(secant));
      const bool falls = next.energy < now.energy + tolerance;
      reach = falls ? std::min(2 * reach, longest_step) : move.lpNorm<Eigen::Infinity>() / 2;
      if (falls) now = std::move(next);
    }
    throw std::runtime_error(text("it had not relaxed after ", most_steps, " steps"));
  }

 private:
  static constexpr double stiffness = 3000;  // of a spring, in kJ/mol for each square radian

  /// It acts on the mean of its coordinates.
  using Spring = std::span<const InternalCoordinate>;
  /// The derivatives of a coordinate, by the atoms that it depends on.
  using Row = std::vector<std::pair<int, Point<3>>>;

  struct State {
    Cloud<3> atoms;
    double energy;  // with the springs'
    Eigen::VectorXd gradient;
  };

  struct Secant {
    Eigen::VectorXd move;
    Eigen::VectorXd change;
  };

  struct Model {
    std::vector<std::pair<Spring, Row>> rows;  // of the valence coordinates and the springs
    Cholesky hessian;
  };

  static Eigen::VectorXd flat(const Cloud<3>& points) { return to_eigen(points).reshaped(); }

  static void add_to(Eigen::VectorXd& sum, int atom, const Point<3>& part) {
    sum.segment<3>(3 * Index{atom}) += to_eigen(part);
  }

  static double stiffness_of(Spring spring) {
    return spring[0].stiffness * static_cast<double>(spring.size());
  }

  static Row row_of(Spring spring, const Cloud<3>& at) {
    Row row;
    for (const InternalCoordinate& own : spring) {
      const auto by_atom = own.at(at).by_atom;
      for (std::size_t k = 0; const int atom : own.atoms)
        row.emplace_back(atom, (1 / static_cast<double>(spring.size())) * by_atom.at(k++));
    }
    return row;
  }

  static double extension(Spring spring, const Cloud<3>& at, const Cloud<3>& start) {
    double sum = 0;
    for (const InternalCoordinate& own : spring)
      sum += own.difference(own.at(at).value, own.at(start).value);
    return sum / static_cast<double>(spring.size());
  }

  [[nodiscard]] State state_at(const Cloud<3>& at, const Cloud<3>& start,
                               AnyCalculator& calculator) const {
    const auto [value, forces] = calculator(with_positions(molecule_, at));
    require(forces.size() == at.size(), "the calculator gave ", forces.size(), " forces for ",
            at.size(), " atoms");
    State state{at, value, Eigen::VectorXd::Zero(3 * std::ssize(at))};
    for (int k = 0; const Vector<3>& force : forces) add_to(state.gradient, k++, -to_point(force));
    require(std::isfinite(value + state.gradient.sum()), "the calculator gave NaN or infinity");
    for (const Spring spring : springs_) {
      const double by = extension(spring, at, start);
      state.energy += stiffness_of(spring) * by * by / 2;
      for (const auto& [atom, rate] : row_of(spring, at))
        add_to(state.gradient, atom, stiffness_of(spring) * by * rate);
    }
    return state;
  }

  [[nodiscard]] Model model_at(const Cloud<3>& at) const {
    constexpr double anchor = 0.1;
    const Index size = 3 * std::ssize(at);
    Eigen::MatrixXd hessian = anchor * Eigen::MatrixXd::Identity(size, size);
    Model model;
    const auto add = [&](Spring spring) {
      const Row& row = model.rows.emplace_back(spring, row_of(spring, at)).second;
      for (const auto& [a, first] : row) {
        for (const auto& [b, second] : row) {
          hessian.block<3, 3>(3 * Index{a}, 3 * Index{b}) +=
              to_eigen(outer(stiffness_of(spring) * first, second));
        }
      }
    };
    for (const InternalCoordinate& own : coordinates_) add({&own, 1});
    for (const Spring spring : springs_) add(spring);
    // The molecule as a whole must neither drift nor spin.
    for (int i = 0; i < 3; ++i) {
      const Point<3> axis = identity<3>()[i];
      Cloud<3> spin = measured_from(at, mean(at));
      for (Point<3>& arm : spin) arm = cross(axis, arm);
      for (const Eigen::VectorXd& mode : {flat(spin), flat(Cloud<3>(at.size(), axis))})
        hessian += (100 * mode).lazyProduct(mode.transpose());
    }
    model.hessian.compute(hessian);
    return model;
  }

  static Eigen::VectorXd newton_step(const Model& model, const std::vector<Secant>& secants,
                                     Eigen::VectorXd step) {
    std::vector<double> shares(secants.size());
    for (std::size_t k = secants.size(); k-- > 0;) {
      shares[k] = secants[k].move.dot(step) / secants[k].move.dot(secants[k].change);
      step -= shares[k] * secants[k].change;
    }
    step = model.hessian.solve(step).eval();
    for (std::size_t k = 0; const auto& [move, change] : secants)
      step += (shares[k++] - change.dot(step) / move.dot(change)) * move;
    return step;
  }

  /// A straight move would stretch the bonds of all that swings, so it is bent back.
  static Cloud<3> moved(const Model& model, Cloud<3> at, const Eigen::VectorXd& move) {
    const auto part = [](const Eigen::VectorXd& all, int atom) {
      return to_point<3>(all.segment<3>(3 * Index{atom}));
    };
    const Cloud<3> before = at;
    for (int k = 0; Point<3> & atom : at) atom += part(move, k++);
    for (int pass = 0; pass < 2; ++pass) {
      Eigen::VectorXd pull = Eigen::VectorXd::Zero(move.size());
      for (const auto& [spring, row] : model.rows) {
        double miss = -extension(spring, at, before);
        for (const auto& [atom, rate] : row) miss += dot(rate, part(move, atom));
        for (const auto& [atom, rate] : row) add_to(pull, atom, stiffness_of(spring) * miss * rate);
      }
      const Eigen::VectorXd mend = model.hessian.solve(pull);
      for (int k = 0; Point<3> & atom : at) atom += part(mend, k++);
    }
    return at;
  }

  [[nodiscard]] RelaxedPoint point_at(const Cloud<3>& at, const Cloud<3>& start,
                                      double energy) const {
    RelaxedPoint point{measured_from(at, mean(at)), energy, angles_of(torsions_, at)};
    for (const Spring spring : springs_) {
      const double by = extension(spring, at, start);
      point.energy -= stiffness_of(spring) * by * by / 2;
      if (point.slopes.size() < torsions_.size()) point.slopes.push_back(-stiffness * by);
    }
    return point;
  }

  Molecule molecule_;
  std::vector<Torsion> torsions_;
  std::vector<InternalCoordinate> coordinates_;
  std::vector<std::vector<InternalCoordinate>> springs_;  // the torsions' first
};

}  // namespace etr::detail
