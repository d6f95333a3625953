// The bodies in one group, set out as a problem for the optimiser.
#pragma once

#include "etr/geometry/contact/body_set.hpp"
#include "etr/packing/objective/evaluation.hpp"
#include "etr/packing/options.hpp"
#include "etr/search/domain.hpp"
#include "etr/symmetry/freedom.hpp"

namespace etr::detail {

template <int Dim>
Candidate<double, Dim> as_candidate(const Placement<Dim>& placement) {
  return {placement.lattice, placement.sites.data()};
}

/// How many rotations take a convex polygon onto itself.
inline int rotational_order(const BodyData<2>& body) {
  const int count = static_cast<int>(body.vertices.size());
  for (int order = count; order > 1 && body.parts.size() == 1 && body.curves.empty(); --order) {
    const Linear<2> turn = rotation_by(Point<1>{two_pi / order});
    bool same = count % order == 0;
    for (int k = 0; k < count && same; ++k) {
      same = norm(turn * body.vertices[k] - body.vertices[(k + count / order) % count]) < 1e-9;
    }
    if (same) return order;
  }
  return 1;
}

/// Its placements are in the units of its BodySet, and in the frame of the group's Freedom.
template <int Dim>
  requires PlaneOrSpace<Dim>
class Problem {
 public:
  Problem(std::shared_ptr<const BodySet<Dim>> bodies, const Group<Dim>& group,
          PackingObjective objective = PackingObjective::contact)
      : bodies_(std::move(bodies)), freedom_(group), order_(static_cast<double>(group.order())) {
    layout_.lengths = objective == PackingObjective::cell_volume;
    add_stretches();
    add_shears();
    layout_.bodies = bodies_->count();
    for (int body = 0; body < layout_.bodies; ++body) add_site(body);
    // A ball in a cubic lattice has nothing to choose, but a domain cannot be empty.
    if (variables_.empty()) variables_.push_back(fixed(0));
    // The cheap relations go first, so that they shrink the ball that the others are sought in.
    for (const Relation relation : {Relation::translate, Relation::inverse, Relation::turned}) {
      add_cosets(group, relation, true);
    }
    own_cosets_ = cosets_.size();
    if (layout_.bodies > 1) add_cosets(group, Relation::turned, false);
  }

  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] const BodySet<Dim>& bodies() const { return *bodies_; }
  [[nodiscard]] const std::shared_ptr<const BodySet<Dim>>& shared_bodies() const { return bodies_; }
  [[nodiscard]] const Freedom<Dim>& freedom() const { return freedom_; }

  [[nodiscard]] ContactKind contact_kind() const {
    if (bodies_->only_balls) return ContactKind::balls;
    return bodies_->convex ? ContactKind::convex : ContactKind::parts;
  }

  [[nodiscard]] Scene<Dim> scene() const {
    const double filled = order_ * bodies_->volume;
    return {layout_,
            bodies_->views,
            bodies_->kind_of,
            cosets_,
            own_cosets_,
            filled,
            (1 - 1e-9) * std::pow(filled, 1.0 / Dim)};
  }

  [[nodiscard]] double density(const Placement<Dim>& placement) const {
    return order_ * bodies_->volume / std::abs(determinant(placement.lattice));
  }

  /// The rotation that takes this problem's frame to that of a lattice of the group.
  [[nodiscard]] Linear<Dim> frame_of(const Placement<Dim>& placement) const {
    return orthogonal_factor(placement.lattice * inverse(freedom_.reference));
  }

  /// The density of each candidate and, for the paper's objective, its overlap. If only the
  /// `selected` best densities matter, the rest may come out too high, but stay behind those.

  void evaluate(const Eigen::MatrixXd& points, Eigen::VectorXd& densities,
                Eigen::MatrixXd& overlaps, std::optional<Index> selected = {},
                int threads = 1) const {
    densities.resize(points.rows());
    overlaps.resize(points.rows(), layout_.lengths ? 1 : 0);
    evaluate_batch(scene(), contact_kind(),
                   {points.data(), points.rows(), densities.data(), overlaps.data()}, selected,
                   threads);
  }

  /// The packing that a point of the domain stands for.
  [[nodiscard]] Placement<Dim> place(const Eigen::VectorXd& point) const {
    Placement<Dim> placement = read(point);
    return layout_.lengths ? placement : scaled_to_contact(std::move(placement), 0);
  }

