// Reads a result file, and verifies every packing in it again. Needs nlohmann-json.
#pragma once

#include <variant>

#include "etr/io/files.hpp"
#include "etr/io/json_writer.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/json_shape.hpp"
#include "etr/packing/verify.hpp"
#endif

namespace etr {

using AnyReport = std::variant<Report<2>, Report<3>>;

namespace detail {
inline constexpr std::size_t largest_result = 2048 * megabyte;
}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument if it is malformed, or
/// if any packing is not what it claims to be.
ETR_API AnyReport parse_result(const std::string& name, std::string_view bytes);

ETR_API AnyReport read_result(const std::filesystem::path& path);

#ifdef ETR_DEFINE_FILES

namespace detail {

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
TorsionAngle json_torsion(const Json& record, const Report<Dim>& report,
                          const Packing<Dim>& packing) {
  const Index body = member(record, "body", json_whole);
  require(body <= std::ssize(packing.others), "there is no body ", body);
  TorsionAngle torsion{static_cast<int>(body), {}, member(record, "degrees", json_as<double>)};
  const auto count = std::ssize(molecule_of(report, packing.shape_of(torsion.body)).atoms);
  member(record, "atoms", [&](const Json& atoms) {
    require(atoms.is_array() && atoms.size() == 4, "a list of 4 atoms is needed");
    for (std::size_t k = 0; int& atom : torsion.atoms) {
      const Index place = json_whole(atoms[k++]);
      require(place < count, "there is no atom ", place);
      atom = static_cast<int>(place);
    }
  });
  return torsion;
}

template <int Dim>
FullSymmetry json_symmetry(const Json& record) {
  FullSymmetry symmetry{Group<Dim>(text(member(record, "group_number", json_whole))).number(),
                        member(record, "z_prime", json_as<double>)};
  if (record.contains("cell") && Dim == 3)
    symmetry.cell = member(record, "cell", json_point<6>).entries;
  return symmetry;
}

inline Handedness json_handedness(const Json& name) {
  const auto place =
      std::ranges::find(handedness_names, name.get<std::string>()) - handedness_names.begin();
  require(place < std::ssize(handedness_names), "achiral, racemic or enantiopure is needed");
  return static_cast<Handedness>(place);
}

inline Reranked json_reranked(const Json& record) {
  Reranked own{member(record, "former_rank", json_whole),
               {},
               member(record, "former_g_per_cm3", json_as<double>),
               member(record, "converged", json_as<bool>)};
  if (record.contains("calculator_energy"))
    own.calculator_energy = member(record, "calculator_energy", json_as<double>);
  if (record.contains("former_energy"))
    own.former_energy = member(record, "former_energy", json_as<double>);
  return own;
}

/// What only a crystal of molecules has.
template <int Dim>
void json_crystal(const Json& record, const Report<Dim>& report, Found<Dim>& found) {
  if (record.contains("energy")) found.energy = member(record, "energy", json_as<double>);
  if (record.contains("misfit")) {
    require(Dim == 3 && report.has_atoms() && found.packing.density < 1000,
            "only a crystal of molecules in space has a misfit");
    found.fit = json_fit(record, found.packing.group.name(), 1 + found.packing.others.size());
  }
  require(report.result.found.empty() || report.is_fitted() == found.fit.has_value(),
          "either all packings have a misfit, or none");
  require(!found.energy || (Dim == 3 && report.has_atoms() && found.packing.density < 3),
          "only a crystal of molecules in space has an energy");
  require(report.result.found.empty() || report.is_relaxed() == found.energy.has_value(),
          "either all packings have an energy, or none");
  if (record.contains("rmsd15")) found.rmsd = member(record, "rmsd15", json_as<double>);
  if (record.contains("fall_in_p1") && found.energy)
    found.fall_in_p1 = member(record, "fall_in_p1", json_as<double>);
  if (record.contains("strain") && found.energy)
    found.strain = member(record, "strain", json_as<double>);
  if (record.contains("torsions") && (found.energy || found.fit)) {
    for_each_item(record, "torsions", [&](const Json& own) {
      found.torsions.push_back(json_torsion(own, report, found.packing));
    });
  }
  if (record.contains("name")) found.name = printable(member(record, "name", json_as<std::string>));
  if (record.contains("substance"))
    found.substance = static_cast<int>(member(record, "substance", json_whole) % 1'000'000);
  if (record.contains("known_forms"))
    found.known_forms = printable(member(record, "known_forms", json_as<std::string>));
  if (record.contains("handedness"))
    found.handedness = member(record, "handedness", json_handedness);
  if (record.contains("former_rank") && found.energy) found.reranked = json_reranked(record);
  require(report.result.found.empty() ||
              report.result.found[0].reranked.has_value() == found.reranked.has_value(),
          "either all packings have a former rank, or none");
  if (record.contains("full_symmetry"))
    found.symmetry = member(record, "full_symmetry", json_symmetry<Dim>);
}

template <int Dim>
Found<Dim> json_found(const Json& record, const Report<Dim>& report) {
  const Group<Dim> group(member(record, "group", json_as<std::string>));
  require(member(record, "group_number", json_whole) == group.number(), "the number of ",
          group.name(), " is ", group.number());
  Placement<Dim> placement{member(record, "lattice", json_rows<Dim>), {}};
  std::vector<int> kinds;
  Shapes<Dim> shapes;
  for (const auto& [key, listed] : json_orbits(record, report)) {
    require(kinds.size() < most_bodies, "it has more than the limit of ", most_bodies,
            " independent bodies");
    shapes.push_back(report.subject_of(kinds.emplace_back(static_cast<int>(key[0]))).shape);
    placement.sites.push_back({inverse(placement.lattice) * listed[0].centre, listed[0].rotation});
    const Placement<Dim> alone{placement.lattice, {placement.sites.back()}};
    validate(group, alone);
    check_copies(group, alone, listed);
  }
  const Packing<Dim> packing =
      packing_of(group, kinds, placement, member(record, "density", json_as<double>));
  const double density = total_volume(shapes) / volume_per_unit(packing);
  require(std::abs(density - packing.density) <= 1e-10 * density, "its density is ", density,
          ", not the stated ", packing.density);
  if (!record.contains("energy") && !record.contains("misfit")) {
    for (int shape = 0; shape < report.shape_count(); ++shape)
      require(std::ranges::count(kinds, shape) > 0, "it has no body of shape ", shape);
    require(!overlaps(shapes, group, placement, 1e-11), "its copies overlap");
  }
  Found<Dim> found{packing,
                   record.contains("times_found") ? member(record, "times_found", json_whole) : 1};
  if (record.contains("also_in")) {
    for_each_item(record, "also_in", [&](const Json& name) {
      found.also_in.push_back(Group<Dim>(name.get<std::string>()).name());
    });
  }
  if (record.contains("mirrored")) found.mirrored = member(record, "mirrored", json_as<bool>);
  if (record.contains("contacts")) {
    for_each_item(record, "contacts", [&](const Json& number) {
      found.contacts.push_back(static_cast<int>(json_whole(number) % 1'000'000));
    });
    require(found.contacts.size() == kinds.size(),
            "'contacts' needs a number for each independent body");
  }
  json_crystal(record, report, found);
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
  if (record.contains("dropped")) report.dropped = member(record, "dropped", json_whole);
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
  constexpr std::size_t most_shapes = 200'000;
  std::vector<Report<Dim>> shapes;
  file.for_each("shapes", "shape", [&](const Json& record) {
    require(shapes.size() < most_shapes, "there are more than the limit of ", most_shapes,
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

ETR_API AnyReport parse_result(const std::string& name, std::string_view bytes) {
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

ETR_API AnyReport read_result(const std::filesystem::path& path) {
  return parse_result(path.string(), detail::read_bytes(path, detail::largest_result));
}

#endif

}  // namespace etr
