#include <etr/energy/lattice_energy.hpp>
#include <etr/packing/starts/random_draws.hpp>

#include "molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

/// A charge on each atom, and nothing else.
struct BareCharges {
  [[nodiscard]] static std::vector<InteractionSite> sites(const Molecule& molecule) {
    return {{molecule.atoms[0].position, net_charge(molecule)}};
  }
};

/// Dispersion alone.
struct BareAttraction {
  [[nodiscard]] static std::vector<InteractionSite> sites(const Molecule& molecule) {
    return {{molecule.atoms[0].position, 0, {0, 1, 1}}};
  }
};

Packing<3> crystal_in_p1(const Linear<3>& lattice, const Cloud<3>& positions,
                         const std::vector<int>& kinds) {
  Placement<3> placement{lattice, {}};
  for (const Point<3>& position : positions) placement.sites.push_back({position, identity<3>()});
  return packing_of(SpaceGroup(1), kinds, placement, 0);
}

const Linear<3> face_centred{{{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}}};

/// A strained cell of the group, with its molecules in general places and near each other.
Placement<3> general_placement(const SpaceGroup& group, const EnergySum& sum, std::size_t bodies) {
  const Freedom<3> freedom(group);
  RandomDraws random{RandomStream(group.number())};
  for (double volume = 70;; volume *= 1.02) {
    Linear<3> lattice = freedom.reference;
    for (const Linear<3>& strain : freedom.strains)
      lattice = (identity<3>() + 0.6 * (random.uniform() - 0.5) * strain) * lattice;
    const double wanted = volume * static_cast<double>(bodies * group.order());
    Placement<3> placement{std::cbrt(wanted / std::abs(determinant(lattice))) * lattice, {}};
    for (std::size_t body = 0; body < bodies; ++body)
      placement.sites.push_back({random.point<3>(), random.rotation<3>()});
    if (Gradient gradient; sum(placement, gradient) < 50) return placement;
  }
}

/// The largest difference in what the group leaves free.
double gradient_error(const Freedom<3>& freedom, const Gradient& a, const Gradient& b) {
  double worst = 0;
  for (const Linear<3>& strain : freedom.strains)
    worst = std::max(worst, std::abs(dot(a.by_strain - b.by_strain, strain)) / 4);
  for (std::size_t body = 0; body < a.by_move.size(); ++body) {
    worst = std::max(
        {worst, norm(a.by_move[body] - b.by_move[body]), norm(a.by_turn[body] - b.by_turn[body])});
  }
  return worst;
}

}  // namespace

TEST_CASE("The Ewald sums give the known lattice constants") {
  const std::vector<Molecule> ions{ion(11, 1), ion(17, -1)};
  const auto madelung = [&](const Linear<3>& lattice, double distance) {
    const Packing<3> crystal = crystal_in_p1(lattice, {{0, 0, 0}, {0.5, 0.5, 0.5}}, {0, 1});
    return -lattice_energy(ions, crystal, BareCharges{}).value * distance / coulomb_constant;
  };
  CHECK_NEAR(madelung(2.82 * face_centred, 2.82), 1.7475645946, 1e-6);
  CHECK_NEAR(madelung(4.12 * identity<3>(), 2.06 * std::numbers::sqrt3), 1.7626747731, 1e-6);
  const Packing<3> close_packed = crystal_in_p1(2 * face_centred, {{}}, {0});
  const double dispersion = lattice_energy({ion(18, 0)}, close_packed, BareAttraction{}).value;
  CHECK_NEAR(-2 * dispersion * 512, 14.45392, 2e-5);
}

TEST_CASE("In every crystal system, gradients match differences and the fast sums the plain") {
  const std::vector<Molecule> molecules{chloromethanol(), water()};
  const EnergySurface surface = surface_of(ForceField{}, molecules);
  for (const char* name : {"P-1", "P21/c", "C2", "Pna21", "P41", "R3", "P31", "P61", "P213"}) {
    CAPTURE(name);
    const SpaceGroup group(name);
    const Freedom<3> freedom(group);
    const std::vector<int> kinds = group.order() == 2 ? std::vector{0, 1} : std::vector{0};
    const EnergySum exact = surface.exact(group, kinds);
    const EnergySum fast = surface.fast(group, kinds);
    const Placement<3> placement = general_placement(group, fast, kinds.size());
    Gradient analytic;
    Gradient other;
    const double energy = exact(placement, analytic);
    CHECK(norm(analytic.by_turn[0]) > 0.5);
    CHECK_NEAR(fast(placement, other), energy, 0.03 * static_cast<double>(kinds.size()));
    CHECK(gradient_error(freedom, analytic, other) < 0.15);
    const auto value = [&](const Placement<3>& at) {
      Gradient unused;
      return exact(at, unused);
    };
    differentiate(value, freedom, placement, other);
    CHECK(gradient_error(freedom, analytic, other) < 2e-3);
  }
}

TEST_CASE("An energy does not depend on the cell, the origin or the setting") {
  const std::vector<Molecule> molecules{chloromethanol()};
  const EnergySurface surface = surface_of(ForceField{}, molecules);
  const SpaceGroup group("P21/c");
  const Placement<3> given = general_placement(group, surface.fast(group, {0}), 1);
  Gradient gradient;
  const double energy = surface.exact(group, {0})(given, gradient);
  const auto check = [&](const char* name, const Placement<3>& placement) {
    CAPTURE(name);
    const std::vector<int> kinds(placement.sites.size());
    const auto count = static_cast<double>(kinds.size());
    CHECK_NEAR(surface.exact(SpaceGroup(name), kinds)(placement, gradient) / count, energy, 1e-4);
    CHECK_NEAR(surface.fast(SpaceGroup(name), kinds)(placement, gradient) / count, energy, 0.02);
  };
  const auto in_basis = [](Placement<3> placement, const Linear<3>& change) {
    placement.lattice = placement.lattice * change;
    for (auto& site : placement.sites) site.position = inverse(change) * site.position;
    return placement;
  };
  check("P21/n", in_basis(given, {{{{1, 0, 0}, {0, 1, 0}, {1, 0, 1}}}}));
  check("P21/c", given.mapped(rotation_by(Point<3>{1, 2, 3}), 1));
  Placement<3> whole{given.lattice, {}};
  for (const Pose<3>& pose : given.poses(group))
    whole.sites.push_back(
        {inverse(given.lattice) * pose.centre + Point<3>{0.1, 0.7, 2.3}, pose.rotation});
  check("P1", whole);
  check("P1", in_basis(whole, {{{{1, 0, 0}, {2, 1, 0}, {-1, 1, 1}}}}));
  Placement<3> doubled = in_basis(whole, {{{{2, 0, 0}, {0, 1, 0}, {0, 0, 1}}}});
  for (std::size_t k = 0; k < 4; ++k)
    doubled.sites.push_back(
        {doubled.sites[k].position + Point<3>{0.5, 0, 0}, doubled.sites[k].rotation});
  check("P1", doubled);
}

TEST_CASE("A collapsed crystal has no finite energy, and a charged one is refused") {
  const Packing<3> pair = crystal_in_p1(8 * identity<3>(), {{0, 0, 0}, {0.05, 0, 0}}, {0, 1});
  CHECK(lattice_energy({water(), water()}, pair).value == collapsed);
  CHECK_REFUSED(lattice_energy({water(), ion(17, -1)}, pair), "not neutral");
  CHECK_REFUSED(lattice_energy({water()}, pair), "a body of shape 1");
}
