// The problem that is searched in a group, and the way back from it to a packing of the shapes.
#pragma once

#include "etr/crystal/conventional.hpp"
#include "etr/packing/polish.hpp"
#include "etr/packing/runs/image.hpp"
#include "etr/packing/starts/supergroups.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Job {
  Group<Dim> group;
  Problem<Dim> problem;
  Image<Dim> image;
  Cloud<Dim> hull_centres;  // of each kind, in its own frame; empty unless a hull stands in for one
  std::optional<SymmetricStarts<Dim>> symmetric{};  // only for several bodies

  /// The placement in the shapes' own units, and in a conventional cell.
  [[nodiscard]] Placement<Dim> for_shapes(Placement<Dim> placement) const {
    if (placement.sites.size() == 1 && problem.freedom().affine) {
      placement.lattice = transposed(std::exchange(placement.sites[0].rotation, identity<Dim>())) *
                          placement.lattice;
    }
    placement.lattice = image.to_shape * placement.lattice;
    for (std::size_t body = 0; body < placement.sites.size() && !hull_centres.empty(); ++body) {
      auto& [position, rotation] = placement.sites[body];
      position -=
          inverse(placement.lattice) * (rotation * hull_centres[problem.bodies().kind_of[body]]);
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
std::vector<Job<Dim>> make_jobs(Mixture<Dim> mixture, const std::vector<Group<Dim>>& groups,
                                PackingObjective objective) {
  require(!groups.empty(), "the list of groups is empty");
  const bool alone = kinds_of_bodies(mixture).size() == 1;
  Cloud<Dim> hull_centres;
  for (std::size_t k = 0; k < mixture.size(); ++k) {
    if (const std::optional<Shape<Dim>> hull = without_dents(mixture[k].shape)) {
      hull_centres.resize(mixture.size());
      hull_centres[k] = to_point(hull->origin());
      mixture[k].shape = *hull;
    }
  }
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
    jobs.push_back({group, {image.bodies, group, objective}, image, hull_centres});
  }
  if (!alone) add_symmetric_starts(jobs);
  return jobs;
}

}  // namespace etr::detail
