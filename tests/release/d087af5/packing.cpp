// Mixtures, and the files that hold them, as the manual gave them.
#include <filesystem>
#include <sstream>

#include <etr/io.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/write.hpp>
#include <etr/pack.hpp>

#include "../0d43877/expect.hpp"

namespace {

etr::Mixture<2> tiles() {
  const etr::Kind<2> hexagons{.shape = etr::regular_polygon(6), .count = 1};
  return {hexagons, {etr::scaled(etr::regular_polygon(3), std::numbers::inv_sqrt3), 2}};
}

void shapes() {
  const auto [shape, count] = tiles()[1];
  expect(count == 2 && etr::rounded(shape, 1).parts()[0].radius == 1, "a kind");
  const etr::Part<2> ball{
      .points = etr::Points<2>::Zero(2, 1), .radius = 1, .margin = 0.5, .acceptor = true};
  expect(etr::Shape<2>(ball).parts()[0].margin == 0.5, "a margin");
  expect(etr::most_bodies >= 64 && etr::names_plane_groups("p2") && !etr::names_plane_groups("P2"),
         "limits and names");
}

etr::PackResult<2> mixtures() {
  const etr::PackResult<2> result = etr::pack(tiles(), "p1", {.runs = 30});
  const etr::Packing<2>& best = result.best();
  expect(near(best.density, 1) && result.warnings.empty() && !result.without_margins, "a tiling");
  const auto& [shape, position, rotation] = best.others.at(1);
  expect(shape == 1 && best.shape == 0 && best.shape_of(2) == 1 &&
             best.bodies()[2].position == position && best.bodies()[2].rotation == rotation,
         "its bodies");
  expect(best.copies()[2].shape == 1 && best.copies()[2].body == 2, "its copies");
  expect(!etr::overlaps(tiles(), best, 1e-11) && near(etr::polish(tiles(), best).density, 1),
         "the check and the polish");
  expect(etr::neighbours(best, 1.2, 1).size() >= 3, "a triangle's neighbours");
  const etr::Found<2>& found = result.found[0];
  expect(!found.energy && !found.symmetry && !found.rmsd && result.groups[0].dropped == 0,
         "nothing of a crystal");

  etr::Sweep<2> sweep(tiles(), {etr::PlaneGroup(1)}, {.runs = 8, .keep = 3});
  sweep.advance();
  const std::optional<etr::PackResult<2>> brief = sweep.short_result(1);
  expect(brief && brief->found.size() == 1, "a short result");
  expect(etr::pack(tiles(), etr::PlaneGroup(1), {.runs = 1}, etr::ThreadBackend{}).found.size() ==
             etr::pack(tiles(), etr::groups<2>("p1"), {.runs = 1}).found.size(),
         "the ways to name groups");
  return result;
}

void files(const etr::PackResult<2>& result) {
  const etr::Report<2> report{.subject = {"hexagon", tiles()[0].shape},
                              .result = result,
                              .others = {{"triangle", tiles()[1].shape}},
                              .other_origins = {etr::Vector<2>(1, 2)}};
  expect(report.shape_count() == 2 && report.subject_of(1).name == "triangle" &&
             report.origin_of(1)[1] == 2 && report.name() == "hexagon + triangle" &&
             !report.is_relaxed() && !report.has_atoms(),
         "a report");
  const std::string name = "pinned-mixture.txt";
  const etr::OutputOptions options{.cells = 1, .format = etr::output_format("a.JSON")};
  etr::check_output("a.svg", 2, false);
  etr::write_output(name, report, options);
  expect(!etr::output_warning(name, 1, options), "no warning");
  expect(std::get<etr::Report<2>>(etr::read_result(name)).others.size() == 1, "a result file");

  etr::replace_file(name, [](std::ostream& out) { out << "0,0\n1,0\n"; });
  etr::Replacement draft(name);
  draft.stream() << "x";
  expect(std::filesystem::file_size(name) == 8, "a draft");
  draft.commit();
  expect(std::filesystem::file_size(name) == 1, "a replacement");
  std::filesystem::remove(name);

  const etr::InputOptions rod{.format = "csv", .rounding = 1};
  const auto& [format, rounding] = rod;
  const auto [content, warnings] = etr::parse_input_with(rod, format, "0,0\n1,0\n");
  expect(near(std::get<etr::Shape<2>>(content).volume(), 2 * rounding + std::numbers::pi) &&
             warnings.empty(),
         "a rounded segment");
  expect(std::holds_alternative<etr::Shape<3>>(etr::find_input("cube").content), "a name");
  expect(etr::parse_number("+1,5") == 1.5 && etr::printable("a") == "a" &&
             etr::suggestion("cub", {"cube"}) == "; did you mean 'cube'?",
         "words");
}

}  // namespace

int main() {
  shapes();
  files(mixtures());
}
