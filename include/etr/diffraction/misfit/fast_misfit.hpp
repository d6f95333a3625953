// The misfit and its gradient in single precision, in lanes of reflections.
#pragma once

#include "etr/diffraction/misfit/terms.hpp"

#ifdef ETR_DEFINE_KERNELS
#include "etr/core/floats.hpp"
#endif

namespace etr::detail {

ETR_DISPATCHED ETR_API MisfitSum fast_misfit(const MisfitTerms& terms);

#ifdef ETR_DEFINE_KERNELS

/// With a centre of inversion at the origin, half the operations and only cosines count.
template <bool Centric>
class FastMisfit {
 public:
  explicit FastMisfit(const MisfitTerms& terms)
      : blocks_((terms.indices.size() + float_count - 1) / float_count),
        members_(terms.form_factors.size()) {
    // Centring multiplies all reflections that are not absent alike.
    for (const Isometry& own : terms.operations) {
      const auto repeats = [&](const Isometry& other) {
        return norm(other.turn - own.turn) == 0 || (Centric && norm(other.turn + own.turn) == 0);
      };
      if (std::ranges::none_of(operations_, repeats)) operations_.push_back(own);
    }
    for (int atom = 0; const int kind : terms.kinds) members_[kind].push_back(atom++);
    for (int axis = 0; axis < 3; ++axis)
      indices_.at(axis) = in_lanes(terms, [&](std::size_t h) { return terms.indices[h][axis]; });
    for (const std::vector<double>& own : terms.form_factors)
      form_factors_.push_back(in_lanes(terms, [&](std::size_t h) { return own[h]; }));
    take_equations(terms);
    taken_.resize(background_.size());
    for (Row* row : {&real_, &imaginary_, &model_, &slopes_}) row->resize(blocks_);
    phases_.resize(parts * blocks_ * operations_.size() * terms.kinds.size());
  }

  double operator()(const Cloud<3>& positions, std::span<const float> scales,
                    MisfitDerivatives& derivatives) {
    place_images(positions);
    constexpr std::size_t widest = float_count == 16 ? 4 : 2;  // that the registers hold
    std::size_t first = 0;
    for (; first + widest <= blocks_; first += widest) sum_structure_factors<widest>(first);
    for (; first < blocks_; ++first) sum_structure_factors<1>(first);
    const double misfit = compare(scales, derivatives);
    pull(derivatives.by_position);
    return misfit;
  }

 private:
  using Row = std::vector<Floats>;
  static constexpr std::size_t parts = Centric ? 1 : 2;

  template <std::invocable<std::size_t> Value>
  [[nodiscard]] Row in_lanes(const MisfitTerms& terms, const Value& value) const {
    Row row(blocks_);
    for (std::size_t h = 0; h < terms.indices.size(); ++h)
      row[h / float_count][h % float_count] = static_cast<float>(value(h));
    return row;
  }

  /// The overlaps get a unit diagonal, so that floats can hold them.
  void take_equations(const MisfitTerms& terms) {
    const std::size_t count = terms.indices.size();
    std::vector<double> norms;
    norms.reserve(count);
    for (std::size_t h = 0; h < count; ++h)
      norms.push_back(std::sqrt(std::max(terms.overlaps[h * count + h], 1e-200)));
    const double largest = 100 * std::ranges::max(norms);
    norms_ = in_lanes(terms, [&](std::size_t h) { return norms[h] / largest; });
    observed_ = in_lanes(terms, [&](std::size_t h) { return terms.observed[h] / norms[h]; });
    // Subnormal numbers are slow.
    const auto unless_tiny = [](double entry) { return std::abs(entry) < 1e-9 ? 0 : entry; };
    for (const std::vector<double>& row : terms.background)
      background_.push_back(
          in_lanes(terms, [&](std::size_t h) { return unless_tiny(row[h] / norms[h]); }));
    for (std::size_t first = 0; first < count; first += float_count) {
      const std::size_t rows = std::min<std::size_t>(float_count, count - first);
      const auto column = [&](std::size_t j) {
        Floats entries{};
        for (std::size_t i = 0; i < rows && j < count; ++i)
          entries[i] = static_cast<float>(
              unless_tiny(terms.overlaps[j * count + first + i] / (norms[first + i] * norms[j])));
        return entries;
      };
      std::size_t low = 0;
      std::size_t high = count;
      while (low < first && total(column(low)) == 0) ++low;
      while (high > first + rows && total(column(high - 1)) == 0) --high;
      const auto [from, to] = bands_.emplace_back(low / 4 * 4, (high + 3) / 4 * 4);
      for (std::size_t j = from; j < to; ++j) overlaps_.push_back(column(j));
    }
  }

