// Reads a result file, and verifies every packing in it again. Needs nlohmann-json.
#pragma once

#include <variant>

#include "etr/io/json_writer.hpp"
#include "etr/io/text/json_file.hpp"
#include "etr/io/text/text_file.hpp"
#include "etr/packing/verify.hpp"

namespace etr {

using AnyReport = std::variant<Report<2>, Report<3>>;

namespace detail {

template <int Dim>
Point<Dim> json_point(const Json& value) {
  require(value.is_array() && value.size() == Dim, "a list of ", Dim, " numbers is needed");
  return {value.get<std::array<double, Dim>>()};
}

template <int Dim>
Linear<Dim> json_rows(const Json& value) {
  require(value.is_array() && value.size() == Dim, "a matrix of ", Dim, " rows is needed");
  Linear<Dim> rows{};
  for (int k = 0; k < Dim; ++k) rows[k] = json_point<Dim>(value[k]);
  return rows;
}

/// The stated volume must be the true one, as far as that can be worked out here.
template <int Dim>
void check_volume(const Shape<Dim>& shape) {
  Cloud<Dim> centres;
  std::vector<double> radii;
  double sum = 0;
  double largest = 0;
  for (const Polytope<Dim>& hull : hulls_of(shape)) {
    radii.push_back(shape.parts()[radii.size()].radius);
    centres.insert(centres.end(), hull.vertices.begin(), hull.vertices.end());
    sum += hull.volume_grown_by(radii.back());
    largest = std::max(largest, hull.volume_grown_by(radii.back()));
  }
  const bool of_balls = radii.size() > 1 && centres.size() == radii.size();
  if (of_balls) sum = largest = union_volume(centres, radii);
  const double slack = of_balls ? 1.001 : 1 + 1e-9;
  require(shape.volume() <= sum * slack && shape.volume() * slack >= largest,
          "the shape's volume is not the stated ", shape.volume());
}

inline Atom json_atom(const Json& record) {
  const std::string symbol = member(record, "element", json_as<std::string>);
  const int number = atomic_number(symbol).value_or(0);
  require(number > 0, "unknown element ", TextFile::quoted(symbol.substr(0, 20)));
  return {number, to_eigen(member(record, "position", json_point<3>))};
}

/// A report with no packing yet. The shape's points are centred, if they were not already.
template <int Dim>
Report<Dim> json_subject(const Json& record) {
  std::vector<Part<Dim>> parts;
  for_each_item(record, "parts", [&](const Json& part) {
    Cloud<Dim> points;
    for_each_item(part, "points",
                  [&](const Json& point) { points.push_back(json_point<Dim>(point)); });
    parts.push_back({to_eigen(points), member(part, "radius", json_as<double>)});
  });
  Subject<Dim> subject{
      record.contains("name") ? member(record, "name", json_as<std::string>) : "shape",
      {parts, member(record, "volume", json_as<double>)}};
  check_volume(subject.shape);
  const Point<Dim> shift = to_point(subject.shape.origin());
  if (record.contains("atoms")) {
    require(!record["atoms"].empty() && std::ssize(record["atoms"]) <= most_parts,
            "there must be from 1 to ", most_parts, " atoms");
    std::vector<Atom>& atoms = subject.molecule.emplace().atoms;
    for_each_item(record, "atoms", [&](const Json& atom) {
      atoms.push_back(json_atom(atom));
      for (int i = 0; i < Dim; ++i) atoms.back().position[i] -= shift[i];
    });
  }
  Report<Dim> report{std::move(subject), {}};
  if (record.contains("origin"))
    report.origin = to_eigen(member(record, "origin", json_point<Dim>) + shift);
  return report;
}

template <int Dim>
void check_copies(const Packing<Dim>& packing, std::vector<Pose<Dim>> listed) {
  const Placement<Dim> placement = placement_of(packing);
  require(std::ssize(listed) == packing.group.order(), "it lists ", listed.size(),
          " copies, but the group has ", packing.group.order());
  for (const Pose<Dim>& pose : placement.poses(packing.group)) {
    const auto erased = std::erase_if(listed, [&](const Pose<Dim>& other) {
      Point<Dim> cells = inverse(placement.lattice) * (other.centre - pose.centre);
      for (double& x : cells.entries) x -= std::round(x);
      return norm(other.rotation - pose.rotation) < 1e-11 && norm(cells) < 1e-11;
    });
    require(erased == 1, "its copies do not have the symmetry of ", packing.group.name());
  }
}

template <int Dim>
Found<Dim> json_found(const Json& record, const Shape<Dim>& shape) {
  const Group<Dim> group(member(record, "group", json_as<std::string>));
  require(member(record, "group_number", json_whole) == group.number(), "the number of ",
          group.name(), " is ", group.number());
  require(!record.contains("independent") || member(record, "independent", json_whole) == 1,
          "only packings of one orbit can be read");
  const Linear<Dim> lattice = member(record, "lattice", json_rows<Dim>);
  std::vector<Pose<Dim>> listed;
  for_each_item(record, "copies", [&](const Json& copy) {
    const Linear<Dim> rotation = transposed(member(copy, "rotation", json_rows<Dim>));
    listed.push_back({rotation, member(copy, "translation", json_point<Dim>) +
                                    rotation * to_point(shape.origin())});
  });
  require(!listed.empty(), "it has no copies");
  const Packing<Dim> packing{
      group, to_eigen(lattice), to_eigen(inverse(lattice) * listed[0].centre),
      to_eigen(listed[0].rotation), member(record, "density", json_as<double>)};
  validate(group, placement_of(packing));
  check_copies(packing, listed);
  const double density = shape.volume() / volume_per_copy(packing);
  require(std::abs(density - packing.density) <= 1e-10 * density, "its density is ", density,
          ", not the stated ", packing.density);
  require(!etr::overlaps(shape, packing, 1e-11), "its copies overlap");
  Found<Dim> found{packing,
                   record.contains("times_found") ? member(record, "times_found", json_whole) : 1};
  if (record.contains("also_in")) {
    for_each_item(record, "also_in", [&](const Json& name) {
      found.also_in.push_back(Group<Dim>(name.get<std::string>()).name());
    });
  }
  return found;
}

inline GroupReport json_group_report(const Json& record) {
  GroupReport report{printable(member(record, "group", json_as<std::string>)),
                     member(record, "runs", json_whole)};
  for_each_item(record, "records", [&](const Json& pair) {
    report.records.push_back({json_whole(pair.at(0)), pair.at(1).get<double>()});
  });
  member(record, "histogram", [&](const Json& counts) {
    for (int k = 0; k < GroupReport::bins; ++k) report.histogram[k] = json_whole(counts.at(k));
  });
  return report;
}

inline PackStop json_stop(const Json& name) {
  const auto word = name.get<std::string>();
  for (const PackStop stop : {PackStop::running, PackStop::finished, PackStop::target,
                              PackStop::time, PackStop::interrupted}) {
    if (word == to_string(stop)) return stop;
  }
  refuse("unknown reason ", TextFile::quoted(word.substr(0, 20)));
}

template <int Dim>
Report<Dim> json_report(const JsonFile& file) {
  std::vector<Report<Dim>> shapes;
  file.for_each("shapes", "shape", [&](const Json& record) {
    require(shapes.empty(), "only packings of one shape can be read");
    shapes.push_back(json_subject<Dim>(record));
  });
  require(!shapes.empty(), "the file holds no shape");
  Report<Dim> report = std::move(shapes[0]);
  PackResult<Dim>& result = report.result;
  file.for_each("packings", "packing", [&](const Json& record) {
    result.found.push_back(json_found(record, report.subject.shape));
  });
  require(!result.found.empty(), "the file holds no packing");
  if (file.has("searched")) {
    file.for_each("searched", "searched group",
                  [&](const Json& record) { result.groups.push_back(json_group_report(record)); });
  }
  if (file.has("settings"))
    report.settings = file.get("settings", json_as<decltype(report.settings)>);
  if (file.has("stop")) result.stop = file.get("stop", json_stop);
  return report;
}

}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument if it is malformed, or
/// if any packing is not what it claims to be.
inline AnyReport parse_result(const std::string& name, std::string_view bytes) {
  using namespace detail;
  return within(name, [&] {
    const JsonFile file(bytes);
    require(file.has("format") && file.get("format", json_as<std::string>) == result_format,
            "this is not a result file of etr");
    const Index saved = file.get("version", json_whole);
    require(saved == result_version, "its format is version ", saved,
            ", but this etr reads version ", result_version);
    const Index dimension = file.get("dimension", [](const Json& value) {
      require(value == 2 || value == 3, "2 or 3 is needed");
      return json_whole(value);
    });
    return dimension == 2 ? AnyReport(json_report<2>(file)) : AnyReport(json_report<3>(file));
  });
}

inline AnyReport read_result(const std::filesystem::path& path) {
  return parse_result(path.string(), detail::read_bytes(path, 2048 * detail::megabyte));
}

}  // namespace etr
