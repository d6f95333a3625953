// Relaxations a second on one thread, by the fast sums and by their plain reference, from the same
// starts. Usage: relaxation MOLECULE_FILE [GROUP]
#include <etr/io/read.hpp>
#include <etr/predict.hpp>
#include <etr/prediction/jobs.hpp>

#include "table.hpp"

int main(int count, char** words) try {
  using namespace etr::detail;
  require(count > 1, "usage: relaxation MOLECULE_FILE [GROUP]");
  const auto molecule = std::get<etr::Molecule>(etr::read_input(words[1]).content);
  const etr::SpaceGroup group(count > 2 ? words[2] : "P21/c");
  bench::heading({"What", "Runs", "Relaxations a second"});
  const auto report = [](const char* name, int runs, const std::function<void()>& work) {
    bench::row({name, text(runs), bench::fixed(runs / bench::seconds_of(work), 1)});
  };
  constexpr int searched = 4000;
  report("A whole search", searched,
         [&] { etr::predict(molecule, group, {.threads = 1, .runs = searched}); });

  const MoleculeSet set({molecule}, AnyModel::of(etr::ForceField{}));
  const Job<3> job =
      make_jobs<3>({{set.subjects[0].shape, 1}}, {group}, etr::PackingObjective::contact)[0];
  const Freedom<3> freedom(group);
  std::vector<Placement<3>> starts(100);
  for (std::uint64_t seed = 0; Placement<3> & start : starts) {
    RandomDraws random{etr::RandomStream(seed++)};
    start = draw_start(job, {}, random).placement;
  }
  const auto descend = [&](const SumMaker& sums) {
    for (Placement<3> start : starts)
      Descent(group, freedom, {spin_scale(positions_of(set.molecules[0]))}, sums(group, {0}))
          .run(start);
  };
  report("Descents by the fast sums", 100, [&] { descend(set.surface.fast); });
  report("Descents by the plain sums", 100, [&] { descend(set.surface.exact); });
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
