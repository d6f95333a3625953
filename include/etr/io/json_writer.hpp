// Writes the result file. Needs nlohmann-json.
#pragma once

#include <nlohmann/json.hpp>

#include "etr/io/report.hpp"

namespace etr {
namespace detail {

using Json = nlohmann::json;

inline constexpr std::string_view result_format = "etr-packing";
inline constexpr int result_version = 2;

template <int Dim>
Json json_of(const Cloud<Dim>& points) {
  Json rows = Json::array();
  for (const Point<Dim>& point : points) rows.emplace_back(point.entries);
  return rows;
}

template <int Dim>
Json json_columns(const Linear<Dim>& matrix) {
  return json_of(Cloud<Dim>(matrix.columns.begin(), matrix.columns.end()));
}

template <int Dim>
Json json_shape(const Subject<Dim>& subject, const Vector<Dim>& origin) {
  Json shape{{"name", printable(subject.name)},
             {"volume", subject.shape.volume()},
             {"origin", to_point(origin).entries}};
  for (const auto& [points, radius] : subject.shape.parts()) {
    shape["parts"].push_back({{"points", json_of(to_cloud(points))}, {"radius", radius}});
  }
  for (const Atom& atom : subject.molecule.value_or(Molecule{}).atoms) {
    shape["atoms"].push_back(
        {{"element", atom.symbol()}, {"position", to_point(atom.position).entries}});
  }
  return shape;
}

template <int Dim>
Json json_packing(const Found<Dim>& found) {
  const Packing<Dim>& packing = found.packing;
  const Placement<Dim> placement = placement_of(packing);
  Json record{{"group", packing.group.name()},
              {"group_number", packing.group.number()},
              {"density", packing.density},
              {"times_found", found.times_found},
              {"also_in", found.also_in},
              {"cell", packing.cell_parameters()},
              {"position", placement.sites[0].position.entries},
              {"lattice", json_columns(placement.lattice)}};
  for (const Pose<Dim>& pose : placement.poses(packing.group)) {
    record["copies"].push_back({{"shape", packing.shape_of(pose.body)},
                                {"rotation", json_columns(transposed(pose.rotation))},
                                {"translation", pose.centre.entries}});
    if (!packing.others.empty()) record["copies"].back()["body"] = pose.body;
  }
  if (!packing.others.empty()) record["independent"] = placement.sites.size();
  return record;
}

inline Json json_groups(const std::vector<GroupReport>& reports) {
  Json all = Json::array();
  for (const GroupReport& report : reports) {
    Json records = Json::array();
    for (const auto& [run, density] : report.records) records.push_back({run, density});
    all.push_back({{"group", report.group},
                   {"runs", report.runs},
                   {"records", records},
                   {"histogram", report.histogram}});
  }
  return all;
}

}  // namespace detail

/// One packing at a time, so that a long list needs no more memory.
template <int Dim>
void write_json(std::ostream& out, const Report<Dim>& report) {
  using namespace detail;
  Json settings = Json::object();
  for (const auto& [name, value] : report.settings) settings[printable(name)] = printable(value);
  Json shapes = Json::array();
  for (int k = 0; k < report.shape_count(); ++k)
    shapes.push_back(json_shape(report.subject_of(k), report.origin_of(k)));
  // A file of one body stays as every release can read it.
  const bool one_body = report.others.empty() &&
                        std::ranges::all_of(report.result.found, [](const Found<Dim>& found) {
                          return found.packing.others.empty();
                        });
  out << text("{\n\"format\": \"", result_format,
              "\",\n\"version\": ", one_body ? 1 : result_version, ",\n\"program\": \"etr ",
              version, "\",\n\"dimension\": ", Dim, ",\n\"settings\": ", settings.dump(),
              ",\n\"stop\": \"", to_string(report.result.stop), "\",\n\"shapes\": ", shapes.dump(),
              ",\n\"packings\": [");
  for (const Found<Dim>& found : report.result.found) {
    out << (&found == report.result.found.data() ? "\n" : ",\n") << json_packing(found).dump();
  }
  out << "\n],\n\"searched\": " << json_groups(report.result.groups).dump();
  if (!report.result.warnings.empty())
    out << ",\n\"warnings\": " << Json(report.result.warnings).dump();
  out << "\n}\n";
}

}  // namespace etr
