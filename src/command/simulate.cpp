#include <etr/io/simulated.hpp>
#include <etr/io/write.hpp>

#include "command/messages.hpp"
#include "command/outputs.hpp"
#include "command/simulate.hpp"
#include "requests/patterns.hpp"
#include "requests/sources.hpp"

namespace etr_pack {

void simulate(const Command& command) {
  refuse_search_options(command, "--simulate only calculates a crystal's pattern", {});
  require(command.compare.empty(), "--compare cannot go with --simulate");
  check_paths(command);
  std::vector<std::string> warnings;
  const auto [simulated, title] = simulation_of(command, warnings);
  std::ranges::for_each(warnings, warn);
  for (const std::string& name : command.outputs) {
    const std::string own = etr::output_format(name);
    const std::string given = command.output_format.empty() ? "xy" : command.output_format;
    etr::write_simulated(destination(name), name == "-" || own.empty() ? given : own, simulated,
                         title);
  }
  if (std::ranges::count(command.outputs, "-") == 0)
    etr::write_reflections(std::cout, simulated.reflections, ' ');
}

}  // namespace etr_pack
