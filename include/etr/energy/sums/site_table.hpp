// A molecule's sites, made ready for the fast sums.
#pragma once

#include <numbers>

#include "etr/energy/model.hpp"
#include "etr/energy/sums/energy_sum.hpp"
#include "etr/energy/sums/splitting.hpp"
#include "etr/molecule/axes.hpp"

namespace etr::detail {

/// What is known of a site, as one number or as a vector of them. Lengths are in cut-offs, and the
/// rest is scaled so that a pair's parameters are plain products, or for `decay` a sum.
template <std::copyable Number>
struct SiteRow {
  std::array<Number, 3> at;
  Number charge;
  Number repulsion;
  Number decay;  // negative, and in powers of 2
  Number dispersion;
};

struct SiteTable {
  std::vector<int> places;               // of each row among the sites
  Linear<3> axes;                        // the frame of the positions, in that of the molecule
  std::vector<SiteRow<float>> rows;      // those with only a charge come last
  std::size_t full_rows = 0;             // the others
  std::vector<SiteRow<Floats>> vectors;  // spare lanes are far away
  Point<3> middle{};                     // of a box round the sites
  Point<3> half_sides{};
  double reach = 0;
  double dispersion = 0;     // the sum of the rows'
  double smooth_within = 0;  // what the waves count between the molecule's own sites

  explicit SiteTable(const std::vector<InteractionSite>& sites) : places(counting(sites.size())) {
    const auto is_full = [&](int k) { return sites[k].exp6.a > 0 || sites[k].exp6.c > 0; };
    full_rows = std::partition(places.begin(), places.end(), is_full) - places.begin();
    Cloud<3> at;
    for (const int k : places) at.push_back(to_point(sites[k].position));
    axes = principal_axes(measured_from(at, mean(at)));
    at = transformed(at, (1 / pair_cutoff) * transposed(axes));
    enclose(at);
    for (const int k : places) add_row(sites[k], at[rows.size()]);
    for (std::size_t i = 0; i < at.size(); ++i) {
      for (std::size_t j = 0; j < at.size(); ++j) {
        const double square = dot(at[i] - at[j], at[i] - at[j]);
        smooth_within +=
            coulomb_splitting.smooth_at(square) * rows[i].charge * rows[j].charge / 2 -
            dispersion_splitting.smooth_at(square) * rows[i].dispersion * rows[j].dispersion / 2;
      }
    }
  }

  /// `pulls` becomes the derivative of minus `smooth_within` by each row. That is less by the share
  /// of its Coulomb part that is wanted in the energy.
  void move_to(const MovedSites& sites, Cloud<3>& pulls) {
    const auto kept = static_cast<float>(1 - sites.field_share);
    pulls.resize(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      pulls[k] = (1 / pair_cutoff) * transposed_times(axes, sites.at[places[k]]);
      for (int i = 0; i < 3; ++i)
        vectors[k / float_count].at[i][k % float_count] = rows[k].at[i] =
            static_cast<float>(pulls[k][i]);
    }
    enclose(pulls);
    smooth_within = 0;
    for (std::size_t k = 0; k < rows.size(); ++k)
      smooth_within += smooth_for(rows[k], kept, pulls[k]) / 2;
  }

 private:
  void enclose(const Cloud<3>& at) {
    Point<3> low = at[0];
    Point<3> high = at[0];
    double square = 0;
    for (const Point<3>& site : at) {
      square = std::max(square, dot(site, site));
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) {
        low[i] = std::min(low[i], site[i]);
        high[i] = std::max(high[i], site[i]);
      }
    }
    reach = std::sqrt(square);
    half_sides = 0.5 * (high - low);
    middle = high - half_sides;
  }

  /// The smooth part between one row and all.
  ETR_INLINE double smooth_for(const SiteRow<float>& own, float charge_share,
                               Point<3>& pull) const {
    Floats energy{};
    Floats3 sum{};
    for (const SiteRow<Floats>& others : vectors) {
      const Floats3 between{own.at[0] - others.at[0], own.at[1] - others.at[1],
                            own.at[2] - others.at[2]};
      const Floats square = least_of(dot(between, between), Floats{} + 1e4F);
      const FloatMask near = square < 1.0F;
      const Floats depth = greatest_of(1.0F - square, Floats{});
      const Floats inverse = inverse_root(greatest_of(square, Floats{} + 1));
      const Floats cube = inverse * inverse * inverse;
      const Floats charges = charge_share * own.charge * others.charge;
      const Floats strength = own.dispersion * others.dispersion;
      energy += charges * (near ? polynomial(coulomb_splitting.smooth, depth) : inverse) -
                strength * (near ? polynomial(dispersion_splitting.smooth, depth) : cube * cube);
      const Floats rate =
          charges * (near ? polynomial(coulomb_splitting.smooth_derivative, depth) : cube) -
          strength * (near ? polynomial(dispersion_splitting.smooth_derivative, depth)
                           : 6.0F * cube * cube * inverse * inverse);
      ETR_UNROLL
      for (int i = 0; i < 3; ++i) sum[i] += rate * between[i];
    }
    pull = {total(sum[0]), total(sum[1]), total(sum[2])};
    return total(energy);
  }

  void add_row(const InteractionSite& site, const Point<3>& at) {
    const auto single = [](double x) { return static_cast<float>(x); };
    const SiteRow<float> row{{single(at[0]), single(at[1]), single(at[2])},
                             single(site.charge * std::sqrt(coulomb_constant / pair_cutoff)),
                             single(std::sqrt(site.exp6.a)),
                             single(-site.exp6.b * pair_cutoff * std::numbers::log2e / 2),
                             single(std::sqrt(site.exp6.c / std::pow(pair_cutoff, 6)))};
    const std::size_t lane = rows.size() % float_count;
    if (lane == 0) vectors.emplace_back();
    if (lane == 0) vectors.back().at[0] += 1e6F;
    SiteRow<Floats>& vector = vectors.back();
    for (int i = 0; i < 3; ++i) vector.at[i][lane] = row.at[i];
    vector.charge[lane] = row.charge;
    vector.repulsion[lane] = row.repulsion;
    vector.decay[lane] = row.decay;
    vector.dispersion[lane] = row.dispersion;
    rows.push_back(row);
    dispersion += row.dispersion;
  }
};

/// A crystal as the fast sums see it, with lengths in cut-offs.
struct ScaledCrystal {
  Linear<3> lattice;
  Linear<3> to_fractional;
  std::vector<const SiteTable*> tables;  // for each body
  Cloud<3> centres;                      // fractional
  std::vector<Linear<3>> frames;         // of its table
  /// If they are wanted, the sums add to the derivatives by each table's rows, in its frame.
  std::vector<Cloud<3>> pulls{};
};

ETR_INLINE Floats3 spread(const Point<3>& point) {
  return {static_cast<float>(point[0]) - Floats{}, static_cast<float>(point[1]) - Floats{},
          static_cast<float>(point[2]) - Floats{}};
}

ETR_INLINE Floats3 turned(const Linear<3>& turn, const Floats3& v) {
  Floats3 result{};
  ETR_UNROLL
  for (int k = 0; k < 9; ++k) result[k % 3] += static_cast<float>(turn[k / 3][k % 3]) * v[k / 3];
  return result;
}

ETR_INLINE Point<3> total(const Floats3& v) { return {total(v[0]), total(v[1]), total(v[2])}; }

}  // namespace etr::detail
