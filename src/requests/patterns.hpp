// What a request does with a powder pattern.
#pragma once

#include <etr/diffraction/simulate.hpp>
#include <etr/prediction/powder/options.hpp>

#include "requests/request.hpp"

namespace etr_pack {

/// A number, or the name of an anode.
double wavelength_in(const std::string& word);

/// Reads the request's file, if it has one, and gives the pattern its wavelength. Throws if there
/// is none.
void load_pattern(Request& request, std::vector<std::string>& warnings);

/// As the file has it.
etr::Pattern read_pattern(const Request& request, std::vector<std::string>& warnings);

etr::SolveOptions solve_options(const Request& request);

/// Ranks the crystals by the request's pattern.
etr::Report<3> matched_report(const Request& request, const etr::Report<3>& report);

struct Simulation {
  etr::SimulatedPattern simulated;
  std::string title;
};

/// Of the first crystal of the request's one input: a CIF or a result.
Simulation simulation_of(const Request& request, std::vector<std::string>& warnings);

}  // namespace etr_pack
