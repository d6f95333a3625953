// Writes the result file. Needs nlohmann-json.
#pragma once

#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/json_fit.hpp"
#endif

namespace etr {

/// One packing at a time, so that a long list needs no more memory.
template <int Dim>
void write_json(std::ostream& out, const Report<Dim>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

inline constexpr std::string_view result_format = "etr-packing";
inline constexpr int result_version = 3;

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

inline void add_molecule(Json& shape, const Molecule& molecule) {
  for (const Atom& atom : molecule.atoms) {
    shape["atoms"].push_back(
        {{"element", atom.symbol()}, {"position", to_point(atom.position).entries}});
    if (atom.mass_number != 0) shape["atoms"].back()["mass_number"] = atom.mass_number;
  }
  // Bonds that the distances show, and that have no orders, need no words.
  if (const std::vector<Bond> bonds = bonds_of(molecule);
      bonds != bonds_by_distance(molecule.atoms)) {
    for (const auto& [first, second, order] : bonds)
      shape["bonds"].push_back({first, second, order});
  }
  if (molecule.charge) shape["charge"] = *molecule.charge;
  if (molecule.energy) shape["energy"] = *molecule.energy;
  // JSON has no NaN, and only an energy would be spoilt by one.
  if (!std::isfinite(sum_of_partial_charges(molecule))) return;
  if (!molecule.partial_charges.empty()) shape["partial_charges"] = molecule.partial_charges;
  for (const auto& [position, charge] : molecule.off_atom_charges)
    shape["off_atom_charges"].push_back(
        {{"position", to_point(position).entries}, {"charge", charge}});
}

template <int Dim>
Json json_shape(const Subject<Dim>& subject, const Vector<Dim>& origin, bool with_margins) {
  Json shape{{"name", printable(subject.name)},
             {"volume", subject.shape.volume()},
             {"origin", to_point(origin).entries}};
  for (const Part<Dim>& part : subject.shape.parts()) {
    Json record{{"points", json_of(to_cloud(part.points))}, {"radius", part.radius}};
    if (with_margins && part.margin > 0) record["margin"] = part.margin;
    if (with_margins && part.acceptor) record["acceptor"] = true;
    if (part.curve) {
      require(!part.curve->support, "a result file cannot hold a support function of your own");
      record["curve"] = {{"axes", json_of(to_cloud(part.curve->axes))},
                         {"exponent", part.curve->exponent}};
    }
    shape["parts"].push_back(record);
  }
  if (subject.molecule) add_molecule(shape, *subject.molecule);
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
  if (found.mirrored) record["mirrored"] = *found.mirrored;
  if (!found.contacts.empty()) {
    record["contacts"] = found.contacts;
    record["rattlers"] = found.rattlers();
  }
  if (found.energy) record["energy"] = *found.energy;
  if (found.rmsd) record["rmsd15"] = *found.rmsd;
  if (found.fall_in_p1) record["fall_in_p1"] = *found.fall_in_p1;
  if (found.fit) add_fit(record, *found.fit);
  if (found.strain) record["strain"] = *found.strain;
  for (const auto& [body, atoms, degrees] : found.torsions)
    record["torsions"].push_back({{"body", body}, {"atoms", atoms}, {"degrees", degrees}});
  if (!found.name.empty()) record["name"] = printable(found.name);
  if (found.substance != 0) record["substance"] = found.substance;
  if (const std::optional<FullSymmetry>& full = found.symmetry) {
    record["full_symmetry"] = {{"group", Group<Dim>(full->number).name()},
                               {"group_number", full->number},
                               {"z_prime", full->z_prime}};
    if (full->cell) record["full_symmetry"]["cell"] = *full->cell;
  }
  if (found.handedness) record["handedness"] = to_string(*found.handedness);
  if (!found.known_forms.empty()) record["known_forms"] = printable(found.known_forms);
  if (const std::optional<Reranked>& former = found.reranked) {
    record["former_rank"] = former->former_rank;
    if (former->former_energy) record["former_energy"] = *former->former_energy;
    record["former_g_per_cm3"] = former->former_density;
    if (former->calculator_energy) record["calculator_energy"] = *former->calculator_energy;
    record["converged"] = former->converged;
  }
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
    if (report.dropped > 0) all.back()["dropped"] = report.dropped;
  }
  return all;
}

}  // namespace detail

template <int Dim>
void write_json(std::ostream& out, const Report<Dim>& report) {
  using namespace detail;
  Json settings = Json::object();
  for (const auto& [name, value] : report.settings) settings[printable(name)] = printable(value);
  Json shapes = Json::array();
  bool latest = report.is_fitted() || (report.is_relaxed() && report.result.found[0].reranked);
  for (int k = 0; k < report.shape_count(); ++k) {
    shapes.push_back(
        json_shape(report.subject_of(k), report.origin_of(k), !report.result.without_margins));
    latest = latest || is_curved(report.subject_of(k).shape);
  }
  // A file has the earliest version that can hold it, so that earlier releases read it too.
  const bool one_body = report.others.empty() && !report.has_crystals() &&
                        std::ranges::all_of(report.result.found, [](const Found<Dim>& found) {
                          return found.packing.others.empty();
                        });
  const int earlier = one_body ? 1 : 2;
  out << text("{\n\"format\": \"", result_format, "\",\n\"version\": ", latest ? 3 : earlier,
              ",\n\"program\": \"etr ", version, "\",\n\"dimension\": ", Dim,
              ",\n\"settings\": ", settings.dump(), ",\n\"stop\": \"",
              to_string(report.result.stop), "\",\n\"shapes\": ", shapes.dump(),
              ",\n\"packings\": [");
  for (const Found<Dim>& found : report.result.found) {
    out << (&found == report.result.found.data() ? "\n" : ",\n") << json_packing(found).dump();
  }
  out << "\n],\n\"searched\": " << json_groups(report.result.groups).dump();
  if (!report.result.warnings.empty())
    out << ",\n\"warnings\": " << Json(report.result.warnings).dump();
  out << "\n}\n";
}

#endif

}  // namespace etr
