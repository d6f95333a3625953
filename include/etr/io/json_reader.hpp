// Reads a result file, and verifies every packing in it again. Needs nlohmann-json.
#pragma once

#include <variant>

#include "etr/io/files.hpp"
#include "etr/io/json_writer.hpp"
#include "etr/packing/verify.hpp"

namespace etr {

using AnyReport = std::variant<Report<2>, Report<3>>;

namespace detail {

/// As naming(), for nlohmann-json's complaints too.
template <std::invocable Work>
auto within(std::string_view place, const Work& work) {
  try {
    return naming(place, work);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    refuse(place, ": ", cause.substr(cause.find("] ") + 2, 200));
  }
}

inline const Json& json_list(const Json& value, const char* name) {
  require(value.is_array(), "'", name, "' must be a list");
  return value;
}

inline Index json_whole(const Json& value, const char* name) {
  const double number = value.get<double>();
  require(number >= 0 && number < 1e15 && number == std::floor(number), "'", name,
          "' must be a whole number, but is ", number);
  return static_cast<Index>(number);
}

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

/// Also gives the shift by which the shape's points were centred, if they were not already.
template <int Dim>
std::pair<Subject<Dim>, Point<Dim>> json_subject(const Json& record) {
  std::vector<Part<Dim>> parts;
  for (const Json& part : json_list(record.at("parts"), "parts")) {
    Cloud<Dim> points;
    for (const Json& point : json_list(part.at("points"), "points"))
      points.push_back(json_point<Dim>(point));
    parts.push_back({to_eigen(points), part.at("radius").get<double>()});
  }
  Subject<Dim> subject{record.value("name", "shape"), {parts, record.at("volume").get<double>()}};
  check_volume(subject.shape);
  const Point<Dim> shift = to_point(subject.shape.origin());
  if (record.contains("atoms")) {
    Molecule molecule;
    require(
        std::ssize(json_list(record["atoms"], "atoms")) <= most_parts && !record["atoms"].empty(),
        "there must be from 1 to ", most_parts, " atoms");
    for (const Json& atom : record["atoms"]) {
      const std::string symbol = atom.at("element").get<std::string>();
      const int number = atomic_number(symbol).value_or(0);
      require(number > 0, "unknown element '", symbol.substr(0, 20), "'");
      Point<3> position = json_point<3>(atom.at("position"));
      for (int i = 0; i < Dim; ++i) position[i] -= shift[i];
      molecule.atoms.push_back({number, to_eigen(position)});
    }
    subject.molecule = std::move(molecule);
  }
  return {std::move(subject), shift};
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
Found<Dim> json_found(const Json& record, const Shape<Dim>& shape, const Point<Dim>& shift) {
  const Group<Dim> group(record.at("group").get<std::string>());
  require(json_whole(record.at("group_number"), "group_number") == group.number(), "the number of ",
          group.name(), " is ", group.number());
  require(record.value("independent", 1.0) == 1, "only packings of one orbit can be read");
  const Linear<Dim> lattice = json_rows<Dim>(record.at("lattice"));
  std::vector<Pose<Dim>> listed;
  for (const Json& copy : json_list(record.at("copies"), "copies")) {
    const Linear<Dim> rotation = transposed(json_rows<Dim>(copy.at("rotation")));
    listed.push_back({rotation, json_point<Dim>(copy.at("translation")) + rotation * shift});
  }
  require(!listed.empty(), "it has no copies");
  const Packing<Dim> packing{group, to_eigen(lattice),
                             to_eigen(inverse(lattice) * listed[0].centre),
                             to_eigen(listed[0].rotation), record.at("density").get<double>()};
  validate(group, placement_of(packing));
  check_copies(packing, listed);
  const double density = shape.volume() / volume_per_copy(packing);
  require(std::abs(density - packing.density) <= 1e-10 * density, "its density is ", density,
          ", not the stated ", packing.density);
  require(!etr::overlaps(shape, packing, 1e-11), "its copies overlap");
  Found<Dim> found{packing, record.contains("times_found")
                                ? json_whole(record["times_found"], "times_found")
                                : 1};
  for (const Json& name : record.value("also_in", Json::array()))
    found.also_in.push_back(Group<Dim>(name.get<std::string>()).name());
  return found;
}

inline GroupReport json_group_report(const Json& record) {
  GroupReport report{printable(record.at("group").get<std::string>()),
                     json_whole(record.at("runs"), "runs")};
  for (const Json& pair : json_list(record.at("records"), "records")) {
    report.records.push_back({json_whole(pair.at(0), "records"), pair.at(1).get<double>()});
  }
  for (int k = 0; k < GroupReport::bins; ++k)
    report.histogram[k] = json_whole(record.at("histogram").at(k), "histogram");
  return report;
}

template <int Dim>
Report<Dim> json_report(const Json& file) {
  require(json_list(file.at("shapes"), "shapes").size() == 1,
          "only packings of one shape can be read");
  const Json& shape = file["shapes"][0];
  const auto [subject, shift] = within("the shape", [&] { return json_subject<Dim>(shape); });
  Report<Dim> report{subject, {}, file.value("settings", std::map<std::string, std::string>())};
  if (shape.contains("origin")) report.origin = to_eigen(json_point<Dim>(shape["origin"]) + shift);
  for (const Json& record : json_list(file.at("packings"), "packings")) {
    report.result.found.push_back(
        within(text("packing ", report.result.found.size() + 1),
               [&, &moved = shift] { return json_found(record, report.subject.shape, moved); }));
  }
  require(!report.result.found.empty(), "the file holds no packing");
  for (const Json& record : file.value("searched", Json::array()))
    report.result.groups.push_back(within("searched", [&] { return json_group_report(record); }));
  for (const PackStop stop : {PackStop::target, PackStop::time, PackStop::interrupted}) {
    if (file.value("stop", "") == to_string(stop)) report.result.stop = stop;
  }
  return report;
}

}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument if it is malformed, or
/// if any packing is not what it claims to be.
inline AnyReport parse_result(const std::string& name, std::string_view bytes) {
  using namespace detail;
  return within(name, [&] {
    const Json file = Json::parse(to_utf8(bytes), [](int depth, Json::parse_event_t, const Json&) {
      require(depth < 32, "its lists are nested too deeply");
      return true;
    });
    require(file.is_object() && file.value("format", "") == result_format,
            "this is not a result file of etr");
    const Index saved = json_whole(file.at("version"), "version");
    require(saved == result_version, "its format is version ", saved,
            ", but this etr reads version ", result_version);
    const Index dimension = json_whole(file.at("dimension"), "dimension");
    require(dimension == 2 || dimension == 3, "its dimension is ", dimension,
            ", but must be 2 or 3");
    return dimension == 2 ? AnyReport(json_report<2>(file)) : AnyReport(json_report<3>(file));
  });
}

inline AnyReport read_result(const std::filesystem::path& path) {
  return parse_result(path.string(), detail::read_bytes(path, 2048 * detail::megabyte));
}

}  // namespace etr
