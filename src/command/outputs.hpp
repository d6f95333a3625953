// The files that are asked for, and result files as input.
#pragma once

#include <etr/io/report.hpp>

#include "command/options.hpp"
#include "requests/subject.hpp"

namespace etr_pack {

/// Throws std::invalid_argument unless every file can be written, in a format that suits the shape.
void check_outputs(const Command& command, int dimension, bool has_atoms, bool has_energies);

/// Throws if a certificate is asked for shapes that can have none.
void check_certificates(const Command& command, const AnySubjects& subjects);

/// The same, whatever their formats.
void check_paths(const Command& command);

/// Throws for any option that only a search can use, but those that are allowed.
void refuse_search_options(const Command& command, const char* reason,
                           const std::vector<std::string>& allowed);

/// Prints the table and writes the files. If one cannot be written, the others still are.
void deliver(const Command& command, etr::Report<2> report);
void deliver(const Command& command, etr::Report<3> report);

/// Writes only the ordinary files, which a longer list is to replace.
void write_for_now(const Command& command, const etr::Report<2>& report);
void write_for_now(const Command& command, const etr::Report<3>& report);

[[nodiscard]] bool writes_to_stream(const Command& command);
/// Verifies a result file again, and delivers it.
void convert(const Command& command);

/// Refuses the options that only a search can use, where crystals are given to be relaxed.
void check_given(const Command& command);

}  // namespace etr_pack
