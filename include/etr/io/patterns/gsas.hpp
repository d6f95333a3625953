// GSAS's raw data, with a constant step. Its angles are in hundredths of a degree.
#pragma once

#include "etr/io/patterns/columns.hpp"

namespace etr::detail {

inline bool is_gsas_bank(std::string_view line) {
  if (!line.starts_with("BANK")) return false;
  const Fields fields = words_of(line);
  return fields.size() >= 7 && is_whole(fields[1]) && is_whole(fields[2]);
}

/// Fields of 8 characters: counts, each perhaps after its number of detectors, or else with errors.
inline void read_gsas_fields(const TextFile& file, Index k, bool errors, std::size_t points,
                             ListedScan& scan) {
  for (std::size_t from = 1;
       scan.intensity.size() < points && !file.columns(k, from, from + 7).empty();
       from += errors ? 16 : 8) {
    scan.add(file, 0, file.number(k, file.columns(k, errors ? from : from + 2, from + 7)));
    const std::string_view more =
        errors ? file.columns(k, from + 8, from + 15) : file.columns(k, from, from + 1);
    const double value = more.empty() ? 0 : file.number(k, more);
    scan.sigma.push_back(
        errors ? value : std::sqrt(std::max(1.0, scan.intensity.back()) / std::max(1.0, value)));
  }
}

/// An angle and a count, and perhaps its error.
inline void read_gsas_row(const TextFile& file, Index k, bool errors, ListedScan& scan) {
  const Fields fields = file.fields(k);
  if (fields.size() < (errors ? 3 : 2)) file.fail(k, errors ? 3 : 2, " numbers are needed");
  scan.add(file, file.number(k, fields[0]) / 100, file.number(k, fields[1]));
  if (errors) scan.sigma.push_back(file.number(k, fields[2]));
}

inline void read_gsas_bank(const TextFile& file, Index bank, ListedScan& scan) {
  const Fields head = words_of(file.line(bank));
  if (!head[4].starts_with("CONS"))
    file.fail(bank, "only steps of constant angle can be read, not ", TextFile::quoted(head[4]));
  const std::string_view kind = is_letter(head.back()[0]) ? head.back() : "STD";
  const bool rows = kind == "FXYE" || kind == "FXY";
  if (!rows && kind != "STD" && kind != "ESD")
    file.fail(bank, "the layouts STD, ESD, FXY and FXYE can be read, not ", TextFile::quoted(kind));
  const auto points =
      static_cast<std::size_t>(file.count(bank, head[2], "points", most_pattern_points));
  for (Index k = bank + 1;
       k < file.size() && scan.intensity.size() < points && !is_gsas_bank(file.line(k)); ++k) {
    if (file.fields(k).empty()) continue;
    rows ? read_gsas_row(file, k, kind == "FXYE", scan)
         : read_gsas_fields(file, k, kind == "ESD", points, scan);
  }
  if (scan.intensity.size() < points)
    file.fail(bank, "the bank has ", scan.intensity.size(), " points, not the stated ", points);
  if (!rows) scan.space(file.number(bank, head[5]) / 100, file.number(bank, head[6]) / 100);
}

inline ListedScans read_gsas(const TextFile& file) {
  ListedScans scans;
  for (Index k = 0; k < file.size(); ++k) {
    if (!is_gsas_bank(file.line(k))) continue;
    read_gsas_bank(file, k, new_scan(file, scans));
    if (scans.size() == 1) scans[0].wavelength = wavelength_before(file, k);
  }
  return scans;
}

}  // namespace etr::detail
