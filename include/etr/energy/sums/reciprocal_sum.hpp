// The fast sum over waves, with one in each lane. It takes one wave of each set that the group
// makes alike, none that centring cancels, and with a centre of inversion only half the copies.
#pragma once

#include <optional>

#include "etr/energy/sums/lattice_points.hpp"
#include "etr/energy/sums/site_table.hpp"

namespace etr::detail {

class ReciprocalSum {
 public:
  explicit ReciprocalSum(const SpaceGroup& group) : order_(static_cast<double>(group.order())) {
    for (const Operation<3>& operation : group.operations()) {
      if (operation.is_translation() && norm(shift_part(operation)) > 0)
        centrings_.push_back(shift_part(operation));
      if (operation.is_inversion() && !centre_) centre_ = 0.5 * shift_part(operation);
    }
    for (const Operation<3>& operation : group.operations()) {
      const auto turns_alike = [&](const Operation<3>& other) {
        return other.rotation == operation.rotation;
      };
      const bool implied = centre_ && determinant(linear_part(operation)) < 0;
      if (!implied && std::ranges::none_of(operations_, turns_alike))
        operations_.push_back(operation);
    }
    for (const Operation<3>& operation : operations_)
      image_keys_.push_back(linear_part(operation) * Point<3>{1, 256, 65'536});
  }

  /// Adds to `gradient`, with moves in cut-offs.
  double operator()(ScaledCrystal& crystal, Gradient& gradient) {
    list_waves(crystal);
    list_copies(crystal);
    const double scale = order_ / (2 * std::abs(determinant(crystal.lattice)));
    const auto count = static_cast<double>(operations_.size());
    Totals totals;
    for (const Waves& waves : waves_)
      add_waves(waves, static_cast<float>(scale / (count * count)), totals);
    double dispersion = 0;
    double within = 0;
    for (const SiteTable* table : crystal.tables) {
      dispersion += table->dispersion;
      within += table->smooth_within;
    }
    const double energy =
        total(totals.energy) - scale * dispersion_splitting.wave[0] * dispersion * dispersion;
    const Linear<3> dual = transposed(crystal.to_fractional);
    const auto matrix = [](const std::array<Floats3, 3>& m) {
      return Linear<3>{total(m[0]), total(m[1]), total(m[2])};
    };
    gradient.by_strain = gradient.by_strain + dual * (matrix(totals.stretch) * transposed(dual)) -
                         energy * identity<3>();
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const Linear<3>& frame = crystal.frames[body];
      const Linear<3> lever = frame * (matrix(bodies_[body].lever) * transposed(frame));
      gradient.by_move[body] += frame * total(bodies_[body].pull);
      gradient.by_turn[body] +=
          Point<3>{lever[1][2] - lever[2][1], lever[2][0] - lever[0][2], lever[0][1] - lever[1][0]};
      gradient.by_strain = gradient.by_strain - lever;
      for (std::size_t i = 0; !row_pulls_.empty() && i < row_pulls_[body].size(); ++i)
        crystal.pulls[body][i] += total(row_pulls_[body][i]);
    }
    return energy - within;
  }

 private:
  /// A vector of them. Spare lanes stand for none.
  struct Waves {
    Floats3 steps;
    Floats square;  // of the wave number, in bands
    Floats stands_for;
  };

  /// A wave's phase at a site, in turns, is steps . centre + (to_frame * steps) . site.
  struct Image {
    const SiteTable* table;
    std::size_t body;
    Point<3> centre;
    Linear<3> to_frame;
  };

  struct Totals {
    Floats energy{};
    std::array<Floats3, 3> stretch{};  // in whole steps
  };

  /// The sums over one body's sites, in its own frame.
  struct BodyTotals {
    Floats3 pull{};
    std::array<Floats3, 3> lever{};  // the sum of pull times site
  };

  /// Lists those of a vector of waves that stand for others, with how many. Each wave has a key,
  /// and of a set the one with the largest stands for all.
  ETR_INLINE void choose(const Floats3& steps, FloatMask wanted) {
    const auto key_of = [](const Floats3& own) {
      return own[0] + 256.0F * (own[1] + 256.0F * own[2]);
    };
    const Floats key = key_of(steps);
    wanted = wanted && key > 0.0F;
    for (const Point<3>& shift : centrings_) {
      const Floats phase = dot(steps, spread(shift));
      const Floats rest = phase - ((phase + float_rounding_shift) - float_rounding_shift);
      wanted = wanted && rest * rest < 0.01F;
    }
    Floats fixing{};
    for (const Point<3>& keys : image_keys_) {
      const Floats signed_key = dot(steps, spread(keys));
      const Floats other = greatest_of(signed_key, -signed_key);
      wanted = wanted && other <= key;
      fixing += other == key ? Floats{} + 1 : Floats{};
    }
    const unsigned chosen = lanes_below(wanted ? Floats{} : Floats{} + 1, 0.5F);
    const std::array<Floats, 4> row{steps[0], steps[1], steps[2],
                                    2 * static_cast<float>(operations_.size()) / fixing};
    if (listed_[0].size() < count_ + 2 * std::size_t{float_count}) {
      for (std::vector<float>& column : listed_) column.resize(2 * count_ + 128);
    }
    ETR_UNROLL
    for (int i = 0; i < 4; ++i) store_chosen(row[i], chosen, &listed_[i][count_]);
    count_ += std::popcount(chosen);
  }

  void list_waves(const ScaledCrystal& crystal) {
    const Linear<3> dual = (two_pi / wave_band) * transposed(crystal.to_fractional);
    std::size_t size = 0;
    for_each_row(upper_root(transposed(dual) * dual), {}, 1, 0, [&](Span row, int k, int l) {
      for (int h = row.first; h <= row.last; h += float_count) {
        if (candidates_[0].size() < size + 2 * std::size_t{float_count}) {
          for (std::vector<float>& column : candidates_) column.resize(2 * size + 256);
        }
        store_floats(lane_numbers() + static_cast<float>(h), &candidates_[0][size]);
        store_floats(Floats{} + static_cast<float>(k), &candidates_[1][size]);
        store_floats(Floats{} + static_cast<float>(l), &candidates_[2][size]);
        size += std::min(float_count, row.last + 1 - h);
      }
    });
    count_ = 0;
    const auto vectors = [](const auto& columns, std::size_t k) {
      return Floats3{load_floats(&columns[0][k]), load_floats(&columns[1][k]),
                     load_floats(&columns[2][k])};
    };
    for (std::size_t k = 0; k < size; k += float_count)
      choose(vectors(candidates_, k), lane_numbers() < static_cast<float>(size - k));
    waves_.clear();
    for (std::size_t k = 0; k < count_; k += float_count) {
      const FloatMask used = lane_numbers() < static_cast<float>(count_ - k);
      const Floats3 steps = vectors(listed_, k);
      const Floats3 wave = turned(dual, steps);
      waves_.push_back({steps, used ? dot(wave, wave) : Floats{} + 1,
                        used ? load_floats(&listed_[3][k]) : Floats{}});
    }
  }

  void list_copies(const ScaledCrystal& crystal) {
    images_.clear();
    bodies_.assign(crystal.tables.size(), {});
    row_pulls_.resize(crystal.pulls.size());
    for (std::size_t body = 0; body < row_pulls_.size(); ++body)
      row_pulls_[body].assign(crystal.pulls[body].size(), {});
    std::size_t sites = 0;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const Linear<3> to_cells = crystal.to_fractional * crystal.frames[body];
      for (const Operation<3>& operation : operations_) {
        const Linear<3> linear = linear_part(operation);
        Point<3> centre =
            linear * crystal.centres[body] + shift_part(operation) - centre_.value_or(Point<3>{});
        for (double& x : centre.entries) x = centred_turns(x);
        images_.push_back({crystal.tables[body], body, centre, transposed(linear * to_cells)});
        sites += crystal.tables[body]->rows.size();
      }
    }
    phasors_.resize(sites);
  }