  void place_images(const Cloud<3>& positions) {
    images_.clear();
    for (const std::vector<int>& members : members_) {
      for (const int atom : members) {
        for (const auto& [turn, shift] : operations_) {
          const Point<3> at = turn * positions[atom] + shift;
          images_.push_back(
              {static_cast<float>(at[0]), static_cast<float>(at[1]), static_cast<float>(at[2])});
        }
      }
    }
  }

  template <std::size_t Width>
  void sum_structure_factors(std::size_t first) {
    // Chebyshev's fits over a whole turn, to 4e-5.
    constexpr std::array cosine{0.99995902F, -19.730942F, 64.671442F, -82.390806F, 45.621051F};
    constexpr std::array sine{6.2830541F, -41.331123F, 81.365499F, -74.470978F, 32.768902F};
    const std::array<const Floats*, 3> indices{&indices_[0][first], &indices_[1][first],
                                               &indices_[2][first]};
    const std::size_t blocks = blocks_;
    const std::array<float, 3>* image = images_.data();
    Floats* phases = &phases_[first * parts];
    std::array<Floats, Width> real{};
    std::array<Floats, Width> imaginary{};
    for (std::size_t kind = 0; kind < members_.size(); ++kind) {
      const Floats* const factors = &form_factors_[kind][first];
      for (const auto* const end = image + members_[kind].size() * operations_.size(); image != end;
           ++image, phases += blocks * parts) {
        const auto [x, y, z] = *image;
        ETR_UNROLL
        for (std::size_t b = 0; b < Width; ++b) {
          Floats turns = indices[0][b] * x + indices[1][b] * y + indices[2][b] * z;
          turns -= (turns + float_rounding_shift) - float_rounding_shift;
          const Floats c = polynomial(cosine, turns * turns);
          const Floats s = factors[b] * turns * polynomial(sine, turns * turns);
          real[b] += factors[b] * c;
          phases[b * parts] = s;
          if constexpr (!Centric) {
            imaginary[b] += s;
            phases[b * parts + 1] = factors[b] * c;
          }
        }
      }
    }
    ETR_UNROLL
    for (std::size_t b = 0; b < Width; ++b)
      std::tie(real_[first + b], imaginary_[first + b]) = std::tie(real[b], imaginary[b]);
  }

