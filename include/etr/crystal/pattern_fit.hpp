// How well a crystal explains a powder pattern.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace etr {

/// Preferred orientation, after March and Dollase.
struct Texture {
  std::array<int, 3> axis{};  ///< The indices of the planes that line up.
  double ratio = 1;           ///< Below 1, their reflections are too strong.
  double fraction = 1;        ///< Of the sample. The rest lies at random.
};

/// The part of the pattern that was fitted. Angles are 2 theta, in degrees.
struct FittedProfile {
  std::vector<double> two_theta{};
  std::vector<double> observed{};
  std::vector<double> calculated{};
  std::vector<double> reflections{};  ///< Where they lie.
};

/// What only a fit of the whole profile gives.
struct ProfileFit {
  double rwp = 0;         ///< In per cent.
  double rwp_pawley = 0;  ///< With free intensities: the best that the cell and the group allow.
  double zero = 0;        ///< In degrees.
  double b_factor = 0;    ///< Of all atoms, in square angstrom.
  std::optional<Texture> texture{};
  /// The shortest distance between two molecules, in angstrom, without their hydrogens.
  double contact = 0;
  /// The misfit of the best other arrangement over this one's, if there is one.
  std::optional<double> gap{};
  /// The reasons not to trust it. With none, it is probably right.
  std::vector<std::string> doubts{};
  FittedProfile profile{};
};

struct PatternFit {
  double misfit = 1;  ///< The share of the pattern's peaks that is left unexplained.
  double wavelength = 0;
  /// That it was fitted in. With a molecule on a symmetry element, the packing has a subgroup.
  std::string group{};
  std::array<double, 3> origin{};  ///< Of that group, in the packing's fractional coordinates.
  /// Of each body, if any lies near a symmetry element that it could not be put on.
  std::vector<double> occupancies{};
  std::optional<ProfileFit> full{};
};

}  // namespace etr
