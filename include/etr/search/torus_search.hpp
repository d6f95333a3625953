// The entropic trust region on one fixed torus, from the uniform distribution.
#pragma once

#include <optional>

#include "etr/search/selection.hpp"
#include "etr/search/stage.hpp"
#include "etr/search/step.hpp"
#include "etr/torus/gibbs.hpp"

namespace etr {

/// How a bounded variable lies on its circle.
enum class Boundary : std::uint8_t {
  wrap,     ///< Once round, so that each optimum appears once.
  reflect,  ///< There and back, as in the paper, so that the objective stays continuous.
};

struct TorusSettings {
  /// By default the richest model that the population can support.
  std::optional<Model> model{};
  Boundary boundary = Boundary::wrap;
  /// The stage ends when the samples' mean resultant length passes this.
  double concentration = 0.75;
  /// By default the limit grows with the dimension.
  std::optional<Index> iterations{};
  /// Chains for each parameter of a sampled Fisher metric. Only a population is evaluated.
  Index chains_per_parameter = 6;
  /// A sampled metric cannot see a mode that no chain has visited, so a short step can send all
  /// chains there. Such a step is taken back.
  bool undo_jumps = true;
};

template <Sampler S = GibbsSampler, StepRule R = TrustRegionStep, Selection Q = AdaptiveQuantile>
class TorusSearch {
 public:
  explicit TorusSearch(TorusSettings settings = {}, S sampler = {}, R rule = {}, Q selection = {})
      : settings_(settings),
        sampler_(std::move(sampler)),
        rule_(std::move(rule)),
        selection_(std::move(selection)) {}

  void start(const Region& region) {
    region_ = region;
    const Index n = region.dimension();
    distribution_ = previous_ = TorusDistribution::uniform(n);
    const Index parameters = parameter_count(model(), n);
    detail::require(parameters <= most_parameters || model() == Model::independent,
                    "the model has ", parameters, " parameters for ", n,
                    " variables, but the limit is ", most_parameters);
    const Index chains =
        model() == Model::independent ? 0 : settings_.chains_per_parameter * parameters;
    chains_.setZero(std::max(region.population, chains), 2 * n);
  }

  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int threads) {
    if (iteration_ == 0) {
      GibbsSampler{}.advance(distribution_, stream, chains_, threads);
    } else {
      sampler_.advance(distribution_, stream, chains_, threads);
    }
    detail::to_turns(chains_, points);
    fold(points);
  }

  void adopt(const Eigen::MatrixXd& points) {
    for (Index j = 0; j < points.cols(); ++j) {
      const bool reflected = settings_.boundary == Boundary::reflect && region_.periodic[j] == 0;
      for (Index i = 0; i < points.rows(); ++i) {
        // Of a reflected point's two angles, that on the side of the chain which it replaces.
        const double turn = reflected ? std::copysign(0.5, chains_(i, points.cols() + j)) : 1;
        chains_(i, j) = std::cos(detail::two_pi * turn * points(i, j));
        chains_(i, points.cols() + j) = std::sin(detail::two_pi * turn * points(i, j));
      }
    }
  }

  bool update(const Generation& generation) {
    const bool guarded = settings_.undo_jumps && model() != Model::independent;
    if (guarded && median_ < generation.first) {
      distribution_ = previous_;
      chains_ = sound_chains_;
      median_ = {};
      return true;
    }
    if (guarded) sound_chains_ = chains_;
    median_ = generation.median;
    if (generation.first != generation.last) {
      TorusDistribution current = distribution_;
      const Eigen::VectorXd weights = weigh(generation.order);
      radius_ = rule_.step(distribution_, {model(), chains_, weights, generation.stream});
      selection_.adapt(cosine_of_turn(current), region_.population);
      previous_ = std::move(current);
    }
    return ++iteration_ < settings_.iterations.value_or(usual_iterations()) &&
           resultant_length() <= settings_.concentration;
  }

