// A fit to a powder pattern in the result file. Needs nlohmann-json.
#pragma once

#include "etr/crystal/pattern_fit.hpp"
#include "etr/io/text/formatting.hpp"
#include "etr/io/text/json_file.hpp"
#include "etr/io/text/reals.hpp"
#include "etr/symmetry/group.hpp"

namespace etr::detail {

/// Seven figures are more than were measured, and halve the file.
inline Json json_curve(std::vector<double> values) {
  for (double& value : values) read_number(significant(value, 7), value);
  return values;
}

inline void add_fit(Json& record, const PatternFit& fit) {
  record["misfit"] = fit.misfit;
  Json& own = record["fit"] = {
      {"group", fit.group}, {"origin", fit.origin}, {"wavelength", fit.wavelength}};
  if (!fit.occupancies.empty()) own["occupancies"] = fit.occupancies;
  if (!fit.full) return;
  const ProfileFit& full = *fit.full;
  own.update({{"rwp", full.rwp},
              {"rwp_pawley", full.rwp_pawley},
              {"zero", full.zero},
              {"b_factor", full.b_factor},
              {"contact", full.contact},
              {"doubts", full.doubts},
              {"two_theta", json_curve(full.profile.two_theta)},
              {"observed", json_curve(full.profile.observed)},
              {"calculated", json_curve(full.profile.calculated)},
              {"reflections", json_curve(full.profile.reflections)}});
  if (full.gap) own["gap"] = *full.gap;
  if (const std::optional<Texture>& texture = full.texture)
    own["texture"] = {
        {"axis", texture->axis}, {"ratio", texture->ratio}, {"fraction", texture->fraction}};
}

inline ProfileFit json_profile_fit(const Json& record) {
  const auto number = [&](const char* key) { return member(record, key, json_as<double>); };
  const auto curve = [&](const char* key) {
    return member(record, key, json_as<std::vector<double>>);
  };
  ProfileFit fit{number("rwp"), number("rwp_pawley"), number("zero"), number("b_factor")};
  fit.contact = number("contact");
  if (record.contains("gap")) fit.gap = number("gap");
  fit.doubts = member(record, "doubts", json_as<std::vector<std::string>>);
  fit.profile = {curve("two_theta"), curve("observed"), curve("calculated"), curve("reflections")};
  const auto& [angles, observed, calculated, reflections] = fit.profile;
  require(
      angles.size() > 1 && observed.size() == angles.size() && calculated.size() == angles.size(),
      "the curves must have the same number of points");
  if (!record.contains("texture")) return fit;
  fit.texture = member(record, "texture", [](const Json& own) {
    Texture texture{
        {}, member(own, "ratio", json_as<double>), member(own, "fraction", json_as<double>)};
    for (std::size_t k = 0;
         const double index : member(own, "axis", json_as<std::array<double, 3>>))
      texture.axis.at(k++) = static_cast<int>(std::clamp(index, -99.0, 99.0));
    return texture;
  });
  return fit;
}

/// The packing has that group, and so many bodies.
inline PatternFit json_fit(const Json& record, const std::string& group, std::size_t bodies) {
  PatternFit fit{member(record, "misfit", json_as<double>), 0, group};
  if (!record.contains("fit")) return fit;
  member(record, "fit", [&](const Json& own) {
    fit.wavelength = member(own, "wavelength", json_as<double>);
    fit.group = SpaceGroup(member(own, "group", json_as<std::string>)).name();
    fit.origin = member(own, "origin", json_as<std::array<double, 3>>);
    if (own.contains("occupancies"))
      fit.occupancies = member(own, "occupancies", json_as<std::vector<double>>);
    require(fit.occupancies.empty() || fit.occupancies.size() == bodies,
            "each body needs an occupancy, or none");
    if (own.contains("rwp")) fit.full = json_profile_fit(own);
  });
  return fit;
}

}  // namespace etr::detail
