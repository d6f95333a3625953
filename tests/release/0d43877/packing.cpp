// Shapes, groups, molecules, the search and its files, as the manual gave them.
#include <filesystem>
#include <fstream>
#include <sstream>

#include <etr/io.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/json_writer.hpp>
#include <etr/pack.hpp>

#include "expect.hpp"

namespace {

etr::Shape<2> house() { return etr::polygon(etr::Points<2>{{0, 2, 2, 1, 0}, {0, 0, 1, 2, 1}}); }

void shapes() {
  const etr::Shape<2> shape = house();
  const auto& [points, radius] = shape.parts()[0];
  expect(points.cols() == 5 && radius == 0 && near(shape.volume(), 3), "a polygon");
  expect(near(shape.origin()[0], 1) && shape.circumradius() > 1, "its place and size");
  const etr::Part<2> part{.points = points, .radius = 0};
  expect(etr::Shape<2>({part}, 3).volume() == 3 && near(etr::Shape<2>(part).volume(), 3), "parts");
  expect(etr::polygon(points, 1).volume() == etr::convex_hull(points, 1).volume(), "rounding");
  expect(
      near(etr::balls(etr::Points<2>{{0, 5}, {0, 0}}, {1, 1}).volume(), 2 * etr::disc().volume()),
      "discs");
  expect(near(etr::sphere(2).volume(), 8 * etr::sphere().volume()), "spheres");
  expect(near(etr::regular_polygon(4).volume(), 2), "a square");
  for (const std::string& name : etr::plane_shape_names())
    expect(etr::plane_shape(name).has_value(), "a built-in plane shape");
  expect(etr::solid(etr::solid_names()[2]) && !etr::solid("nothing"), "a built-in solid");
}

void groups() {
  const etr::SpaceGroup group("P 1 21/n 1");
  expect(group.number() == 14 && group.name() == "P21/n" && group.symbol() == "P 1 21/n 1",
         "names");
  expect(group.order() == 4 && group.mirrors() && !(group == etr::Group<3>(14)), "a setting");
  const etr::Operation<3> second = group.operations()[1];
  const auto& [rotation, translation] = second;
  expect((second * second).is_translation() && etr::Operation<3>::diagonal(-1).is_inversion() &&
             rotation[1][1] != 0 && translation[0] < etr::Operation<3>::denominator,
         "operations");
  expect(group.operations()[0].triplet() == "x,y,z", "a triplet");
  expect(etr::PlaneGroup("p4g") == etr::PlaneGroup(12), "a plane group");
  expect(etr::groups<2>("all").size() == 17 && etr::groups<3>("common").size() == 10 &&
             etr::groups<2>("sohncke").size() == 5,
         "lists");
}

void searches() {
  int traced = 0;
  const etr::PackOptions options{.seed = 1,
                                 .threads = 1,
                                 .runs = 40,
                                 .seconds = 600.0,
                                 .target = 1.0,
                                 .keep = 2,
                                 .duplicate_tolerance = 0.1,
                                 .objective = etr::PackingObjective::contact,
                                 .polish = true,
                                 .paper = std::nullopt,
                                 .trace =
                                     [&](const etr::Progress&) {
                                       ++traced;
                                       return etr::Next::proceed;
                                     },
                                 .interrupted = [] { return false; }};
  const etr::PackResult<2> result = etr::pack(house(), "p2", options);
  const auto& [found, reports, stop] = result;
  expect(stop == etr::PackStop::target && etr::to_string(result.stop) == "target", "the target");
  const auto& [packing, times_found, also_in] = found[0];
  expect(times_found == result.found[0].times_found && also_in == result.found[0].also_in,
         "counts");
  const auto& [group, lattice, position, rotation, density] = packing;
  expect(near(density, 1) && density == result.best().density && traced > 0, "a tiling");
  expect(group.name() == "p2" && near(packing.cell_volume(), 6) && !etr::overlaps(house(), packing),
         "its cell");
  const auto [a, b, gamma] = packing.cell_parameters();
  expect(near(a, lattice(0, 0)) && b > 0 && gamma > 0, "its parameters");
  const std::vector<etr::Copy<2>> copies = packing.copies();
  const auto& [turn, translation] = copies[0];
  expect(copies.size() == 2 && turn == rotation && copies[1].rotation == -packing.rotation &&
             (translation - packing.lattice * position).norm() < 1e-9,
         "its copies");
  const auto& [name, runs, records, histogram] = reports[0];
  const auto [run, record] = result.groups[0].records.back();
  expect(name == result.groups[0].group && run == runs && near(record, records.back().density) &&
             histogram.size() == etr::GroupReport::bins,
         "the report of a group");

  const etr::PackOptions paper{.objective = etr::PackingObjective::cell_volume,
                               .paper = etr::PaperSettings{.iterations = 1, .boxes = 0}};
  expect(etr::pack(etr::disc(), etr::PlaneGroup(1), paper, etr::ThreadBackend{}).stop ==
             etr::PackStop::finished,
         "the paper's method");
  expect(
      etr::pack(house(), {etr::PlaneGroup(1), etr::PlaneGroup(2)}, {.runs = 1}).groups.size() == 2,
      "a list of groups");
  expect(etr::pack(house(), "p1", {.seconds = 1e-9}).stop == etr::PackStop::time, "a time limit");
  expect(etr::pack(house(), "p1", {.interrupted = [] { return true; }}).stop ==
             etr::PackStop::interrupted,
         "an interruption");
}

void sweeps() {
  etr::Sweep<2> first(house(), etr::groups<2>("pg"), {.runs = 12});
  first.advance();
  expect(first.result().stop == etr::PackStop::running && first.progress() < 1, "one round");
  etr::save(first, "pinned-sweep.state");
  etr::Sweep second(house(), etr::groups<2>("pg"), {.runs = 12});
  etr::load(second, "pinned-sweep.state");
  std::filesystem::remove("pinned-sweep.state");
  expect(second.best_density() == first.best_density(), "a resumed sweep");
  while (!second.done()) second.advance(etr::ThreadBackend{});
  expect(second.result().groups[0].runs == 12, "all its runs");
}

void own_packings() {
  const etr::Packing<2> loose{.group = etr::PlaneGroup("p2"),
                              .lattice = etr::Matrix<2>{{3, 1}, {0, 6}},
                              .position = etr::Vector<2>(0.25, 0.25),
                              .rotation = etr::Matrix<2>{{1, 0}, {0, 1}}};
  const etr::Packing<2> tight = etr::polish(house(), loose);
  expect(near(tight.density, 1) && !etr::overlaps(house(), tight, 0), "a polished packing");
  const etr::Deformations<2> nearby(tight);
  expect(nearby.size() == 6 && nearby.domain(0.1).size() == 6, "its freedom");
  const etr::Packing<2> squeezed = nearby.at(-0.1 * Eigen::VectorXd::Unit(6, 0));
  expect(squeezed.density > 1 && etr::overlaps(house(), squeezed), "a squeezed one");
  expect(etr::neighbours(tight, 3).size() > 5, "its neighbours");
}

template <int Dim>
std::string written(void (*write)(std::ostream&, const etr::Report<Dim>&),
                    const etr::Report<Dim>& report) {
  std::ostringstream out;
  write(out, report);
  return out.str();
}

void molecules_and_files() {
  const etr::Molecule nitrogen{{{7, {0, 0, 0}}, {.number = 7, .position = {1.1, 0, 0}}}};
  const auto& [atoms] = nitrogen;
  const auto& [number, position] = atoms[1];
  expect(number == etr::atomic_number("n") && position[0] == 1.1 && atoms[0].symbol() == "N",
         "atoms");
  expect(nitrogen.formula() == "N2" && near(nitrogen.mass(), 28.01, 0.01) &&
             nitrogen.composition()[0][1] == 2 && !etr::is_chiral(nitrogen),
         "a molecule");
  const etr::MoleculeOptions options{.outline = etr::Outline::balls,
                                     .radius_scale = 1,
                                     .radii = {{7, 1.5}},
                                     .polar_hydrogen_radius = 0.3};
  const etr::Subject<3> subject = etr::in_space(nitrogen, options);
  const auto& [name, shape, molecule] = subject;
  expect(name == "N2" && shape.parts()[0].radius == 1.5 && molecule.has_value(), "a subject");
  expect(etr::as_monolayer(etr::pentacene(), {.outline = etr::Outline::hull}).shape.volume() > 50,
         "a monolayer");

  const etr::Report<3> report{subject, etr::pack(subject.shape, "P-1", {.runs = 1}), {{"a", "b"}}};
  expect(written<3>(etr::write_cif, report).starts_with("data_N2_1"), "CIF");
  expect(written<3>(etr::write_res, report).find("\nLATT 1\nSFAC N\nUNIT 4\n") != std::string::npos,
         "SHELX");
  expect(written<3>(etr::write_xyz, report).starts_with("4\nLattice="), "XYZ");
  expect(written<3>(etr::write_table, report).starts_with("rank  group"), "a table");
  expect(written<3>(etr::write_csv, report).starts_with("rank,group,number,packing_coef"), "CSV");
  expect(written<3>(etr::write_html, report).starts_with("<!DOCTYPE html>"), "HTML");
  std::ostringstream out;
  etr::write_poscar(out, report);
  etr::write_poscar(out, report, 0);
  etr::write_obj(out, report);
  etr::write_obj(out, report, 1);
  expect(out.str().starts_with("N2_1 P-1\n") && out.str().find("\nv ") != std::string::npos,
         "meshes");

  std::ofstream("pinned.json") << written<3>(etr::write_json, report);
  const etr::AnyReport read = etr::read_result("pinned.json");
  std::filesystem::remove("pinned.json");
  const auto& [read_subject, result, settings, origin] = std::get<etr::Report<3>>(read);
  expect(read_subject.name == report.subject.name && settings == report.settings &&
             near(result.best().density, report.result.best().density) &&
             (origin - report.origin).norm() < 1e-9,
         "a result file");

  std::ofstream("pinned.csv") << "0,0\n1,0\n0,1\n";
  const auto [content, warnings] = etr::read_input("pinned.csv");
  std::filesystem::remove("pinned.csv");
  const etr::Shape<2> triangle = std::get<etr::Shape<2>>(content);
  const etr::Report<2> flat{.subject = {.name = "triangle", .shape = triangle},
                            .result = etr::pack(triangle, "p2", {.runs = 1})};
  expect(warnings.empty() && written<2>(etr::write_svg, flat).starts_with("<svg"), "SVG");
  expect(etr::parse_result("a.json", written<2>(etr::write_json, flat)).index() == 0, "its result");
  const etr::Input input = etr::parse_input("a.xyz", "2\n\nN 0 0 0\nN 1.1 0 0\n");
  expect(input.content.index() == 2 && input.warnings.empty(), "a molecule from text");
  expect(!etr::version.empty(), "a version");
}

}  // namespace

int main() {
  shapes();
  groups();
  searches();
  sweeps();
  own_packings();
  molecules_and_files();
}