  /// The real and imaginary structure factors of the charges, and then of the dispersion.
  ETR_INLINE std::array<Floats, 4> structure_factors(const Waves& waves) {
    std::array<Floats, 4> factors{};
    std::array<Floats, 2>* phasor = phasors_.data();
    for (const Image& image : images_) {
      const Floats3 k = turned(image.to_frame, waves.steps);
      const Floats phase = dot(waves.steps, spread(image.centre));
      for (const SiteRow<float>& site : image.table->rows) {
        const auto [c, s] = *phasor++ =
            phasor_of_turns(phase + k[0] * site.at[0] + k[1] * site.at[1] + k[2] * site.at[2]);
        factors = {factors[0] + site.charge * c, factors[1] + site.charge * s,
                   factors[2] + site.dispersion * c, factors[3] + site.dispersion * s};
      }
    }
    if (centre_) factors[1] = factors[3] = Floats{};
    return factors;
  }

  ETR_OUTLINE void add_waves(const Waves& waves, float scale, Totals& totals) {
    constexpr auto pole = static_cast<float>(4 * pi / (wave_band * wave_band));
    constexpr auto cusp = static_cast<float>(pi * pi / 12 * wave_band * wave_band * wave_band);
    constexpr auto per_step = static_cast<float>(two_pi / wave_band);
    const std::array<Floats, 4> factors = structure_factors(waves);
    const Floats y = waves.square;
    const Floats inverse = inverse_root(y);
    const Floats weight = scale * waves.stands_for;
    const Floats coulomb = weight * (pole / y + polynomial(coulomb_splitting.wave, y));
    const Floats dispersion =
        -weight * (cusp * y * y * inverse + polynomial(dispersion_splitting.wave, y));
    const Floats charges = factors[0] * factors[0] + factors[1] * factors[1];
    const Floats roots = factors[2] * factors[2] + factors[3] * factors[3];
    totals.energy += coulomb * charges + dispersion * roots;
    const Floats by_square =
        charges * (polynomial(coulomb_splitting.wave_slope, y) - pole / (y * y)) -
        roots * (1.5F * cusp * y * inverse + polynomial(dispersion_splitting.wave_slope, y));
    const Floats stretch = -2 * per_step * per_step * weight * by_square;
    ETR_UNROLL
    for (int k = 0; k < 9; ++k)
      totals.stretch[k / 3][k % 3] += stretch * waves.steps[k / 3] * waves.steps[k % 3];
    constexpr auto per_turn = static_cast<float>(2 * two_pi);
    const std::array<Floats, 4> fields{
        per_turn * coulomb * factors[0], per_turn * coulomb * factors[1],
        per_turn * dispersion * factors[2], per_turn * dispersion * factors[3]};
    row_pulls_.empty() ? add_pulls<false>(waves, fields) : add_pulls<true>(waves, fields);
  }

