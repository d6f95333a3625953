// Reads powder patterns as instruments write them. The contents tell the format, since extensions
// such as .raw and .dat each stand for several.
#pragma once

#include "etr/diffraction/pattern.hpp"
#include "etr/io/files.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/patterns/bruker_raw.hpp"
#include "etr/io/patterns/gsas.hpp"
#include "etr/io/patterns/powder_cif.hpp"
#include "etr/io/patterns/xrdml.hpp"
#endif

namespace etr {

struct PatternInput {
  Pattern pattern;  ///< With a wavelength only if the file states one.
  std::vector<std::string> warnings;
};

namespace detail {
inline constexpr std::size_t largest_pattern = 64 * megabyte;
}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument with the name and the
/// cause.
ETR_API PatternInput parse_pattern(const std::string& name, std::string_view bytes);

inline PatternInput read_pattern(const std::filesystem::path& path) {
  return parse_pattern(path.string(), detail::read_bytes(path, detail::largest_pattern));
}

#ifdef ETR_DEFINE_FILES

namespace detail {

inline ListedScans read_text_scans(const TextFile& file, Warnings& warnings) {
  constexpr Index longest_header = 2000;
  for (Index k = 0; k < std::min(file.size(), longest_header); ++k) {
    const std::string_view line = file.line(k);
    if (line.starts_with("*RAS_") || line.starts_with("*COUNT")) return read_rigaku(file);
    if (line.starts_with("_FILEVERSION") || line.starts_with("_STEPSIZE")) return read_uxd(file);
    if (is_gsas_bank(line)) return read_gsas(file);
  }
  return ColumnReader(file, warnings).read();
}

inline ListedScans read_scans(const Source& file, std::string_view bytes, Warnings& warnings) {
  constexpr std::string_view remedy =
      "export it as two columns, of 2 theta and intensity, from the instrument's program or PowDLL";
  if (bytes.starts_with("RAW_1.")) file.fail_whole("Stoe's RAW cannot be read; ", remedy);
  if (bytes.starts_with("PK\x03\x04"))
    file.fail_whole("a zip file, such as .rasx or .brml, cannot be read; ", remedy);
  const bool binary = bytes.substr(0, 4096).find('\0') != std::string_view::npos;
  if (binary && bytes.starts_with("RAW")) return BrukerRaw(file, bytes).read();
  const std::string words = plain_text(to_utf8(bytes));
  if (words.find('\0') != std::string::npos && !bytes.starts_with("\x1F\x8B"))
    file.fail_whole("this binary format cannot be read; ", remedy);
  // A line of these two may be longer than a TextFile allows.
  if (words.find("<xrdMeasurement") != std::string::npos) return read_xrdml(file, words);
  if (const std::string start = '\n' + lower_case(words.substr(0, 20'000));
      contains_any(start, "\ndata_") && start.find("\n_") != std::string::npos) {
    return naming(file.name, [&] { return read_powder_cif({"powder CIF"}, words); });
  }
  return read_text_scans(TextFile(file.name, bytes), warnings);
}

}  // namespace detail

ETR_API PatternInput parse_pattern(const std::string& name, std::string_view bytes) {
  detail::check_size(name, bytes.size(), detail::largest_pattern);
  const detail::Source file{name};
  PatternInput input;
  input.pattern = pattern_of(file, read_scans(file, bytes, input.warnings), input.warnings);
  return input;
}

#endif

}  // namespace etr
