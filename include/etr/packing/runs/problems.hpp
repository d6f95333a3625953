// All that the runs of a search for dense packings share.
#pragma once

#include "etr/geometry/shape_symmetry.hpp"
#include "etr/packing/runs/job.hpp"

namespace etr::detail {

/// Several independent bodies are tried only in small groups. Their starts come from the larger.
template <int Dim>
bool suits_several(const Group<Dim>& group) {
  static const std::vector<Group<Dim>> common = groups<Dim>("common");
  const auto is_same = [&](const Group<Dim>& other) { return other.number() == group.number(); };
  return primitive_order(group) <= (std::ranges::any_of(common, is_same) ? 4 : 2);
}

/// A job for each group and count that fits in the cell, the smallest cells first.
template <int Dim>
std::vector<Job<Dim>> jobs_up_to(Mixture<Dim> mixture, StandIns<Dim> stand_ins,
                                 const std::vector<Group<Dim>>& groups,
                                 const PackOptions& options) {
  require(kinds_of_bodies(mixture).size() == 1,
          "a search up to a number of bodies takes one shape, and chooses its count");
  const bool chiral = !ShapeSymmetry<Dim>(mixture[0].shape).mirror();
  const bool one_hand = chiral && !options.mirror_images;
  std::vector<Job<Dim>> jobs;
  for (Index count = 1; count <= *options.up_to; ++count) {
    std::vector<Group<Dim>> fitting = groups;
    std::erase_if(fitting, [&](const Group<Dim>& group) {
      return count * primitive_order(group) > *options.up_to || (one_hand && group.mirrors()) ||
             (count > 1 && !suits_several(group));
    });
    if (fitting.empty()) break;
    mixture[0].count = stand_ins.mixture[0].count = count;
    for (Job<Dim>& job : make_jobs(mixture, stand_ins, fitting, options)) {
      job.mixes_hands = chiral && !one_hand && !job.group.mirrors();
      jobs.push_back(std::move(job));
    }
  }
  require(!jobs.empty(), "none of the groups has room for at most ", *options.up_to, " bodies",
          one_hand ? " of one hand" : "", " in its cell");
  sort_by(jobs, &Job<Dim>::bodies);
  return jobs;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct DenseProblems {
  /// So many packings of a coarse stand-in are refined, for each group.
  static constexpr Index refined = 6;

  std::vector<Job<Dim>> jobs;
  bool coarse = false;
  Index kept;  // on each list

  DenseProblems(const Mixture<Dim>& mixture, const std::vector<Group<Dim>>& groups,
                const PackOptions& options, bool may_coarsen = true)
      : kept(options.keep) {
    require(!groups.empty(), "the list of groups is empty");
    kinds_of_bodies(mixture);
    const StandIns<Dim> stand_ins(mixture, may_coarsen && options.polish && !options.paper);
    coarse = stand_ins.coarse;
    if (coarse) kept = std::max(kept, refined);
    jobs = options.up_to ? jobs_up_to(mixture, stand_ins, groups, options)
                         : make_jobs(mixture, stand_ins, groups, options);
  }
};

}  // namespace etr::detail
