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

/// One body's copies must be the group's images of the first.
template <int Dim>
void check_copies(const Group<Dim>& group, const Placement<Dim>& placement,
                  std::vector<Pose<Dim>> listed) {
  require(std::ssize(listed) == group.order(), "it lists ", listed.size(),
          " copies of a body, but the group has ", group.order());
  for (const Pose<Dim>& pose : placement.poses(group)) {
    const auto erased = std::erase_if(listed, [&](const Pose<Dim>& other) {
      Point<Dim> cells = inverse(placement.lattice) * (other.centre - pose.centre);
      for (double& x : cells.entries) x -= std::round(x);
      return norm(other.rotation - pose.rotation) < 1e-11 && norm(cells) < 1e-11;
    });
    require(erased == 1, "its copies do not have the symmetry of ", group.name());
  }
}

/// The copies of each independent body, in order of their shapes and then their bodies.
template <int Dim>
std::map<std::array<Index, 2>, std::vector<Pose<Dim>>> json_orbits(const Json& record,
                                                                   const Report<Dim>& report) {
  std::map<std::array<Index, 2>, std::vector<Pose<Dim>>> orbits;
  for_each_item(record, "copies", [&](const Json& copy) {
    const Index shape = copy.contains("shape") ? member(copy, "shape", json_whole) : 0;
    require(shape < report.shape_count(), "there is no shape ", shape);
    const Index body = copy.contains("body") ? member(copy, "body", json_whole) : shape;
    const Linear<Dim> rotation = transposed(member(copy, "rotation", json_rows<Dim>));
    const Point<Dim> origin = to_point(report.subject_of(static_cast<int>(shape)).shape.origin());
    orbits[{shape, body}].push_back(
        {rotation, member(copy, "translation", json_point<Dim>) + rotation * origin});
  });
  require(!orbits.empty(), "it has no copies");
  const Index stated =
      record.contains("independent") ? member(record, "independent", json_whole) : 1;
  require(std::ssize(orbits) == stated, "its copies are of ", orbits.size(),
          " independent bodies, not the stated ", stated);
  return orbits;
}

template <int Dim>
Found<Dim> json_found(const Json& record, const Report<Dim>& report) {
  const Group<Dim> group(member(record, "group", json_as<std::string>));
  require(member(record, "group_number", json_whole) == group.number(), "the number of ",
          group.name(), " is ", group.number());
  Placement<Dim> placement{member(record, "lattice", json_rows<Dim>), {}};
  Mixture<Dim> mixture;
  for (int k = 0; k < report.shape_count(); ++k) mixture.push_back({report.subject_of(k).shape, 0});
  for (const auto& [key, listed] : json_orbits(record, report)) {
    ++mixture[key[0]].count;
    placement.sites.push_back({inverse(placement.lattice) * listed[0].centre, listed[0].rotation});
    const Placement<Dim> alone{placement.lattice, {placement.sites.back()}};
    validate(group, alone);
    check_copies(group, alone, listed);
  }
  const Packing<Dim> packing = packing_of(group, kinds_of_bodies(mixture), placement,
                                          member(record, "density", json_as<double>));
  const double density = total_volume(shapes_of_bodies(mixture)) / volume_per_unit(packing);
  require(std::abs(density - packing.density) <= 1e-10 * density, "its density is ", density,
          ", not the stated ", packing.density);
  require(!etr::overlaps(mixture, packing, 1e-11), "its copies overlap");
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
    require(shapes.size() < most_bodies, "there are more than the limit of ", most_bodies,
            " shapes");
    shapes.push_back(json_subject<Dim>(record));
  });
  require(!shapes.empty(), "the file holds no shape");
  Report<Dim> report = std::move(shapes[0]);
  for (std::size_t k = 1; k < shapes.size(); ++k) {
    report.others.push_back(shapes[k].subject);
    report.other_origins.push_back(shapes[k].origin);
  }
  PackResult<Dim>& result = report.result;
  file.for_each("packings", "packing",
                [&](const Json& record) { result.found.push_back(json_found(record, report)); });
  require(!result.found.empty(), "the file holds no packing");
  if (file.has("searched")) {
    file.for_each("searched", "searched group",
                  [&](const Json& record) { result.groups.push_back(json_group_report(record)); });
  }
  if (file.has("settings"))
    report.settings = file.get("settings", json_as<decltype(report.settings)>);
  if (file.has("warnings"))
    result.warnings = file.get("warnings", json_as<std::vector<std::string>>);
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
    require(saved >= 1 && saved <= result_version, "its format is version ", saved,
            ", but this etr reads versions 1 to ", result_version);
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
