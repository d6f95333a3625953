// Ranks real crystals under each candidate for the built-in energy model, and cross-validates the
// choice among them. Usage: models FOLDER
// `crystals.py pools` fills the folder. Beside each NAME.cif it holds the results of searches by
// FIT and by W99. The lowest crystals of both are the rivals, and each candidate relaxes them
// again.
#include <etr/crystal/comparison.hpp>
#include <etr/io/cif.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/prediction/relax.hpp>

#include "table.hpp"

namespace {

using bench::fixed, etr::detail::energy_per_formula, etr::detail::text;

constexpr std::size_t rivals_of_a_search = 120;
constexpr int no_match = 2 * rivals_of_a_search;

struct Model {
  etr::ForceField field;
  bool equilibrated = false;  // EEQ's charges stand for the built-in ones

  [[nodiscard]] std::vector<etr::InteractionSite> sites(etr::Molecule molecule) const {
    if (equilibrated) {
      const etr::detail::Equilibrium eeq = etr::detail::equilibrium_of(molecule);
      const Eigen::VectorXd charges = eeq.neutral + etr::detail::net_charge(molecule) * eeq.spread;
      molecule.partial_charges.assign(charges.begin(), charges.end());
    }
    return field.sites(molecule);
  }

  [[nodiscard]] std::string name() const {
    return text(etr::exp6_set_names.at(static_cast<std::size_t>(field.set)), ", ",
                equilibrated ? "EEQ" : fixed(field.polarisation, 1), ", ",
                fixed(field.flattening, 1));
  }
};

std::vector<Model> candidates() {
  std::vector<Model> all{{{.set = etr::Exp6Set::fit, .flattening = 0}, true}};
  for (const etr::Exp6Set set : {etr::Exp6Set::fit, etr::Exp6Set::w99, etr::Exp6Set::blend}) {
    for (const double polarisation : {1.0, 1.1, 1.2, 1.3}) {
      for (const double flattening : {0.0, 0.1})
        all.push_back({{.set = set, .polarisation = polarisation, .flattening = flattening}});
    }
  }
  return all;
}

class Contest {
 public:
  explicit Contest(const std::filesystem::path& cif)
      : real_(etr::read_cif(cif, 1)[0].as_given()), comparison_(real_.molecules, real_.packing) {
    for (const char* ending : {"fit.json", "w99.json"}) {
      const auto report = std::get<etr::Report<3>>(
          etr::read_result(std::filesystem::path(cif).replace_extension(ending)));
      const std::vector<etr::Found<3>>& found = report.result.found;
      std::copy_n(found.begin(), std::min(found.size(), rivals_of_a_search),
                  std::back_inserter(rivals_));
      molecules_ = etr::molecules_of(report);
    }
    for (etr::Molecule& own : real_.molecules) {
      for (const etr::Molecule& searched : molecules_) {
        if (own.formula() == searched.formula()) own.charge = searched.charge;
      }
    }
  }

  /// Many candidates do not differ for these molecules.
  int rank(const Model& model) {
    const std::vector<double> key = etr::detail::surface_of(model, molecules_).measurements;
    if (!ranks_.contains(key)) ranks_[key] = work_out(model);
    return ranks_[key];
  }

 private:
  [[nodiscard]] bool matches(const etr::Prediction& all, const etr::Found<3>& found) const {
    return comparison_.rmsd(all.molecules(), found.packing) < etr::matching_rmsd;
  }

  /// The first rival that matches, or else the place of the relaxed real crystal.
  [[nodiscard]] int work_out(const Model& model) const {
    const etr::Prediction own = etr::relax(real_.molecules, real_.packing, {}, model);
    const bool holds = !own.found.empty() && matches(own, own.found[0]);
    const double energy = holds ? energy_per_formula(etr::report_of(own), own.found[0]) : HUGE_VAL;
    const etr::Prediction rivals = etr::relax(molecules_, rivals_, {}, model);
    const etr::Report<3> report = etr::report_of(rivals);
    int rank = 1;
    for (const etr::Found<3>& found : rivals.found) {
      if (energy_per_formula(report, found) > energy || matches(rivals, found)) return rank;
      ++rank;
    }
    return no_match;
  }

  etr::GivenCrystal real_;
  etr::Comparison comparison_;
  std::vector<etr::Molecule> molecules_;
  std::vector<etr::Found<3>> rivals_;
  std::map<std::vector<double>, int> ranks_;
};

double sum_of_logarithms(const std::vector<int>& ranks) {
  double sum = 0;
  for (const int rank : ranks) sum += std::log(rank);
  return sum;
}

void summarise(const std::string& name, const std::vector<int>& ranks) {
  const auto within = [&](int top) {
    return text(std::ranges::count_if(ranks, [top](int rank) { return rank <= top; }));
  };
  bench::row({name, within(1), within(10), within(100),
              fixed(std::exp(sum_of_logarithms(ranks) / static_cast<double>(ranks.size())), 2)});
}

}  // namespace

int main(int count, char** words) try {
  etr::detail::require(count == 2, "usage: models FOLDER");
  std::map<std::string, Contest> contests;
  for (const auto& entry : std::filesystem::directory_iterator(words[1])) {
    if (entry.path().extension() == ".cif") contests.emplace(entry.path().stem(), entry.path());
  }
  const std::vector<Model> models = candidates();
  std::vector<std::vector<int>> ranks;
  bench::heading({"Set, charges, flattening", "First", "Top 10", "Top 100", "Geometric mean rank"});
  for (const Model& model : models) {
    ranks.emplace_back();
    for (auto& [name, contest] : contests) ranks.back().push_back(contest.rank(model));
    summarise(model.name(), ranks.back());
  }
  std::vector<int> held_out;
  bench::heading({"Left out", "The model that the others choose", "Rank"});
  for (const auto& [name, contest] : contests) {
    const std::size_t own = held_out.size();
    const auto on_others = [own](const std::vector<int>& all) {
      return sum_of_logarithms(all) - std::log(all[own]);
    };
    const auto chosen = std::ranges::min_element(ranks, {}, on_others);
    held_out.push_back((*chosen)[own]);
    bench::row({name, models[chosen - ranks.begin()].name(), text(held_out.back())});
  }
  std::cout << '\n';
  summarise("cross-validated", held_out);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