  /// W times the model.
  void multiply() {
    const Floats* entries = overlaps_.data();
    const float* const model = flat_model_.data();
    for (std::size_t b = 0; const auto& [from, to] : bands_) {
      std::array<Floats, 4> sums{};
      for (std::size_t j = from; j < to; j += sums.size()) {
        ETR_UNROLL
        for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += *entries++ * model[j + k];
      }
      slopes_[b++] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
    const std::size_t blocks = blocks_;
    for (std::size_t k = 0; const Row& row : background_) {
      Floats sum{};
      for (std::size_t b = 0; b < blocks; ++b) sum += row[b] * model_[b];
      taken_[k++] = static_cast<float>(total(sum));
    }
    for (std::size_t b = 0; b < blocks; ++b) {
      Floats sum = slopes_[b];
      for (std::size_t k = 0; k < background_.size(); ++k) sum -= background_[k][b] * taken_[k];
      slopes_[b] = sum;
    }
  }

  /// Returns the misfit, and multiplies the structure factors by its slopes.
  double compare(std::span<const float> scales, MisfitDerivatives& derivatives) {
    for (std::vector<float>* own :
         {&flat_model_, &factors_, &derivatives.intensities, &derivatives.by_log_scale})
      own->resize(blocks_ * float_count);
    std::ranges::copy(scales, factors_.begin());
    Floats observed{};
    for (std::size_t b = 0; b < blocks_; ++b) {
      const Floats intensity = real_[b] * real_[b] + imaginary_[b] * imaginary_[b];
      store_floats(intensity, &derivatives.intensities[b * float_count]);
      model_[b] = intensity * norms_[b] * load_floats(&factors_[b * float_count]);
      store_floats(model_[b], &flat_model_[b * float_count]);
      observed += observed_[b] * model_[b];
    }
    Floats square{};
    multiply();
    for (std::size_t b = 0; b < blocks_; ++b) square += slopes_[b] * model_[b];
    const double scale = total(observed) / std::max(total(square), 1e-20);
    const auto factor = static_cast<float>(scale);
    for (std::size_t b = 0; b < blocks_; ++b) {
      const Floats slope = 2 * factor * (factor * slopes_[b] - observed_[b]);
      store_floats(slope * model_[b], &derivatives.by_log_scale[b * float_count]);
      const Floats by_intensity = slope * norms_[b] * load_floats(&factors_[b * float_count]);
      real_[b] *= -by_intensity;
      imaginary_[b] *= by_intensity;
    }
    return 1 - scale * total(observed);
  }

  void pull(Cloud<3>& by_position) const {
    const std::size_t blocks = blocks_;
    const std::array<const Floats*, 5> rows{indices_[0].data(), indices_[1].data(),
                                            indices_[2].data(), real_.data(), imaginary_.data()};
    const auto [h, k, l, real, imaginary] = rows;
    const Floats* phases = phases_.data();
    by_position.resize(images_.size() / operations_.size());
    for (const std::vector<int>& members : members_) {
      for (const int atom : members) {
        Point<3> sum{};
        for (const Isometry& operation : operations_) {
          Floats along_h{};
          Floats along_k{};
          Floats along_l{};
          for (std::size_t b = 0; b < blocks; ++b, phases += parts) {
            Floats weight = real[b] * phases[0];
            if constexpr (!Centric) weight += imaginary[b] * phases[1];
            along_h += weight * h[b];
            along_k += weight * k[b];
            along_l += weight * l[b];
          }
          sum += transposed_times(operation.turn,
                                  Point<3>{total(along_h), total(along_k), total(along_l)});
        }
        by_position[atom] = (4 * pi) * sum;
      }
    }
  }

  std::size_t blocks_;
  std::vector<Isometry> operations_;
  std::vector<std::vector<int>> members_;  // the atoms of each kind
  std::array<Row, 3> indices_;
  std::vector<Row> form_factors_;
  Row norms_;
  Row observed_;
  std::vector<std::pair<std::size_t, std::size_t>> bands_;  // the columns of each block of rows
  Row overlaps_;                                            // those columns in turn
  std::vector<Row> background_;

  Row real_;
  Row imaginary_;
  std::vector<std::array<float, 3>> images_;  // of the atoms of each kind in turn
  Row phases_;  // for each image and block, the form factor times the sine, and the cosine
  Row model_;
  Row slopes_;
  std::vector<float> flat_model_;
  std::vector<float> factors_;
  std::vector<float> taken_;  // by each term of the background
};

ETR_API MisfitSum fast_misfit(const MisfitTerms& terms) {
  const bool centric = std::ranges::any_of(terms.operations, [](const Isometry& own) {
    return norm(own.turn + identity<3>()) == 0 && norm(own.shift) == 0;
  });
  return centric ? MisfitSum(FastMisfit<true>(terms)) : FastMisfit<false>(terms);
}

#endif

}  // namespace etr::detail
