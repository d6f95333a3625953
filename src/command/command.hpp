// All that the command does, once its words have been taken apart.
#pragma once

#include <optional>

#include "command/words.hpp"

namespace etr_pack {

/// Empty if only help or the version was asked for, which `answer` then holds. Throws
/// std::invalid_argument for bad usage.
using Parser = std::function<std::optional<Words>(std::string& answer)>;

/// Returns the exit status. It takes over the process's signals.
int run_command(const Parser& parse);

}  // namespace etr_pack
