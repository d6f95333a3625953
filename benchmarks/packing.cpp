// Accuracy, reliability and time of etr::pack with default options.
// Usage: bench-packing plane|space|sizes|atlas|paper [SEEDS]
#include "known_densities.hpp"
#include "shapes.hpp"
#include "table.hpp"

namespace {

using bench::fixed;
using bench::scientific;

struct Trials {
  long successes = 0;
  double worst_error = 0;
  std::vector<double> seconds;

  [[nodiscard]] std::vector<std::string> cells(const std::string& shape,
                                               const std::string& group) const {
    return {shape,
            group,
            bench::out_of(successes, std::ssize(seconds)),
            scientific(worst_error),
            fixed(1e3 * bench::median(seconds), 1),
            fixed(1e3 * std::ranges::max(seconds), 1)};
  }
};

template <int Dim>
void try_seeds(const etr::Shape<Dim>& shape, const known::Density& row, int seeds, double tolerance,
               etr::PackOptions options, Trials& trials) {
  for (int seed = 0; seed < seeds; ++seed) {
    options.seed = seed;
    double error = 0;
    trials.seconds.push_back(bench::seconds_of([&] {
      error = std::abs(row.density - etr::pack(shape, row.group, options).best().density);
    }));
    trials.successes += error <= tolerance ? 1 : 0;
    trials.worst_error = std::max(trials.worst_error, error);
  }
}

void plane(int seeds) {
  bench::heading({"Shape", "Group", "Within 1e-10", "Worst error", "Median ms", "Slowest ms",
                  "The paper's error"});
  Trials others;
  for (const known::Density& row : known::plane_densities()) {
    Trials own;
    try_seeds(built_in<2>(row.shape), row, seeds, 1e-10, {},
              row.paper_shortfall > 0 ? own : others);
    if (own.seconds.empty()) continue;
    std::vector<std::string> cells = own.cells(row.shape, row.group);
    cells.push_back(scientific(row.paper_shortfall));
    bench::row(cells);
  }
  std::vector<std::string> cells = others.cells("35 other known cases", "");
  cells.emplace_back();
  bench::row(cells);
  std::cout << "\nThe heptagon in all 17 groups: "
            << fixed(bench::seconds_of([] { etr::pack(etr::regular_polygon(7), "all"); }), 2)
            << " s\n";
}

void space(int seeds) {
  bench::heading({"Solid", "Group", "Within 1e-9", "Worst error", "Median ms", "Slowest ms"});
  Trials images;
  for (const known::Density& row : known::space_densities()) {
    const etr::Shape<3> solid = built_in<3>(row.shape);
    Trials own;
    try_seeds(solid, row, seeds, 1e-9, {.target = row.density - 1e-9}, own);
    bench::row(own.cells(row.shape, row.group));
    if (row.shape == "sphere" || etr::SpaceGroup(row.group).number() > 2) continue;
    const auto image = transformed(etr::detail::hulls_of(solid)[0].vertices,
                                   etr::detail::Linear<3>{9, 1, 0, 3, 1, 0.5, 0, 0.2, -0.4});
    try_seeds(hull(image), row, seeds, 1e-9, {.target = row.density - 1e-9}, images);
  }
  bench::row(images.cells("affine images of those polyhedra", "P1, P-1"));
}

void sizes(int /*seeds*/) {
  bench::heading({"Vertices", "Hull, ms", "P1, ms a run", "P-1, ms a run", "P21/c, ms a run"});
  for (const int count : {12, 120, 1200, 9000}) {
    const auto points = transformed(random_cloud<3>(count, 1, true),
                                    etr::detail::Linear<3>{1.5, 0, 0, 0, 1, 0, 0, 0, 0.8});
    std::vector<std::string> cells{std::to_string(count),
                                   fixed(1e3 * bench::seconds_of([&] { hull(points); }), 2)};
    const etr::Shape<3> shape = hull(points);
    const int runs = count < 1000 ? 100 : 10;
    for (const char* group : {"P1", "P-1", "P21/c"}) {
      cells.push_back(fixed(1e3 / runs * bench::seconds_of([&] {
                              etr::pack(shape, group, {.threads = 1, .runs = runs});
                            }),
                            1));
    }
    bench::row(cells);
  }
  const auto report = [](const char* what, const etr::Shape<3>& shape, const char* groups,
                         const etr::PackOptions& options) {
    std::cout << what << ": "
              << fixed(bench::seconds_of([&] { etr::pack(shape, groups, options); }), 2) << " s\n";
  };
  const auto many = random_cloud<3>(10'000, 1, true);
  std::cout << "\nThe hull of 10,000 points on a sphere: "
            << fixed(bench::seconds_of([&] { hull(many); }), 2) << " s\n";
  report("truncated-icosidodecahedron (120 vertices) in P1 and P-1",
         built_in<3>("truncated-icosidodecahedron"), "P1,P-1", {});
  report("12 random vertices in all 230 groups, 2 runs each", hull(random_cloud<3>(12, 1, true)),
         "all", {.runs = 2});
}

/// CSV on standard output, with a row for each shape and group. The count is the runs in each.
void atlas(int runs) {
  std::cout << "shape,group,number,density,times_found\n";
  const auto list = [runs]<int Dim>(const std::string& name, const etr::Shape<Dim>& shape) {
    for (const auto& [packing, times_found, also_in] :
         etr::pack(shape, "all", {.runs = runs}).found) {
      std::cout << name << ',' << packing.group.name() << ',' << packing.group.number() << ','
                << fixed(packing.density, 12) << ',' << times_found << '\n';
    }
    std::cout.flush();
  };
  for (int sides = 3; sides <= 25; ++sides)
    list("polygon:" + std::to_string(sides), etr::regular_polygon(sides));
  for (const char* name : {"tetrahedron", "cube", "octahedron", "dodecahedron", "icosahedron"})
    list(name, built_in<3>(name));
}

/// The published algorithm on the octagon in p2, one run at a time on all threads.
void paper(int seeds) {
  const etr::PaperSettings settings;
  bench::heading(
      {"Seed", "After 8,000 iterations", "Seconds", "Error after refinement", "Seconds in all"});
  std::vector<double> unrefined;
  for (int seed = 0; seed < seeds; ++seed) {
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
      return fixed(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                   1);
    };
    std::vector<std::string> cells{std::to_string(seed)};
    const auto watch = [&](const etr::Progress& progress) {
      if (progress.best.iterations == settings.iterations) {
        unrefined.push_back(progress.best.value);
        cells.insert(cells.end(), {fixed(progress.best.value, 6), elapsed()});
      }
      return etr::Next::proceed;
    };
    const etr::PackOptions options{
        .seed = static_cast<unsigned>(seed), .paper = settings, .trace = watch};
    const double density = etr::pack(etr::regular_polygon(8), "p2", options).best().density;
    cells.insert(cells.end(),
                 {scientific(known::paper_densities()[0].density - density), elapsed()});
    bench::row(cells);
  }
  bench::row({"median", fixed(bench::median(unrefined), 6), "", "", ""});
}

}  // namespace

int main(int count, char** words) {
  const bool in_plane = count > 1 && std::string_view(words[1]) == "plane";
  return bench::run(
      count, words, in_plane ? 100 : 20,
      {{"plane", plane}, {"space", space}, {"sizes", sizes}, {"atlas", atlas}, {"paper", paper}});
}