  /// The cell that a point of the domain stands for, before it is scaled to contact.
  [[nodiscard]] Placement<Dim> read(const Eigen::VectorXd& point) const {
    VariableReader<double> reader{point.data(), 1, 1};
    Placement<Dim> placement{{}, std::vector<Site<double, Dim>>(layout_.bodies)};
    placement.lattice = read_candidate(layout_, reader, placement.sites.data()).lattice;
    return placement;
  }

  /// Dilates the lattice by the least factor, from `least` up, that leaves no overlap.
  [[nodiscard]] Placement<Dim> scaled_to_contact(Placement<Dim> placement, double least) const {
    const double lowest = std::max(least, (1 - 1e-9) * std::pow(density(placement), 1.0 / Dim));
    placement.lattice = dilation_for(placement, lowest) * placement.lattice;
    return placement;
  }

  /// That factor, for the overlaps of one body or of all. Past `cutoff` it may come out too low.
  [[nodiscard]] double dilation_for(const Placement<Dim>& placement, double least,
                                    std::optional<int> body = {},
                                    double cutoff = hopeless_dilation) const {
    Scene<Dim> view = scene();
    view.only = body.value_or(-1);
    return least_dilation(view, contact_kind(), as_candidate(placement), least, cutoff);
  }

 private:
  /// No lattice vector is shorter than the body is thick, and in a dense packing no layer of
  /// copies is farther from the next than the body is long.
  void add_stretches() {
    const int count = layout_.stretch_count = static_cast<int>(freedom_.stretches.size());
    const double ratio = std::log(std::min(order_, 12.0) / bodies_->thickness) + 0.1;
    for (int k = 0; k < count; ++k) {
      layout_.stretches[k] = freedom_.stretches[k] * freedom_.reference;
      layout_.shares[k] = dot(freedom_.stretches[k], identity<Dim>()) / Dim;
      if (layout_.lengths) {
        const double copies = order_ * bodies_->count();
        variables_.push_back(
            bounded(0, count == 1 ? 4 * std::pow(copies, 1.0 / Dim) : 2 * std::max(copies, 2.0)));
      } else if (k > 0) {
        // In a reduced basis, each height is at least sqrt(3) / 2 of the one before.
        variables_.push_back(bounded(freedom_.affine ? -0.2 : -ratio, ratio));
      }
    }
  }

  void add_shears() {
    for (const auto& [of, to, period] : freedom_.shears) {
      layout_.shears[layout_.shear_count++] = {of, to};
      variables_.push_back(layout_.lengths ? bounded(0, Dim == 2 ? 0.25 : 0.5)
                                           : bounded(-0.55 * period, 0.55 * period));
    }
  }

  /// Equivalent origins, and a polygon's own rotations, are divided out.
  void add_site(int body) {
    if (body > 0) {
      variables_.insert(variables_.end(), Dim, periodic(0, 1));
    } else {
      for (const auto& [index, period] : freedom_.axes) {
        variables_.push_back(periodic(0, layout_.lengths && layout_.axis_count == 0 ? 1 : period));
        layout_.axes[layout_.axis_count++] = index;
      }
    }
    if (!bodies_->turns(body)) return;
    layout_.turning |= std::uint64_t{1} << body;
    if constexpr (Dim == 2) {
      variables_.push_back(
          periodic(0, layout_.lengths ? 1 : 1.0 / rotational_order((*bodies_)[body])));
    } else {
      variables_.insert(variables_.end(), {bounded(0, 1), periodic(0, 1), periodic(0, 1)});
    }
  }

  /// With `own`, one of each coset of that relation and its inverse. Without, all the rest.
  void add_cosets(const Group<Dim>& group, Relation relation, bool own) {
    const std::vector<Operation<Dim>>& operations = group.operations();
    for (std::size_t j = 0; j < operations.size(); ++j) {
      const Operation<Dim>& operation = operations[j];
      const Relation rotated = operation.is_inversion() ? Relation::inverse : Relation::turned;
      if (own && relation != (operation.is_translation() ? Relation::translate : rotated)) continue;
      std::size_t inverse = 0;
      while (!(operation * operations[inverse] == operations[0])) ++inverse;
      if (own == (inverse < j)) continue;
      cosets_.push_back({linear_part(operation), shift_part(operation), freedom_.rotations[j],
                         relation, j == 0, inverse == j});
    }
  }

  std::shared_ptr<const BodySet<Dim>> bodies_;
  Freedom<Dim> freedom_;
  double order_;
  Layout<Dim> layout_{};
  std::vector<Variable> variables_;
  std::vector<Coset<Dim>> cosets_;
  std::size_t own_cosets_ = 0;
};

}  // namespace etr::detail
