#include <etr/conformers/same_compound.hpp>
#include <etr/io/conformers.hpp>

#include "requests/flexible.hpp"
#include "requests/libraries.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

class ConformerStore {
 public:
  /// Both must outlive it.
  ConformerStore(const Request& request, const Watch& watch)
      : request_(&request), watch_(&watch), path_(request.conformer_path()) {
    if (path_.empty()) return;
    require(!etr::detail::is_stream(destination(path_)), path_,
            ": conformers are read again, so it must be an ordinary file");
    if (std::filesystem::exists(path_)) saved_ = etr::load_conformers(path_);
  }

  /// `place` is that of the molecule among the request's.
  [[nodiscard]] etr::ConformerOptions options(std::size_t place, const std::string& name) const {
    etr::ConformerOptions own;
    const auto choose = [&](const std::vector<BondChoice>& all, std::vector<etr::AtomPair>& to) {
      for (const auto& [molecule, atoms] : all) {
        if (molecule == static_cast<int>(place)) to.push_back(atoms);
      }
    };
    choose(request_->fixed, own.torsions.fixed);
    choose(request_->freed, own.torsions.freed);
    own.window = request_->conformer_window.value_or(own.window);
    own.threads = request_->threads;
    own.interrupted = watch_->interrupted;
    own.progress = [this, name](double share) { watch_->show(share, "conformers of " + name); };
    return own;
  }

  /// The first of those saved with these options that `fits` accepts, or else a new one.
  etr::FlexibleMolecule get(const std::vector<etr::Molecule>& given,
                            const etr::ConformerOptions& options,
                            const std::function<bool(const etr::FlexibleMolecule&)>& fits) {
    const std::string label = label_of(options);
    for (const etr::SavedConformers& own : saved_) {
      if (own.label == label && fits(own.molecule)) return own.molecule;
    }
    // An unwritable file is refused before the calculations.
    if (!path_.empty()) const etr::Replacement trial(path_);
    const etr::AnyCalculator calculator = request_->calculator ? request_->calculator : gfn2_xtb();
    saved_.push_back({etr::find_conformers(given, calculator, options), label});
    try {
      if (!path_.empty()) etr::save_conformers(saved_, path_);
    } catch (const std::exception& error) {
      watch_->warn(error.what());
    }
    return saved_.back().molecule;
  }

 private:
  [[nodiscard]] std::string label_of(const etr::ConformerOptions& options) const {
    std::string label = text(request_->calculator_name, ", window ", options.window);
    for (const auto& [a, b] : options.torsions.fixed) label += text(", fix ", a + 1, '-', b + 1);
    for (const auto& [a, b] : options.torsions.freed) label += text(", free ", a + 1, '-', b + 1);
    return label;
  }

  const Request* request_;
  const Watch* watch_;
  std::string path_;
  std::vector<etr::SavedConformers> saved_;
};

/// Whether it has the same atoms in the same order, and the same stereochemistry.
bool is_listed_alike(const etr::FlexibleMolecule& flexible, const etr::Molecule& molecule) {
  using namespace etr::detail;
  const etr::Molecule own = flexible.conformers()[0];
  return std::ranges::equal(own.atoms, molecule.atoms, {}, &etr::Atom::number,
                            &etr::Atom::number) &&
         net_charge(own) == net_charge(molecule) &&
         own.unpaired.value_or(0) == molecule.unpaired.value_or(0) &&
         CompoundTest(own).change_at(positions_of(molecule)).empty();
}

/// A fixed bond must also have the angle that it is given.
bool holds_alike(const etr::FlexibleMolecule& flexible, const etr::Molecule& molecule,
                 const etr::TorsionChoice& choice) {
  using namespace etr::detail;
  const Cloud<3> own = positions_of(flexible.conformers()[0]);
  return std::ranges::all_of(fixed_torsions(molecule, choice), [&](const Torsion& torsion) {
    return std::abs(centred_angle(torsion.angle(own) - torsion.angle(positions_of(molecule)))) <
           0.1;
  });
}

void check_places(const Request& request, std::size_t count) {
  for (const auto* all : {&request.fixed, &request.freed}) {
    for (const BondChoice& own : *all) {
      require(own.molecule < static_cast<int>(count),
              request.spelt("--fix or --free", "fix or free"),
              " names a molecule past the last: there are ", count);
    }
  }
}

void check_prediction(const Request& request, const std::vector<etr::Component>& components) {
  etr::detail::sweep_options(predict_options(request));
  space_groups_of(request);
  double charge = 0;
  for (const etr::Component& own : components)
    charge += static_cast<double>(own.count) * etr::detail::net_charge(own.conformers[0]);
  require(charge == 0, "the cell is not neutral: its asymmetric unit has the charge ", charge);
}

}  // namespace

std::vector<etr::Component> flexible_components(const Request& request,
                                                const std::vector<etr::Component>& components,
                                                const Team& team, const Watch& watch) {
  std::vector<etr::SavedConformers> found;
  team.together([&] {
    if (team.rank() != 0) return;
    check_places(request, components.size());
    ConformerStore store(request, watch);
    // What can be refused at once is refused before the first calculation.
    check_prediction(request, components);
    for (std::size_t k = 0; const etr::Component& own : components)
      etr::detail::checked_torsions(own.conformers[0], store.options(k++, own.name));
    for (const auto& [conformers, count, name] : components) {
      const etr::Molecule& molecule = conformers[0];
      const etr::ConformerOptions options = store.options(found.size(), name);
      found.push_back({store.get(conformers, options, [&](const etr::FlexibleMolecule& own) {
        return is_listed_alike(own, molecule) && holds_alike(own, molecule, options.torsions);
      })});
    }
  });
  if (team.size() > 1) found = etr::parse_conformers(team.from_leader(etr::conformers_text(found)));
  std::vector<etr::Component> flexible;
  for (const auto& [conformers, count, name] : components) {
    const etr::FlexibleMolecule own(conformers[0], found[flexible.size()].molecule.table());
    flexible.push_back(own.component(count, name));
  }
  return flexible;
}

std::vector<etr::FlexibleMolecule> flexible_compounds(const Request& request,
                                                      const std::vector<etr::Molecule>& molecules,
                                                      const Watch& watch) {
  ConformerStore store(request, watch);
  std::vector<etr::FlexibleMolecule> all;
  for (const etr::Molecule& molecule : molecules) {
    const auto fits = [&](const etr::FlexibleMolecule& own) {
      return own.fits(molecule) || is_listed_alike(own, molecule);
    };
    if (std::ranges::none_of(all, fits))
      all.push_back(store.get({molecule}, store.options(all.size(), molecule.formula()), fits));
  }
  check_places(request, all.size());
  return all;
}

std::vector<std::string> rigidity_warnings(const Request& request,
                                           const std::vector<etr::Molecule>& molecules) {
  if (request.flexible || request.only_reads) return {};
  for (const etr::Molecule& molecule : molecules) {
    if (const std::size_t count = etr::rotatable_bonds(molecule).size(); count > 0) {
      return {text(molecule.formula(), " has ", count, " rotatable bond", count > 1 ? "s" : "",
                   ", but stays rigid; ", request.spelt("--flexible", "flexible=True"),
                   request.work == Work::relax
                       ? " relaxes it too, and adds its strain, as a flexible search does"
                       : " lets it turn, as a crystal often needs")};
    }
  }
  return {};
}

}  // namespace etr_pack
