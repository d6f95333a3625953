// The problem that is searched in a group, and the way back from it to a packing of the shapes.
#pragma once

#include "etr/crystal/conventional.hpp"
#include "etr/crystal/duplicates.hpp"
#include "etr/packing/polish.hpp"
#include "etr/packing/runs/image.hpp"
#include "etr/packing/starts/supergroups.hpp"

namespace etr::detail {

/// What is searched in place of each shape: itself, or a simpler one that contains it.
template <int Dim>
struct StandIns {
  Mixture<Dim> mixture;
  Cloud<Dim> centres{};  // empty if there is no stand-in
  bool coarse = false;   // whether they differ enough to change the order of two packings

  StandIns(Mixture<Dim> given, bool may_coarsen) : mixture(std::move(given)) {
    for (std::size_t k = 0; k < mixture.size(); ++k) {
      std::optional<Shape<Dim>> simpler = without_dents(mixture[k].shape);
      if (!simpler && may_coarsen) {
        simpler = coarsened(mixture[k].shape);
        coarse = coarse || simpler;
      }
      if (!simpler) continue;
      centres.resize(mixture.size());
      centres[k] = to_point(simpler->origin());
      mixture[k].shape = *simpler;
    }
  }
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Job {
  Group<Dim> group;
  Problem<Dim> problem;
  Image<Dim> image;
  Mixture<Dim> mixture;  // as given
  Shapes<Dim> shapes;    // of each body
  DuplicateTest<Dim> duplicates;
  Cloud<Dim> stand_in_centres;  // of each kind, in its own frame; empty unless any has a stand-in
  bool mixes_hands = false;     // whether the bodies after the first may be mirror images
  std::optional<SymmetricStarts<Dim>> symmetric{};  // only for several bodies

  /// Those in the primitive cell.
  [[nodiscard]] Index bodies() const { return primitive_order(group) * std::ssize(shapes); }

  /// The placement in the shapes' own units, and in a conventional cell.
  [[nodiscard]] Placement<Dim> for_shapes(Placement<Dim> placement) const {
    if (placement.sites.size() == 1 && problem.freedom().affine) {
      placement.lattice = transposed(std::exchange(placement.sites[0].rotation, identity<Dim>())) *
                          placement.lattice;
    }
    placement.lattice = image.to_shape * placement.lattice;
    for (std::size_t body = 0; body < placement.sites.size() && !stand_in_centres.empty(); ++body) {
      auto& [position, rotation] = placement.sites[body];
      position -= inverse(placement.lattice) *
                  (rotation * stand_in_centres[problem.bodies().kind_of[body]]);
    }
    return conventional(group, problem.freedom(), std::move(placement));
  }
};

/// The neighbours of a body number about its circumscribed ball's volume over its own.
inline constexpr double most_slender = 1e5;

template <int Dim>
void add_symmetric_starts(std::vector<Job<Dim>>& jobs) {
  static const std::vector<Group<Dim>> candidates = groups<Dim>("all");
  const auto& kinds = jobs[0].problem.bodies().kinds;
  const auto symmetries =
      std::make_shared<const std::vector<BodySymmetry<Dim>>>(kinds.begin(), kinds.end());
  for (Job<Dim>& job : jobs) job.symmetric.emplace(job.problem, job.group, candidates, symmetries);
}

template <int Dim>
std::vector<Job<Dim>> make_jobs(const Mixture<Dim>& given, const StandIns<Dim>& stand_ins,
                                const std::vector<Group<Dim>>& groups, const PackOptions& options) {
  const PackingObjective objective = options.objective.value_or(PackingObjective::contact);
  const Mixture<Dim>& mixture = stand_ins.mixture;
  const Shapes<Dim> shapes = shapes_of_bodies(given);
  const auto duplicates = DuplicateTest<Dim>::of(shapes, options.duplicate_tolerance);
  const bool alone = shapes.size() == 1;
  const auto evens = [&](const Group<Dim>& group) {
    return alone && group.number() <= 2 && objective == PackingObjective::contact;
  };
  std::optional<Image<Dim>> even;
  std::optional<Image<Dim>> plain;
  if (std::ranges::any_of(groups, evens)) even = Image<Dim>::evened(mixture[0].shape);
  if (!even || !std::ranges::all_of(groups, evens)) plain = Image<Dim>::of(mixture);
  std::vector<Job<Dim>> jobs;
  for (const Group<Dim>& group : groups) {
    const Image<Dim>& image = even && evens(group) ? *even : *plain;
    for (const BodyData<Dim>& kind : image.bodies->kinds) {
      require(kind.volume * most_slender >= std::pow(kind.reach, Dim),
              "the shape is too slender for ", group.name(), ": its circumradius to the power ",
              Dim, " is over ", most_slender, " times its ", Dim == 2 ? "area" : "volume");
    }
    jobs.push_back({group,
                    {image.bodies, group, objective},
                    image,
                    given,
                    shapes,
                    duplicates,
                    stand_ins.centres});
  }
  if (!alone) add_symmetric_starts(jobs);
  return jobs;
}

/// With no coarse stand-in.
template <int Dim>
std::vector<Job<Dim>> make_jobs(const Mixture<Dim>& mixture, const std::vector<Group<Dim>>& groups,
                                PackingObjective objective) {
  return make_jobs(mixture, {mixture, false}, groups, {.objective = objective});
}

}  // namespace etr::detail
