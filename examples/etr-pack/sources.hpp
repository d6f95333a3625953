// Where an argument's bytes come from: a file or standard input, perhaps through gzip, or memory.
#pragma once

#include "request.hpp"

namespace etr_pack {

/// As etr::InputOptions takes it.
std::string input_format(const Request& request, const std::string& word);

/// For messages.
std::string source_name(const std::string& word);

/// Without folders and extensions.
std::string short_name(const Request& request, const std::string& word);

/// Whether the word names neither a file nor a built-in shape.
[[nodiscard]] bool is_in_memory(const Request& request, const std::string& word);

/// The limit holds for the unpacked bytes too.
std::string read_source(const Request& request, const std::string& word, std::size_t limit);

/// Empty unless an argument is "-".
std::string read_standard_input(const Request& request);

}  // namespace etr_pack
