// How far a crystal is from another, by RMSD15.
#pragma once

#include <memory>

#include "etr/crystal/matching_rmsd.hpp"
#include "etr/crystal/packing.hpp"
#include "etr/molecule/molecule.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/crystal/overlay.hpp"
#endif

namespace etr {

/// RMSD15 is the root mean square distance, over all atoms but hydrogen, between a molecule with
/// its 14 nearest neighbours and the same cluster in another crystal. Mirror images are equal. The
/// figure is that of the worst independent molecule, and of the worst kind of molecule. If any one
/// of the 15 is 1 angstrom or more from its like, it is that molecule's own, and so no match.
class Comparison {
 public:
  /// Body k of the reference is molecules[reference.shape_of(k)].
  ETR_API Comparison(const std::vector<Molecule>& molecules, const Packing<3>& reference);

  /// Throws std::invalid_argument unless these are the reference's molecules, in any conformation.
  ETR_API void check(const std::vector<Molecule>& molecules) const;

  /// Infinite if the clusters cannot be paired at all.
  [[nodiscard]] ETR_API double rmsd(const std::vector<Molecule>& molecules,
                                    const Packing<3>& crystal) const;

 private:
  struct Reference;
  std::shared_ptr<const Reference> reference_;
};

#ifdef ETR_DEFINE_SEARCHES

struct Comparison::Reference {
  detail::Overlay overlay;
  std::vector<detail::Cluster> clusters;
};

ETR_API Comparison::Comparison(const std::vector<Molecule>& molecules,
                               const Packing<3>& reference) {
  const detail::Overlay overlay(molecules);
  reference_ = std::make_shared<const Reference>(Reference{
      overlay, clusters_of(overlay.members_of(molecules), reference, detail::cluster_size)});
}

ETR_API void Comparison::check(const std::vector<Molecule>& molecules) const {
  static_cast<void>(reference_->overlay.members_of(molecules));
}

ETR_API double Comparison::rmsd(const std::vector<Molecule>& molecules,
                                const Packing<3>& crystal) const {
  const auto& [overlay, clusters] = *reference_;
  // A list may hold thousands of conformations, of which a crystal has a few.
  std::vector<Molecule> own;
  for (const int kind : detail::kinds_of(crystal)) own.push_back(molecules.at(kind));
  const Packing<3> renumbered = detail::packing_of(crystal.group, detail::counting(own.size()),
                                                   detail::placement_of(crystal), 0);
  return overlay.rmsd(clusters,
                      clusters_of(overlay.members_of(own), renumbered, detail::surroundings_size));
}

#endif

}  // namespace etr
