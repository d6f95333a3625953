// Times the misfit with its gradient, from positions, turns and torsions, on one thread.
#include <etr/io/components.hpp>
#include <etr/io/pattern.hpp>
#include <etr/prediction/powder/hops.hpp>
#include <etr/prediction/powder/misfit_descent.hpp>

#include "table.hpp"

int main(int count, char** words) try {
  using namespace etr::detail;
  const std::vector<std::string> given(words + 1, words + count);
  require(given.size() >= 10,
          "usage: misfit PATTERN WAVELENGTH GROUP A B C ALPHA BETA GAMMA MOLECULE...");
  etr::Pattern pattern = etr::read_pattern(given[0]).pattern;
  pattern.wavelength = std::stod(given[1]);
  etr::Cell cell{};
  for (std::size_t k = 0; k < cell.size(); ++k) cell.at(k) = std::stod(given[3 + k]);
  std::vector<etr::Component> components;
  for (const std::string& name : std::span(given).subspan(9))
    components.push_back(etr::read_components(name).components[0]);
  const PowderJob job =
      powder_jobs(components, pattern, cell, {etr::SpaceGroup(given[2])}, {}).at(0);
  RandomDraws random{etr::RandomStream(0)};
  bench::heading({"Stage", "Reflections", "Evaluations a second"});
  for (const auto& [name, stage] :
       {std::pair("Hops", &job.coarse), {"The end of a walk", &job.fine}}) {
    constexpr int evaluations = 100'000;
    MisfitDescent descent(job, *stage);
    Placement<3> placement = PowderHops(job, random).start();
    descent.prepare(placement);
    Eigen::VectorXd gradient;
    const double seconds = bench::seconds_of([&] {
      for (int k = 0; k < evaluations; ++k) {
        placement.sites[0].position[0] += 1e-5;
        descent.evaluate(placement, gradient);
      }
    });
    bench::row(
        {name, text(stage->target->reflections().size()), bench::fixed(evaluations / seconds, 0)});
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
