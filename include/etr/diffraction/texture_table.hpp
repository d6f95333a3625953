// The textures that a search chooses from.
#pragma once

#include "etr/diffraction/target.hpp"
#include "etr/diffraction/texture.hpp"

namespace etr::detail {

/// Of all atoms, in square angstrom, until a refinement sets it.
inline constexpr double usual_b_factor = 3.5;

/// A texture must lower the misfit by this factor, since it lowers that of any structure.
inline constexpr double texture_cost = 1.15;

/// Its entries depend only on the group and the axis. The first has no texture.
class TextureTable {
 public:
  struct Entry {
    std::optional<Texture> texture;
    std::vector<float> scales;  // with the thermal factor
  };

  std::vector<Entry> entries;

  /// With no axis chosen, it has the simple ones. With 0 0 0 it has none.
  TextureTable(const Target& target, const std::optional<Axis>& chosen) : entries(1) {
    for (const double own : target.inverse_spacings)
      entries[0].scales.push_back(static_cast<float>(thermal_factor(usual_b_factor, own)));
    if (chosen == Axis{}) return;
    for (const Axis& axis : chosen ? std::vector{*chosen} : simple_axes(target.operations)) {
      const MarchDollase model(axis, target.reflections(), target.lattice, target.operations);
      for (const auto& [ratio, fraction] : {std::pair(0.87, 1.0),
                                            {0.75, 1},
                                            {0.62, 1},
                                            {0.5, 0.8},
                                            {0.4, 0.6},
                                            {0.3, 0.4},
                                            {1.17, 1},
                                            {1.4, 1},
                                            {1.8, 1}}) {
        std::vector<float> scales = entries[0].scales;
        for (std::size_t h = 0; h < scales.size(); ++h)
          scales[h] *= static_cast<float>(model.at(h, ratio, fraction).value);
        entries.push_back({Texture{axis, ratio, fraction}, std::move(scales)});
      }
    }
  }

  /// The places of those with a texture, the likeliest first, if the Pawley fit's intensities
  /// follow Wilson's distribution.
  [[nodiscard]] std::vector<int> by_likelihood(const Target& target) const {
    std::vector<double> keys;
    for (const Entry& entry : entries) {
      double logarithms = 0;
      double ratios = 0;
      for (std::size_t h = 0; const Miller& own : target.reflections()) {
        const auto fixing =
            std::ranges::count_if(target.operations, [&](const Isometry& operation) {
              return transposed_times(operation.turn, own.index) == own.index;
            });
        const double mean = static_cast<double>(fixing) * entry.scales[h] *
                            std::pow(form_factor(7, target.inverse_spacings[h]), 2);
        logarithms += std::log(mean);
        // The last ones may lie beyond the range, where anything fits.
        if (target.fit.model.profile.angle_of(own) < target.fit.model.range->scan.angles.back())
          ratios += target.fit.extraction.intensities[static_cast<Index>(h)] / mean;
        ++h;
      }
      keys.push_back(logarithms / static_cast<double>(entry.scales.size()) +
                     std::log(ratios + 1e-300));
    }
    std::vector<int> places = sorted_places(keys);
    std::erase(places, 0);
    return places;
  }
};

}  // namespace etr::detail
