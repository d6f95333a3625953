// The fast sum over near pairs of sites. For each body it lists the sites around, in that body's
// frame, and takes a vector of them at a time. Of two neighbours that symmetry makes alike, it
// lists one.
#pragma once

#include <climits>
#include <numbers>

#include "etr/energy/sums/lattice_points.hpp"
#include "etr/energy/sums/site_table.hpp"

namespace etr::detail {

class RealSpaceSum {
 public:
  explicit RealSpaceSum(const SpaceGroup& group) {
    const std::vector<Operation<3>>& operations = group.operations();
    for (const Operation<3>& operation : operations) {
      const auto undoes = [&](const Operation<3>& other) {
        return operation * other == operations[0];
      };
      cosets_.push_back({linear_part(operation), shift_part(operation),
                         std::ranges::find_if(operations, undoes) - operations.begin()});
    }
  }

  /// Adds to `gradient`, with moves in cut-offs.
  double operator()(ScaledCrystal& crystal, Gradient& gradient) {
    wants_pulls_ = !crystal.pulls.empty();
    root_ = upper_root(transposed(crystal.lattice) * crystal.lattice);
    double energy = 0;
    for (std::size_t body = 0; body < crystal.tables.size(); ++body) {
      size_ = 0;
      segments_.clear();
      for (std::size_t other = body; other < crystal.tables.size(); ++other) {
        for (Index k = 0; k < std::ssize(cosets_); ++k) {
          if (other != body || cosets_[k].inverse >= k) list_copies(crystal, body, other, k);
        }
      }
      energy += wants_pulls_ ? interact<true>(*crystal.tables[body])
                             : interact<false>(*crystal.tables[body]);
      if (wants_pulls_ && size_ > 0) hand_out_pulls(crystal, body);
      for (const Segment& segment : segments_) pass_on(crystal, body, segment, gradient);
    }
    return energy;
  }

 private:
  struct Coset {
    Linear<3> linear;
    Point<3> shift;
    Index inverse;
  };

  /// The listed sites of one body under one operation.
  struct Segment {
    std::size_t first;
    std::size_t last;
    std::size_t body;
    Linear<3> rotation;
    Linear<3> turn;  // from its table's frame to the list's
  };

  /// Each has three columns or one. `pull` is the derivative by the site's position.
  enum Column : std::uint8_t {
    at = 0,
    centre = 3,
    pull = 6,
    charge = 9,
    repulsion = 10,
    decay = 11,
    dispersion = 12,
    row_number = 13,
    column_count = 14
  };

  ETR_INLINE float* entry(int column, std::size_t k) { return &list_[column * capacity_ + k]; }
  ETR_INLINE Floats vector(int column, std::size_t k) { return load_floats(entry(column, k)); }
  ETR_INLINE Floats3 vectors(int column, std::size_t k) {
    return {vector(column, k), vector(column + 1, k), vector(column + 2, k)};
  }

  ETR_OUTLINE void grow(std::size_t needed) {
    // An odd number of vectors keeps the columns in different sets of the cache.
    const std::size_t capacity =
        (std::max<std::size_t>(2 * needed, 512) / float_count | 1U) * float_count;
    std::vector<float> larger(column_count * capacity);
    for (int column = 0; column < column_count && size_ > 0; ++column)
      std::copy_n(entry(column, 0), size_, &larger[column * capacity]);
    list_ = std::move(larger);
    capacity_ = capacity;
  }

  void list_copies(const ScaledCrystal& crystal, std::size_t body, std::size_t other, Index k) {
    const Coset& coset = cosets_[k];
    const SiteTable& own = *crystal.tables[body];
    const SiteTable& table = *crystal.tables[other];
    const Linear<3> rotation = crystal.lattice * (coset.linear * crystal.to_fractional);
    const Linear<3> back = transposed(crystal.frames[body]);
    const Linear<3> turn = back * (rotation * crystal.frames[other]);
    const Linear<3> lattice = back * crystal.lattice;
    arms_.clear();
    for (const SiteRow<Floats>& sites : table.vectors) arms_.push_back(turned(turn, sites.at));
    const Point<3> shift =
        coset.linear * crystal.centres[other] + coset.shift - crystal.centres[body];
    const bool paired = other == body && coset.inverse == k;
    const std::size_t first = size_;
    // The square of such an operation is a translation, which its inverse has the other way.
    const Point<3> order{1, 0x1p10, 0x1p20};
    const Point<3> ahead = paired ? transposed_times(coset.linear, order) + order : Point<3>{};
    const double lead = paired ? dot(ahead, coset.shift) : 1;
    const double least = paired && k == 0 ? 0.5 : -0.5;
    offsets_.clear();
    for_each_row(root_, shift, 1 + own.reach + table.reach, INT_MIN, [&](Span row, int j, int l) {
      for (int h = row.first; h <= row.last; ++h) {
        const Point<3> cells{1.0 * h, 1.0 * j, 1.0 * l};
        const double forward = lead + dot(ahead, cells);
        if (forward > least)
          offsets_.emplace_back(lattice * (shift + cells), forward < 0.5 ? 0.5F : 1);
      }
    });
    for (const auto& [offset, weight] : offsets_) list_sites(own, table, offset, weight);
    if (size_ > first) segments_.push_back({first, size_, other, rotation, turn});
  }

