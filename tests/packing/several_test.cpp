// More than one independent body.
#include <etr/io/state.hpp>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
void check_reached(const Mixture<Dim>& mixture, const char* group, double density) {
  CAPTURE(group, density);
  const Packing<Dim> best = pack(mixture, group, {.runs = 2000, .target = density}).best();
  CHECK_NEAR(best.density, density, 1e-11);
  CHECK_FALSE(overlaps(mixture, best, 0));
}

Shape<2> unit_edged(int sides) {
  return scaled(regular_polygon(sides), 0.5 / std::sin(pi / sides));
}

Mixture<2> discs() { return {{disc(), 2}, {disc(0.6), 3}}; }

std::vector<double> fingerprint(const PackResult<2>& result) {
  std::vector<double> numbers;
  for (const auto& [packing, times_found, also_in] : result.found) {
    numbers.insert(numbers.end(), {packing.density, packing.others.back().position[0],
                                   static_cast<double>(times_found)});
  }
  return numbers;
}

}  // namespace

TEST_CASE("Known packings of several bodies are reached") {
  const double hole = std::numbers::sqrt2 - 1;
  check_reached<2>({{unit_edged(8)}, {unit_edged(4)}}, "p1", 1);
  check_reached<2>({{unit_edged(12)}, {unit_edged(6), 2}, {unit_edged(4), 3}}, "p1", 1);
  check_reached<2>({{disc()}, {disc(hole)}}, "p1", pi * (1 + hole * hole) / 4);
  check_reached<2>({{tromino()}, {unit_edged(4)}}, "pg", 1);
  check_reached<3>({{built_in<3>("tetrahedron"), 2}}, "P-1", 4000.0 / 4671);
  check_reached<3>({{built_in<3>("octahedron")}, {built_in<3>("tetrahedron"), 2}}, "P1", 1);
}

TEST_CASE("Small bodies rattle in the holes of large ones") {
  const double lattice = pi / std::sqrt(12.0);
  check_reached<2>({{disc()}, {disc(0.05), 3}}, "p1", lattice * (1 + 3 * 0.05 * 0.05));
  const Shape<3> grain = scaled(built_in<3>("cube"), 0.1);
  check_reached<3>({{sphere()}, {grain, 2}}, "P1", (sphere().volume() + 2e-3) / std::sqrt(32.0));
}

TEST_CASE("Walkers give the same bits on any number of threads, and after a checkpoint") {
  const auto chosen = groups<2>("p1,pg");
  const auto options = [](int threads) {
    return PackOptions{.threads = threads, .runs = 170, .keep = 3};
  };
  const std::vector<double> expected = fingerprint(pack(discs(), chosen, options(1)));
  Sweep<2> first(discs(), chosen, options(3));
  for (int round = 0; round < 18; ++round) first.advance();
  Sweep<2> second(discs(), chosen, options(2));
  restore(second, state_of(first));
  REQUIRE_FALSE(second.done());
  while (!second.done()) second.advance();
  CHECK(fingerprint(second.result()) == expected);

  Sweep<2> other_counts(Mixture<2>{{disc(), 3}, {disc(0.6), 2}}, chosen, options(1));
  CHECK_REFUSED(restore(other_counts, state_of(first)), "counts 2 3");
}

TEST_CASE("A packing lists its bodies and copies, and is polished and deformed whole") {
  const Mixture<2> mixture{{regular_polygon(5), 2}, {disc(0.3)}};
  const Packing<2> best = pack(mixture, "p2", {.runs = 20}).best();
  const std::vector<Copy<2>> copies = best.copies();
  REQUIRE(copies.size() == 6);
  CHECK(
      (copies[3].body == 1 && copies[3].shape == 0 && copies[4].body == 2 && copies[4].shape == 1));
  CHECK(std::ranges::count(neighbours(best, 1.3, 2), 0, &Copy<2>::shape) >= 2);

  const Deformations<2> nearby(best);
  REQUIRE(nearby.size() == 12);
  const Packing<2> shaken = nearby.at(Eigen::VectorXd::Constant(12, -0.003));
  CHECK(shaken.others[1].position != best.others[1].position);
  CHECK(overlaps(mixture, shaken));
  CHECK_NEAR(polish(mixture, shaken).density, best.density, 1e-10);

  Packing<2> crowded = best;
  crowded.others[1].position = best.others[0].position;
  CHECK(overlaps(mixture, crowded));
  CHECK_REFUSED(overlaps(regular_polygon(5), best), "3 independent bodies");
}

TEST_CASE("The number of bodies has limits") {
  CHECK_REFUSED(pack(Mixture<2>{}, "p1"), "empty");
  CHECK_REFUSED(pack(Mixture<2>{{disc(), 0}}, "p1"), "the count of shape 1 is 0");
  CHECK_REFUSED(pack(Mixture<2>{{disc(), 60}, {disc(), 5}}, "p1"), "limit of 64");
  const Mixture<2> most{{disc(), 63}, {regular_polygon(3)}};
  const Packing<2> packing = pack(most, "p1", {.runs = 1}).best();
  CHECK((packing.density > 0.75 && !overlaps(most, packing, 0)));
}

TEST_CASE("A symmetric start has a supergroup's symmetry, and never mirrors a chiral body") {
  const auto starts_of = []<int Dim>(const Mixture<Dim>& mixture, const char* group) {
    const Job<Dim> job = make_jobs(mixture, groups<Dim>(group), PackingObjective::contact)[0];
    RandomDraws random(RandomStream(0));
    int symmetric = 0;
    for (int k = 0; k < 30; ++k) {
      const std::optional<Placement<Dim>> start = job.symmetric->draw(job.problem, random);
      if (!start) continue;
      REQUIRE(start->sites.size() == 2);
      validate(job.group, *start);
      for (const auto& site : start->sites) REQUIRE(determinant(site.rotation) > 0);
      // Bodies that a symmetry relates have the same surroundings.
      const auto rows = distance_distribution(landmarks_of(shapes_of_bodies(mixture)), job.group,
                                              job.problem.scaled_to_contact(*start, 0), 1);
      const auto half = rows.begin() + std::ssize(rows) / 2;
      CHECK(distribution_distance({rows.begin(), half}, {half, rows.end()}) < 1e-3);
      ++symmetric;
    }
    return symmetric;
  };
  CHECK(starts_of(Mixture<2>{{hull(random_cloud<2>(7, 1)), 2}}, "pg") > 25);
  CHECK(starts_of(Mixture<3>{{hull(random_cloud<3>(7, 1)), 2}}, "P1") > 5);
  CHECK(starts_of(Mixture<3>{{built_in<3>("tetrahedron"), 2}}, "P21") > 25);
}

TEST_CASE("A hop that comes back confirms nothing, and a walker that gains nothing begins again") {
  const Placement<2> somewhere{identity<2>(), {{}, {}}};
  Walker<2> walker;
  while (!walker.hops()) CHECK(walker.follow(0.8, somewhere));
  CHECK_FALSE(walker.follow(0.8, {}));
  CHECK(walker.follow(0.9, somewhere));
  for (Index k = 0; k < 2 * walking::patience; ++k) walker.follow(0.5, {});
  CHECK(walker.density == 0.9);
  walker.follow(0.5, {});
  CHECK_FALSE(walker.hops());
}