  /// The neighbourhood of the selected samples. Offsets from the best one keep to a single mode.
  [[nodiscard]] Region handover(const Generation& generation) const {
    const Eigen::VectorXd weights = weigh(generation.order);
    Region region = region_;
    region.centre = generation.points.row(generation.order[0]);
    region.spread.resize(region.dimension());
    for (Index j = 0; j < region.dimension(); ++j) {
      Eigen::VectorXd offsets = generation.points.col(j);
      for (double& offset : offsets) {
        offset -= region.centre[j];
        if (region.periodic[j] != 0) offset = detail::centred_turns(offset);
      }
      const double shift = offsets.dot(weights);
      region.centre[j] += shift;
      offsets.array() -= shift;
      region.spread[j] = offsets.norm() / std::sqrt(static_cast<double>(offsets.size()));
    }
    return region;
  }

  [[nodiscard]] Snapshot snapshot() const {
    CircularParameters circular = distribution_.circular();
    Eigen::MatrixXd centre = circular.mu.transpose();
    for (double& x : detail::entries(centre)) x = x / detail::two_pi + (x < 0 ? 1 : 0);
    fold(centre);
    return {selection_.quantile(), radius_, centre.transpose(), std::move(circular)};
  }

  void serialize(Archive auto& archive) {
    archive(region_, distribution_, previous_, chains_, sound_chains_, median_, iteration_,
            radius_);
    detail::serialize_if_stateful(archive, rule_);
    detail::serialize_if_stateful(archive, selection_);
  }

 private:
  static constexpr Index most_parameters = 5000;

  [[nodiscard]] Model model() const {
    if (settings_.model) return *settings_.model;
    // A sampled metric costs the cube of its size, and its gradient needs points to match.
    const Index affordable = std::min<Index>(region_.population / 4, 250);
    for (const Model model : {Model::extended, Model::sine}) {
      const Index n = region_.dimension();
      if (n > 1 && parameter_count(model, n) <= affordable) return model;
    }
    return Model::independent;
  }

  [[nodiscard]] Index usual_iterations() const { return 5 + region_.dimension(); }

  /// From fractions of a turn to unit coordinates.
  void fold(Eigen::MatrixXd& turns) const {
    for (Index j = 0; settings_.boundary == Boundary::reflect && j < turns.cols(); ++j) {
      if (region_.periodic[j] == 0) {
        for (double& x : turns.col(j)) x = 1 - std::abs(1 - 2 * x);
      }
    }
  }

  [[nodiscard]] Eigen::VectorXd weigh(const std::vector<Index>& order) const {
    const Index count = std::ssize(order);
    Eigen::VectorXd weights(count);
    for (Index rank = 0; rank < count; ++rank)
      weights[order[rank]] = selection_.weight(rank, count);
    return weights / weights.sum();
  }

  /// eq:diffangle
  [[nodiscard]] double cosine_of_turn(const TorusDistribution& middle) const {
    const Eigen::VectorXd before = detail::score_change(previous_, middle, chains_);
    const Eigen::VectorXd after = detail::score_change(middle, distribution_, chains_);
    const double norms = before.norm() * after.norm();
    return norms > 0 ? before.dot(after) / norms : 0.0;
  }

  [[nodiscard]] double resultant_length() const {
    const Index n = region_.dimension();
    double total = 0;
    for (Index j = 0; j < n; ++j) {
      const double c = chains_.col(j).mean();
      const double s = chains_.col(n + j).mean();
      total += std::sqrt(c * c + s * s);
    }
    return total / static_cast<double>(n);
  }

  TorusSettings settings_;
  S sampler_;
  R rule_;
  Q selection_;
  Region region_;
  TorusDistribution distribution_;
  TorusDistribution previous_;
  TorusPoints chains_;
  TorusPoints sound_chains_;  // the chains and the median score before the last step
  Score median_;
  Index iteration_ = 0;
  double radius_ = 0;
};

}  // namespace etr