  /// Lists a neighbour's sites that lie within the cut-off of the body's box.
  ETR_INLINE void list_sites(const SiteTable& own, const SiteTable& table, const Point<3>& offset,
                             float weight) {
    const std::size_t needed = size_ + (arms_.size() + 1) * float_count;
    if (needed > capacity_) grow(needed);
    const Floats3 moved = spread(offset);
    const Floats3 from_middle = spread(offset - own.middle);
    const Floats3 half_sides = spread(own.half_sides);
    for (std::size_t v = 0; v < arms_.size(); ++v) {
      Floats3 outside{};
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) {
        const Floats x = arms_[v][i] + from_middle[i];
        outside[i] = greatest_of(greatest_of(x, -x) - half_sides[i], Floats{});
      }
      const unsigned near = lanes_below(dot(outside, outside), 1);
      if (near == 0) continue;
      float* const target = entry(0, size_);
      const std::size_t stride = capacity_;
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) {
        store_chosen(arms_[v][i] + moved[i], near, target + (at + i) * stride);
        store_floats(moved[i], target + (centre + i) * stride);
      }
      const SiteRow<Floats>& sites = table.vectors[v];
      store_chosen(weight * sites.charge, near, target + charge * stride);
      store_chosen(weight * sites.repulsion, near, target + repulsion * stride);
      store_chosen(sites.decay, near, target + decay * stride);
      store_chosen(weight * sites.dispersion, near, target + dispersion * stride);
      if (wants_pulls_) {
        store_chosen(lane_numbers() + static_cast<float>(v * float_count), near,
                     target + row_number * stride);
      }
      size_ += std::popcount(near);
    }
  }

  struct Totals {
    Floats3 pull{};
    Floats energy{};
    Floats closest = Floats{} + 1;
  };

  /// Beyond the cut-off a pair is taken to be at it, where all but the repulsion is zero.
  template <bool Full, bool Pulls>
  ETR_INLINE static void add_pairs(const SiteRow<float>& own, const SiteRow<Floats>& others,
                                   Totals& totals, Floats3* own_pull) {
    const Floats3 between{others.at[0] - own.at[0], others.at[1] - own.at[1],
                          others.at[2] - own.at[2]};
    const Floats square = least_of(dot(between, between), Floats{} + 1);
    totals.closest = least_of(totals.closest, square);
    const Floats inverse = inverse_root(square);
    const Floats inverse_cube = inverse * inverse * inverse;
    const Floats depth = 1.0F - square;
    const Floats charges = own.charge * others.charge;
    Floats energy = charges * (inverse - polynomial(coulomb_splitting.smooth, depth));
    Floats rate = charges * (polynomial(coulomb_splitting.smooth_derivative, depth) - inverse_cube);
    if constexpr (Full) {
      const Floats exponent = own.decay + others.decay;
      const Floats wall =
          own.repulsion * others.repulsion * power_of_two(exponent * (square * inverse));
      const Floats strength = own.dispersion * others.dispersion;
      const Floats sixth = inverse_cube * inverse_cube;
      energy += wall - strength * (sixth - polynomial(dispersion_splitting.smooth, depth));
      rate += wall * exponent * (std::numbers::ln2_v<float> * inverse) +
              strength * (6.0F * sixth * (inverse * inverse) -
                          polynomial(dispersion_splitting.smooth_derivative, depth));
    }
    const FloatMask within = square < 1.0F;
    totals.energy = within ? totals.energy + energy : totals.energy;
    ETR_UNROLL
    for (int i = 0; i < 3; ++i) {
      totals.pull[i] = within ? totals.pull[i] + rate * between[i] : totals.pull[i];
      if constexpr (Pulls) (*own_pull)[i] -= (within ? rate : Floats{}) * between[i];
    }
  }

  template <bool Pulls>
  ETR_OUTLINE double interact(const SiteTable& own) {
    if (size_ == 0) return 0;
    if constexpr (Pulls) own_pulls_.assign(own.rows.size(), {});
    Floats3* const pulls = own_pulls_.data();
    for (int column = 0; column < column_count; ++column)
      store_floats(Floats{} + (column == at ? 1e3F : 0), entry(column, size_));
    Totals totals;
    for (std::size_t k = 0; k < size_; k += float_count) {
      const SiteRow<Floats> others{vectors(at, k), vector(charge, k), vector(repulsion, k),
                                   vector(decay, k), vector(dispersion, k)};
      totals.pull = {};
      for (std::size_t i = 0; i < own.full_rows; ++i)
        add_pairs<true, Pulls>(own.rows[i], others, totals, Pulls ? pulls + i : nullptr);
      for (std::size_t i = own.full_rows; i < own.rows.size(); ++i)
        add_pairs<false, Pulls>(own.rows[i], others, totals, Pulls ? pulls + i : nullptr);
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) store_floats(totals.pull[i], entry(pull + i, k));
    }
    constexpr auto closest = static_cast<float>(closest_sites / pair_cutoff);
    return lanes_below(totals.closest, closest * closest) != 0 ? collapsed : total(totals.energy);
  }

  /// To the body's own rows, and to those that the listed sites are copies of.
  void hand_out_pulls(ScaledCrystal& crystal, std::size_t body) {
    for (std::size_t i = 0; i < own_pulls_.size(); ++i)
      crystal.pulls[body][i] += total(own_pulls_[i]);
    for (const Segment& segment : segments_) {
      Cloud<3>& pulls = crystal.pulls[segment.body];
      const Linear<3> back = transposed(segment.turn);
      for (std::size_t k = segment.first; k < segment.last; k += float_count) {
        const Floats3 own = turned(back, vectors(pull, k));
        const float* const rows = entry(row_number, k);
        const std::size_t count = std::min<std::size_t>(float_count, segment.last - k);
        for (std::size_t lane = 0; lane < count; ++lane)
          pulls[static_cast<int>(rows[lane])] += Point<3>{own[0][lane], own[1][lane], own[2][lane]};
      }
    }
  }

  /// A pair's force acts along its line, so the listed end gives the torques on both bodies.
  void pass_on(const ScaledCrystal& crystal, std::size_t body, const Segment& segment,
               Gradient& gradient) {
    Floats3 pulls{};
    Floats3 moments{};
    std::array<Floats3, 3> virials{};
    for (std::size_t k = segment.first; k < segment.last; k += float_count) {
      const FloatMask listed = lane_numbers() < static_cast<float>(segment.last - k);
      Floats3 own = vectors(pull, k);
      ETR_UNROLL
      for (Floats& part : own) part = listed ? part : Floats{};
      const Floats3 moment = cross(vectors(at, k), own);
      const Floats3 offset = vectors(centre, k);
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) {
        pulls[i] += own[i];
        moments[i] += moment[i];
        ETR_UNROLL
        for (int j = 0; j < 3; ++j) virials[j][i] += own[i] * offset[j];
      }
    }
    const Linear<3>& frame = crystal.frames[body];
    const Linear<3> virial =
        frame *
        (Linear<3>{total(virials[0]), total(virials[1]), total(virials[2])} * transposed(frame));
    const Point<3> force = frame * total(pulls);
    const Point<3> moment = determinant(frame) * (frame * total(moments));
    const Point<3> carried{virial[1][2] - virial[2][1], virial[2][0] - virial[0][2],
                           virial[0][1] - virial[1][0]};
    gradient.by_strain = gradient.by_strain + virial;
    gradient.by_move[body] -= force;
    gradient.by_turn[body] -= moment;
    gradient.by_move[segment.body] += transposed_times(segment.rotation, force);
    gradient.by_turn[segment.body] +=
        determinant(segment.rotation) * transposed_times(segment.rotation, moment - carried);
  }

  std::vector<Coset> cosets_;
  Linear<3> root_{};
  std::vector<Floats3> arms_;
  std::vector<std::pair<Point<3>, float>> offsets_;  // of the copies in reach, with their weights
  std::vector<float> list_;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  std::vector<Segment> segments_;
  bool wants_pulls_ = false;
  std::vector<Floats3> own_pulls_;
};

}  // namespace etr::detail
