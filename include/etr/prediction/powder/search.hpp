// The search for the structure of a powder pattern, as the sweep sees it.
#pragma once

#include "etr/molecule/component.hpp"
#include "etr/prediction/powder/options.hpp"
#include "etr/prediction/powder/solutions.hpp"
#include "etr/sweep/search.hpp"

#ifdef ETR_DEFINE_POWDER
#include "etr/prediction/powder/ranking.hpp"
#include "etr/prediction/powder/schedule.hpp"
#include "etr/prediction/powder/walk.hpp"
#endif

namespace etr::detail {

struct PowderJob;

class PowderSearch {
 public:
  using Outcome = Solution;
  using List = Solutions;
  using Lists = std::vector<List>;
  using Result = Prediction;

  ETR_API PowderSearch(const std::vector<Component>& components, const Pattern& pattern,
                       const Cell& cell, const std::vector<SpaceGroup>& groups,
                       const SolveOptions& options);

  [[nodiscard]] const SweepOptions& options() const { return options_; }
  [[nodiscard]] ETR_API Lists empty_lists() const;
  [[nodiscard]] ETR_API double progress(const Lists& lists) const;
  static bool reaches_target(const Outcome& /*outcome*/) { return false; }
  [[nodiscard]] ETR_API std::vector<Index> shares(const Lists& lists, Index rounds) const;
  [[nodiscard]] ETR_API Outcome run(const Task& task, const List& list,
                                    const Resources& resources) const;

  void record(const Task& /*task*/, const Outcome& outcome, List& list) const {
    list.add(outcome, options_.keep + spare);
  }

  [[nodiscard]] ETR_API Result collect(const Lists& lists, PackStop stop) const;

  Extension serialize_problem(Archive auto& archive) {
    std::vector<double> numbers = measurements_;
    std::string settings = signature_;
    archive(numbers, settings);
    Extension extension = Extension::of(settings, signature_, false);
    require(agree(numbers, measurements_, 1e-9),
            "it was saved for other molecules, or another cell or pattern");
    return extension;
  }

  void serialize_rest(Archive auto& /*archive*/, const Lists& lists) const { check(lists); }

 private:
  /// Solutions beyond those that are listed, since the refinement merges some.
  static constexpr Index spare = 10;

  /// Throws unless they are of these molecules.
  ETR_API void check(const Lists& lists) const;

  SweepOptions options_;
  Cell cell_;
  bool texture_is_given_;
  std::shared_ptr<const std::vector<PowderJob>> jobs_;
  std::vector<double> measurements_;  // by which a checkpoint knows the problem
  std::string signature_;
};

#ifdef ETR_DEFINE_POWDER

ETR_API PowderSearch::PowderSearch(const std::vector<Component>& components, const Pattern& pattern,
                                   const Cell& cell, const std::vector<SpaceGroup>& groups,
                                   const SolveOptions& options)
    : options_(sweep_options(options, 5)),
      cell_(cell),
      texture_is_given_(options.texture.value_or(Axis{}) != Axis{}),
      jobs_(std::make_shared<const std::vector<PowderJob>>(
          powder_jobs(components, pattern, cell, groups, options))),
      measurements_(cell.begin(), cell.end()),
      signature_("powder, " + options_.signature()) {
  if (const auto& axis = options.texture)
    signature_ += text(", texture ", (*axis)[0], ' ', (*axis)[1], ' ', (*axis)[2]);
  if (const auto& range = options.two_theta)
    signature_ += text(", from ", (*range)[0], " to ", (*range)[1]);
  for (const PowderJob& job : *jobs_)
    signature_ += text(", ", job.target().group.name(), " with ", job.freedoms(), " freedoms");
  measurements_.push_back(pattern.wavelength.value_or(0));
  for (const std::vector<double>* column : {&pattern.two_theta, &pattern.intensity, &pattern.sigma})
    measurements_.push_back(
        std::log1p(std::inner_product(column->begin(), column->end(), column->begin(), 0.0)));
  for (const Skeleton& skeleton : *jobs_->front().skeletons) {
    for (const Skeleton::Conformer& conformer : skeleton.conformers) {
      for (const auto& [number, at] : conformer.molecule.atoms)
        measurements_.insert(measurements_.end(), {1.0 * number, at[0], at[1], at[2]});
    }
    for (const Torsion& torsion : skeleton.torsions)
      measurements_.push_back(1000 * torsion.ends[0].atom + torsion.ends[1].atom);
  }
}

ETR_API PowderSearch::Lists PowderSearch::empty_lists() const { return Lists(jobs_->size()); }

ETR_API double PowderSearch::progress(const Lists& lists) const {
  return WalkSchedule(*jobs_, lists, options_).progress();
}

ETR_API std::vector<Index> PowderSearch::shares(const Lists& lists, Index /*rounds*/) const {
  return WalkSchedule(*jobs_, lists, options_).shares();
}

ETR_API Solution PowderSearch::run(const Task& task, const List& /*list*/,
                                   const Resources& resources) const {
  // Texture slows a walk, so it is tried only once plain walks have had their chance.
  const bool textured = texture_is_given_ || (task.run >= 16 && task.run % 3 == 0 &&
                                              !(*jobs_)[task.job].likely_textures.empty());
  return Walk((*jobs_)[task.job], RandomStream(options_.seed).split(task.job).split(task.run))
      .run(textured, resources.cancelled);
}

ETR_API Prediction PowderSearch::collect(const Lists& lists, PackStop /*stop*/) const {
  Prediction result = solutions_of(*jobs_, lists, cell_, options_);
  for (std::size_t k = 0; const PowderJob& job : *jobs_) {
    if (k == 0 || job.fine.target != (*jobs_)[k - 1].fine.target)
      result.groups.push_back({job.target().group.name()});
    result.groups.back().runs += lists[k++].runs;
  }
  return result;
}

ETR_API void PowderSearch::check(const Lists& lists) const {
  for (std::size_t k = 0; const PowderJob& job : *jobs_) {
    for (const Solution& entry : lists[k++].entries) {
      require(std::ssize(entry.placement.conformations) == job.size() && entry.texture >= 0 &&
                  entry.texture < std::ssize(job.fine.textures.entries),
              "it holds other molecules");
      for (int body = 0; const auto& [conformer, turns] : entry.placement.conformations) {
        const Skeleton& skeleton = job.skeleton(body++);
        require(conformer >= 0 && conformer < std::ssize(skeleton.conformers) &&
                    turns.size() == skeleton.torsions.size(),
                "it holds other conformers");
      }
    }
  }
}

#endif

}  // namespace etr::detail
