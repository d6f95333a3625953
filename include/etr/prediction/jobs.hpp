// The jobs of a prediction: one for each group and each choice of conformers.
#pragma once

#include "etr/molecule/chirality.hpp"
#include "etr/molecule/volume.hpp"
#include "etr/prediction/flexible_starts.hpp"
#include "etr/prediction/ranking.hpp"

namespace etr::detail {

/// Each way to give every body a conformer, as places in the set. Bodies of one component are
/// alike, so their conformers are in order.
inline std::vector<std::vector<int>> conformer_choices(const std::vector<Component>& components,
                                                       std::size_t most) {
  std::vector<std::vector<int>> choices(1);
  int first = 0;
  for (const auto& [conformers, count, name] : components) {
    require(count >= 1, "a molecule's count is ", count, ", but must be at least 1");
    require(count <= most_bodies - std::ssize(choices[0]), "there are more than the limit of ",
            most_bodies, " independent bodies");
    const int end = first + static_cast<int>(conformers.size());
    for (Index body = 0; body < count; ++body) {
      std::vector<std::vector<int>> longer;
      for (const std::vector<int>& choice : choices) {
        for (int kind = body == 0 ? first : choice.back(); kind < end; ++kind)
          longer.emplace_back(choice).push_back(kind);
        require(longer.size() <= most,
                "the groups times the choices of conformers are over the limit of ", most_jobs,
                ": search fewer at a time");
      }
      choices = std::move(longer);
    }
    first = end;
  }
  return choices;
}

/// Whether mirroring a crystal of this group gives another group.
inline bool is_enantiomorphic(const SpaceGroup& group) {
  constexpr std::array numbers{76,  78,  91,  92,  95,  96,  144, 145, 151, 152, 153,
                               154, 169, 170, 171, 172, 178, 179, 180, 181, 212, 213};
  return std::ranges::binary_search(numbers, group.number());
}

/// Those in which the molecules fill the cell. The others are named.
inline std::vector<SpaceGroup> groups_that_fill(const Cell& cell,
                                                const std::vector<Component>& components,
                                                std::vector<SpaceGroup> groups,
                                                std::string& left_out) {
  double unit = 0;
  for (const Component& own : components)
    unit += own.conformers.empty()
                ? 0
                : static_cast<double>(own.count) * volume_in_crystal(own.conformers[0]);
  const double room = determinant(lattice_of(cell)) / unit;
  std::erase_if(groups, [&](const SpaceGroup& group) {
    const bool fills = is_plausible_volume(room / static_cast<double>(group.order()));
    left_out += fills ? "" : " " + group.name();
    return !fills;
  });
  require(!groups.empty() || left_out.empty(), "the cell has room for ", std::round(10 * room) / 10,
          " times the molecules that are given, which none of these groups puts in it:", left_out,
          "; change the group or the count");
  return groups;
}

struct CrystalJobs {
  struct One {
    Job<3> dense;  // gives the starts
    Relaxer relaxer;
    std::vector<int> either_hand;  // bodies whose mirror images the group would not bring
  };

  std::shared_ptr<const MoleculeSet> set;
  std::vector<std::vector<int>> choices;
  std::vector<One> all;  // for each choice in turn, each group's

  CrystalJobs(std::vector<std::vector<int>> conformers, MoleculeSet molecules,
              const std::vector<SpaceGroup>& groups, double duplicate_tolerance,
              const std::optional<Cell>& cell = {})
      : set(std::make_shared<const MoleculeSet>(std::move(molecules))),
        choices(std::move(conformers)) {
    std::vector<int> chiral;
    for (const Molecule& molecule : set->molecules)
      chiral.push_back(is_chiral_compound(molecule) ? 1 : 0);
    for (const std::vector<int>& kinds : choices) {
      std::vector<int> achiral = counting(kinds.size());
      std::erase_if(achiral, [&](int body) {
        return chiral[kinds[body]] == 1 || set->molecules[kinds[body]].atoms.size() < 4;
      });
      Mixture<3> mixture;
      for (std::size_t body = 0; body < kinds.size(); ++body) {
        if (body == 0 || kinds[body] != kinds[body - 1])
          mixture.push_back({set->subjects[kinds[body]].shape, 0});
        ++mixture.back().count;
      }
      for (const Job<3>& job : make_jobs(mixture, groups, PackingObjective::contact)) {
        const bool matters =
            !job.group.mirrors() && (kinds.size() > 1 || is_enantiomorphic(job.group));
        all.push_back({job,
                       {set, job.group, kinds, duplicate_tolerance, cell},
                       matters ? achiral : std::vector<int>()});
      }
    }
  }

  /// The most runs of a search with flexible molecules, for all groups together. It grows with the
  /// torsions that move more than hydrogens, and hardly with the groups.
  [[nodiscard]] std::optional<Index> shared_runs(std::size_t groups) const {
    if (set->models.empty()) return std::nullopt;
    Index torsions = 0;
    for (const auto& model : set->models) {
      const auto is_heavy = [&](int atom) {
        return model->molecule().atoms[atom].number != hydrogen;
      };
      torsions += std::ranges::count_if(model->table().torsions, [&](const Torsion& own) {
        return std::ranges::any_of(own.ends[0].arms, is_heavy) &&
               std::ranges::any_of(own.ends[1].arms, is_heavy);
      });
    }
    const Index for_one = 14'000 + 6000 * std::min<Index>(torsions, 6) +
                          25'000 * std::clamp<Index>(torsions - 6, 0, 2);
    const double factor = std::min(4.0, std::pow(static_cast<double>(groups), 0.6));
    return std::lround(factor * static_cast<double>(for_one));
  }

  /// The lowest so many of each of that many groups, whatever their conformers.
  [[nodiscard]] std::vector<Unfinished> lowest(const std::vector<Minima>& lists, std::size_t groups,
                                               Index keep) const {
    std::vector<Unfinished> chosen;
    for (std::size_t g = 0; g < groups; ++g) {
      std::vector<Unfinished> own;
      std::vector<double> energies;
      for (std::size_t j = g; j < lists.size(); j += groups) {
        for (const Minimum& entry : lists[j].entries) {
          own.push_back({&all[j].relaxer, entry.placement, entry.times_found, "", 0, entry.energy});
          energies.push_back(entry.energy);
        }
      }
      std::vector<int> places = sorted_places(energies);
      places.resize(std::min(std::ssize(places), keep));
      for (const int k : places) chosen.push_back(own[k]);
    }
    return chosen;
  }

  /// The numbers by which a checkpoint knows the molecules and their model.
  [[nodiscard]] std::vector<double> measurements() const {
    std::vector<double> numbers = set->surface.measurements;
    for (const Molecule& molecule : set->molecules) {
      numbers.push_back(molecule.energy.value_or(0));
      for (const auto& [number, at] : molecule.atoms)
        numbers.insert(numbers.end(), {1.0 * number, at[0], at[1], at[2]});
    }
    return numbers;
  }
};

}  // namespace etr::detail
