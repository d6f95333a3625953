// Puts a molecule exactly on the symmetry element that the search has left it near.
#pragma once

#include "etr/prediction/powder/contents.hpp"

namespace etr::detail {

class SiteSymmetry {
 public:
  /// None at all.
  SiteSymmetry() = default;

  /// Empty unless so many operations take the molecule nearly to itself.
  static std::optional<SiteSymmetry> of(const Molecule& molecule, int order,
                                        const Linear<3>& lattice,
                                        const std::vector<Isometry>& operations) {
    constexpr double farthest =
        1.2;  // of an atom from its image, as a root mean square in angstrom
    const Point<3> centre = inverse(lattice) * mean(positions_of(molecule));
    std::vector<Image> images;
    for (const auto& [turn, shift] : operations) {
      const Point<3> image = centre + wrapped(turn * centre + shift - centre);
      const Linear<3> own = lattice * turn * inverse(lattice);
      if (norm(lattice * (image - centre)) < farthest)
        images.push_back(image_of(molecule, {own, lattice * image - own * (lattice * centre)}));
    }
    sort_by(images, &Image::distance);
    if (std::ssize(images) < order || images[order - 1].distance > farthest) return std::nullopt;
    SiteSymmetry symmetry;
    symmetry.images_.assign(images.begin(), images.begin() + order);
    // Averaging is a projection only if the images form a group.
    Cloud<3> once = positions_of(molecule);
    symmetry.average(once, 1);
    Cloud<3> twice = once;
    symmetry.average(twice, 1);
    return mean_square(once, twice) < 1e-12 ? std::optional(symmetry) : std::nullopt;
  }

  /// Of points, with a `weight` of 1, or of vectors, with 0.
  void average(std::span<Point<3>> atoms, double weight) const {
    if (images_.empty()) return;
    const Cloud<3> before(atoms.begin(), atoms.end());
    for (std::size_t k = 0; k < atoms.size(); ++k) {
      if (std::ranges::any_of(images_, [&](const Image& own) { return own.sources[k] < 0; }))
        continue;
      atoms[k] = {};
      for (const auto& [move, sources, distance] : images_)
        atoms[k] += (1 / static_cast<double>(images_.size())) *
                    (move.turn * before[sources[k]] + weight * move.shift);
    }
  }

 private:
  struct Image {
    Isometry move;
    std::vector<int> sources;  // the atom that comes to each; -1 for a hydrogen that has none
    double distance = HUGE_VAL;
  };

  static Image image_of(const Molecule& molecule, const Isometry& move) {
    constexpr double same_hydrogen = 0.9;
    const BondGraph graph(molecule);
    std::vector<int> heavy = counting(molecule.atoms.size());
    std::erase_if(heavy, [&](int k) { return graph.number(k) == hydrogen; });
    const Cloud<3> at = positions_of(molecule);
    const Cloud<3> turned = transformed(at, move.turn, move.shift);
    const std::vector<int> order =
        AtomMatcher(part_of(molecule, heavy)).nearest(picked(at, heavy), picked(turned, heavy));
    Image image{move, std::vector<int>(at.size(), -1)};
    if (order.empty()) return image;
    image.distance =
        std::sqrt(mean_square(picked(at, heavy), picked(picked(turned, heavy), order)));
    for (std::size_t k = 0; k < heavy.size(); ++k) {
      const int source = image.sources[heavy[k]] = heavy[order[k]];
      for (const int own : graph.bonded(heavy[k])) {
        for (const int other : graph.bonded(source)) {
          if (graph.number(own) == hydrogen && graph.number(other) == hydrogen &&
              norm(at[own] - at[heavy[k]] - turned[other] + turned[source]) < same_hydrogen)
            image.sources[own] = other;
        }
      }
    }
    return image;
  }

  std::vector<Image> images_;
};

}  // namespace etr::detail
