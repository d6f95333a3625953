// GFN2-xTB as a calculator, through libxtb. A program that includes this links that library.
#pragma once

#include <memory>
#include <mutex>

#include <xtb.h>

#include "etr/backend/threads.hpp"
#include "etr/conformers/calculator.hpp"

// OpenBLAS has threads of its own, which would fight with the search's.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int count);

namespace etr {

/// Bannwarth, Ehlert and Grimme, J. Chem. Theory Comput. 15 (2019) 1652. It sets OpenBLAS to one
/// thread.
class Gfn2Xtb {
 public:
  Gfn2Xtb() = default;
  /// A copy begins anew.
  Gfn2Xtb(const Gfn2Xtb& /*other*/) {}
  Gfn2Xtb(Gfn2Xtb&&) = default;
  Gfn2Xtb& operator=(const Gfn2Xtb&) = delete;
  Gfn2Xtb& operator=(Gfn2Xtb&&) = default;
  ~Gfn2Xtb() = default;

  MolecularEnergy operator()(const Molecule& molecule) {
    constexpr double bohr = 0.529177210903;      // angstrom
    constexpr double hartree = 2625.4996394799;  // kJ/mol
    const detail::OneThread one_thread;
    Points<3> positions = to_eigen(detail::positions_of(molecule)) / bohr;
    std::vector<int> numbers;
    numbers.reserve(molecule.atoms.size());
    for (const Atom& atom : molecule.atoms) numbers.push_back(atom.number);
    const double charge = detail::net_charge(molecule);
    if (!state_ || numbers != state_->numbers || charge != state_->charge)
      begin(std::move(numbers), charge, molecule.unpaired.value_or(0), positions);
    State& own = *state_;
    xtb_updateMolecule(own.environment, own.molecule, positions.data(), nullptr);
    check();
    xtb_singlepoint(own.environment, own.molecule, own.calculator, own.results);
    check();
    MolecularEnergy energy;
    xtb_getEnergy(own.environment, own.results, &energy.value);
    xtb_getGradient(own.environment, own.results, positions.data());
    check();
    energy.value *= hartree;
    for (Index k = 0; k < positions.cols(); ++k)
      energy.forces.emplace_back(-hartree / bohr * positions.col(k));
    return energy;
  }

 private:
  struct State {
    std::vector<int> numbers;
    double charge = 0;
    xtb_TEnvironment environment = xtb_newEnvironment();
    xtb_TCalculator calculator = xtb_newCalculator();
    xtb_TResults results = xtb_newResults();
    xtb_TMolecule molecule = nullptr;
  };

  struct Deleter {
    void operator()(State* state) const {
      const std::unique_ptr<State> owned(state);
      xtb_delResults(&state->results);
      xtb_delCalculator(&state->calculator);
      xtb_delMolecule(&state->molecule);
      xtb_delEnvironment(&state->environment);
    }
  };

  void begin(std::vector<int> numbers, double charge, int unpaired, const Points<3>& positions) {
    constexpr double accuracy = 10;  // times the usual limits: good to 0.01 kJ/mol
    constexpr int radon = 86;
    detail::require(std::ranges::max(numbers) <= radon, "GFN2-xTB has no element past radon");
    static std::mutex tables;  // that the library fills as it sets up
    const std::scoped_lock lock(tables);
    if (openblas_set_num_threads != nullptr) openblas_set_num_threads(1);
    const auto count = static_cast<int>(numbers.size());
    state_.reset(std::make_unique<State>(State{std::move(numbers), charge}).release());
    State& own = *state_;
    xtb_setVerbosity(own.environment, XTB_VERBOSITY_MUTED);
    own.molecule = xtb_newMolecule(own.environment, &count, own.numbers.data(), positions.data(),
                                   &charge, &unpaired, nullptr, nullptr);
    check();
    xtb_loadGFN2xTB(own.environment, own.molecule, own.calculator, nullptr);
    check();
    xtb_setAccuracy(own.environment, own.calculator, accuracy);
  }

  void check() {
    if (xtb_checkEnvironment(state_->environment) == 0) return;
    std::array<char, 512> message{};
    const int size = message.size() - 1;
    xtb_getError(state_->environment, message.data(), &size);
    state_.reset();
    std::string words = message.data();
    std::ranges::replace(words, '\n', ' ');
    throw std::runtime_error("GFN2-xTB failed: " + words);
  }

  std::unique_ptr<State, Deleter> state_;
};

}  // namespace etr
