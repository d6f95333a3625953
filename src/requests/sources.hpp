// Where an argument's bytes come from: a file or standard input, perhaps through gzip.
#pragma once

#include "requests/request.hpp"

namespace etr_pack {

/// The format of an input, as etr::InputOptions takes it.
std::string input_format(const Request& request, const std::string& word);

/// What messages call an input.
std::string source_name(const std::string& word);

/// A file's name, without folders and extensions.
std::string short_name(const std::string& word);

/// The limit holds for the unpacked bytes too.
std::string read_source(const Request& request, const std::string& word, std::size_t limit);

/// Empty unless an argument is "-".
std::string read_standard_input(const Request& request);

/// The path that the name of an output stands for, which may be "-".
std::string destination(const std::string& name);

[[nodiscard]] bool has_result(const Request& request);

/// The results, or result files, that are the request's inputs, merged.
etr::AnyReport given_result(const Request& request);

/// The same, within the request's window and its number to keep.
etr::AnyReport trimmed_result(const Request& request);

}  // namespace etr_pack