  /// `fields` are the structure factors, times what makes them derivatives by a phase.
  template <bool ByRow>
  ETR_INLINE void add_pulls(const Waves& waves, const std::array<Floats, 4>& fields) {
    const std::array<Floats, 2>* phasor = phasors_.data();
    for (const Image& image : images_) {
      Floats sum{};
      Floats3 moment{};
      const Floats3 k = turned(image.to_frame, waves.steps);
      [[maybe_unused]] Floats3* row = ByRow ? row_pulls_[image.body].data() : nullptr;
      for (const SiteRow<float>& site : image.table->rows) {
        const auto [c, s] = *phasor++;
        const Floats by_phase = c * (site.charge * fields[1] + site.dispersion * fields[3]) -
                                s * (site.charge * fields[0] + site.dispersion * fields[2]);
        sum += by_phase;
        ETR_UNROLL
        for (int i = 0; i < 3; ++i) moment[i] += by_phase * site.at[i];
        if constexpr (ByRow) {
          ETR_UNROLL
          for (int i = 0; i < 3; ++i) (*row)[i] += by_phase * k[i];
          ++row;
        }
      }
      BodyTotals& totals = bodies_[image.body];
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) {
        totals.pull[i] += sum * k[i];
        ETR_UNROLL
        for (int j = 0; j < 3; ++j) totals.lever[j][i] += k[i] * moment[j];
      }
    }
  }

  double order_;
  Cloud<3> centrings_;
  std::optional<Point<3>> centre_;        // of inversion
  std::vector<Operation<3>> operations_;  // those that centring and inversion do not imply
  Cloud<3> image_keys_;                   // for each of those, what gives the key of a wave's image
  std::array<std::vector<float>, 3> candidates_;
  std::array<std::vector<float>, 4> listed_;
  std::size_t count_ = 0;
  std::vector<Waves> waves_;
  std::vector<Image> images_;
  std::vector<BodyTotals> bodies_;
  std::vector<std::vector<Floats3>> row_pulls_;  // of each body, if they are wanted
  std::vector<std::array<Floats, 2>> phasors_;
};

}  // namespace etr::detail
