// What a command line asks for: a request, and what is to become of its result.
#pragma once

#include "command/words.hpp"
#include "requests/request.hpp"

namespace etr_pack {

struct Command : Request {
  std::vector<std::string> outputs;
  std::string output_format;
  int cells = 2;
  std::string trace;
  bool quiet = false;
  bool alone = false;
  std::vector<std::string> search_options;  // those given that only a search can use
};

/// Throws std::invalid_argument for bad usage.
Command command_of(const Words& words);

}  // namespace etr_pack
