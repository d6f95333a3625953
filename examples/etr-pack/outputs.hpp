// The files that are asked for, and result files as input.
#pragma once

#include <etr/io/report.hpp>

#include "search.hpp"

namespace etr_pack {

/// Throws std::invalid_argument unless every file can be written, in a format that suits the shape.
void check_outputs(const Request& request, int dimension, bool has_atoms);

/// Prints the table and writes the files. If one cannot be written, the others still are.
void deliver(const Request& request, const etr::Report<2>& report);
void deliver(const Request& request, etr::Report<3> report);

/// Writes only the ordinary files, which a longer list is to replace.
void write_for_now(const Request& request, const etr::Report<2>& report);
void write_for_now(const Request& request, const etr::Report<3>& report);

/// The path that a name stands for, which may be "-".
std::string destination(const std::string& name);

[[nodiscard]] bool writes_to_stream(const Request& request);
[[nodiscard]] bool has_result_file(const Request& request);

/// The result file that is the request's one shape.
AnyReport only_result(const Request& request);

/// Verifies a result file again, and delivers it.
void convert(const Request& request);

/// The crystals that --relax takes with no search: those of a result file, or with --as-given of
/// CIFs.
GivenCrystals given_crystals(const Request& request);

}  // namespace etr_pack
