// Cases of several bodies from a JSON file: an object of them by name, each with `shapes` (`points`
// and `radius`), `counts`, `group`, `density` and `level`.
#pragma once

#include <fstream>
#include <variant>

#include <nlohmann/json.hpp>

#include "shapes.hpp"

namespace bench {

struct MixtureCase {
  std::string name;
  std::string level;
  std::string group;
  double density;
  std::variant<etr::Mixture<2>, etr::Mixture<3>> mixture;
};

template <int Dim>
etr::Mixture<Dim> mixture_of(const nlohmann::ordered_json& record) {
  etr::Mixture<Dim> mixture;
  for (const auto& shape : record.at("shapes")) {
    etr::detail::Cloud<Dim> points;
    for (const auto& point : shape.at("points"))
      points.push_back({point.template get<std::array<double, Dim>>()});
    mixture.push_back({hull(points, shape.at("radius").template get<double>()),
                       record.at("counts").at(mixture.size()).template get<int>()});
  }
  return mixture;
}

/// From the file that ETR_CASES names, or else that of the reference folder.
inline std::vector<MixtureCase> mixture_cases() {
  // NOLINTBEGIN(concurrency-mt-unsafe): there are no threads yet
  const char* const given = std::getenv("ETR_CASES");
  const char* const folder = std::getenv("ETR_REFERENCE");
  // NOLINTEND(concurrency-mt-unsafe)
  if (given == nullptr && folder == nullptr)
    throw std::runtime_error("no cases: set ETR_CASES to a file of them, or ETR_REFERENCE");
  const std::string path =
      given != nullptr ? given : std::string(folder) + "/data/several_bodies.json";
  std::ifstream file(path);
  if (!file) throw std::runtime_error(path + " cannot be read");
  const auto all = nlohmann::ordered_json::parse(file);
  std::vector<MixtureCase> cases;
  for (const auto& item : all.items()) {
    const auto& record = item.value();
    cases.push_back({item.key(), record.at("level"), record.at("group"), record.at("density"), {}});
    if (record.at("shapes").at(0).at("points").at(0).size() == 2) {
      cases.back().mixture = mixture_of<2>(record);
    } else {
      cases.back().mixture = mixture_of<3>(record);
    }
  }
  return cases;
}

}  // namespace bench
