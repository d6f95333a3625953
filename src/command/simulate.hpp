// --simulate: a crystal's pattern, as files and as a table of its reflections.
#pragma once

#include "command/options.hpp"

namespace etr_pack {

void simulate(const Command& command);

}  // namespace etr_pack
