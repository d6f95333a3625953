// How far a crystal is from another, by RMSD15.
#pragma once

#include "etr/prediction/overlay.hpp"

namespace etr {

/// RMSD15 is the root mean square distance, over all atoms but hydrogen, between a molecule with
/// its 14 nearest neighbours and the same cluster in another crystal. Mirror images are equal. The
/// figure is that of the worst independent molecule, and of the worst kind of molecule.
class Comparison {
 public:
  /// Body k of the reference is molecules[reference.shape_of(k)].
  Comparison(const std::vector<Molecule>& molecules, const Packing<3>& reference)
      : overlay_(molecules),
        clusters_(clusters_of(overlay_.members_of(molecules), reference, detail::cluster_size)) {}

  /// Throws std::invalid_argument unless these are the reference's molecules, in any conformation.
  void check(const std::vector<Molecule>& molecules) const {
    static_cast<void>(overlay_.members_of(molecules));
  }

  /// Infinite if the clusters cannot be paired at all.
  [[nodiscard]] double rmsd(const std::vector<Molecule>& molecules,
                            const Packing<3>& crystal) const {
    return overlay_.rmsd(
        clusters_, clusters_of(overlay_.members_of(molecules), crystal, detail::surroundings_size));
  }

 private:
  detail::Overlay overlay_;
  std::vector<detail::Cluster> clusters_;
};

}  // namespace etr
