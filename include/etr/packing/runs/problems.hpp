// All that the runs of a search for dense packings share.
#pragma once

#include "etr/crystal/duplicates.hpp"
#include "etr/packing/runs/job.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct DenseProblems {
  Shapes<Dim> shapes;          // of each body
  std::vector<Job<Dim>> jobs;  // for each group
  DuplicateTest<Dim> duplicates;

  DenseProblems(const Mixture<Dim>& mixture, const std::vector<Group<Dim>>& groups,
                const PackOptions& options)
      : shapes(shapes_of_bodies(mixture)),
        jobs(make_jobs(mixture, groups, options.objective.value_or(PackingObjective::contact))),
        duplicates(DuplicateTest<Dim>::of(shapes, options.duplicate_tolerance)) {}
};

}  // namespace etr::detail
