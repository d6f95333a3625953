// The text formats of Rigaku (.ras and .asc) and of Bruker (.uxd): keys, and then the points.
#pragma once

#include <map>

#include "etr/io/patterns/columns.hpp"

namespace etr::detail {

/// The latest value of each key, as in `*KEY "value"` or `_KEY=value`.
class HeaderKeys {
 public:
  /// Returns the key, without its first character.
  std::string take(std::string_view line) {
    constexpr std::size_t most_keys = 20'000;
    const std::size_t end = std::min(line.find_first_of(" \t=", 1), line.size());
    std::string key(line.substr(1, end - 1));
    if (values_.size() < most_keys) values_[key] = trimmed(without(line.substr(end), "=\"'"));
    return key;
  }

  [[nodiscard]] std::string word(const std::string& key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? "" : found->second;
  }

  [[nodiscard]] std::optional<double> number(const std::string& key) const {
    return parse_number(word(key));
  }

 private:
  std::map<std::string, std::string> values_;
};

inline void check_axis(const Source& file, const std::string& axis) {
  if (!axis.empty() && !contains_any(lower_case(without(axis, " -_")),
                                     "twotheta 2theta coupled gonio thetatheta detector psd"))
    file.fail_whole("it is a scan of ", TextFile::quoted(axis), ", not of 2 theta");
}

/// The numbers of the lines from k on that hold no key. It leaves k at the last of them.
inline std::vector<std::vector<double>> rows_after(const TextFile& file, Index& k, char mark,
                                                   bool commas_part) {
  std::vector<std::vector<double>> rows;
  while (k + 1 < file.size() && !trimmed(file.line(k + 1)).starts_with(mark)) {
    const std::string_view line = trimmed(file.line(++k));
    if (line.empty() || line[0] == ';') continue;
    if (rows.size() == most_pattern_points)
      file.fail_whole("it has more than the limit of ", most_pattern_points, " points");
    rows.push_back(numbers_in(line, commas_part));
    if (rows.back().empty()) file.fail(k, TextFile::quoted(line), " is not a number");
  }
  return rows;
}

inline void add_counts(const TextFile& file, const std::vector<std::vector<double>>& rows,
                       ListedScan& scan) {
  for (const std::vector<double>& row : rows) {
    for (const double count : row) scan.add(file, 0, count);
  }
}

/// Returns the third numbers.
inline std::vector<double> add_pairs(const TextFile& file,
                                     const std::vector<std::vector<double>>& rows,
                                     ListedScan& scan) {
  std::vector<double> thirds;
  for (const std::vector<double>& row : rows) {
    if (row.size() < 2) file.fail_whole("the point at ", row[0], " has no intensity");
    scan.add(file, row[0], row[1]);
    thirds.push_back(row.size() > 2 ? row[2] : 1);
  }
  return thirds;
}

inline ListedScans read_rigaku(const TextFile& file) {
  ListedScans scans;
  HeaderKeys keys;
  for (Index k = 0; k < file.size(); ++k) {
    const std::string key = file.line(k).starts_with('*') ? keys.take(file.line(k)) : "";
    if (key == "RAS_INT_START") {
      check_axis(file, keys.word("MEAS_SCAN_AXIS_X"));
      ListedScan& scan = new_scan(file, scans);
      const bool beta = keys.word("MEAS_COND_XG_WAVE_TYPE").starts_with("Kb");
      scan.wavelength =
          as_wavelength(keys.number(beta ? "HW_XG_WAVE_LENGTH_BETA" : "HW_XG_WAVE_LENGTH_ALPHA1"));
      scan.correct(add_pairs(file, rows_after(file, k, '*', false), scan));
      if (k + 1 == file.size()) file.fail_whole("it is cut short");
    } else if (key == "COUNT") {
      check_axis(file, keys.word("SCAN_AXIS"));
      ListedScan& scan = new_scan(file, scans);
      scan.wavelength = as_wavelength(keys.number("WAVE_LENGTH1"));
      add_counts(file, rows_after(file, k, '*', true), scan);
      if (keys.number("COUNT") != static_cast<double>(scan.intensity.size()))
        file.fail(k, "the scan has ", scan.intensity.size(), " points, not the stated ",
                  TextFile::quoted(keys.word("COUNT")));
      scan.space(file.number(k, keys.word("START")), file.number(k, keys.word("STEP")));
    }
  }
  return scans;
}

inline ListedScans read_uxd(const TextFile& file) {
  ListedScans scans;
  HeaderKeys keys;
  for (Index k = 0; k < file.size(); ++k) {
    const std::string key = file.line(k).starts_with('_') ? keys.take(file.line(k)) : "";
    const bool paired = key == "2THETACOUNTS" || key == "2THETACPS";
    if (!paired && key != "COUNTS" && key != "CPS") continue;
    check_axis(file, keys.word("DRIVE"));
    ListedScan& scan = new_scan(file, scans);
    scan.wavelength =
        as_wavelength(keys.number("WL1").value_or(0) * (keys.word("WL_UNIT") == "nm" ? 10 : 1));
    if (key.ends_with("COUNTS")) scan.seconds = keys.number("STEPTIME").value_or(0);
    const auto rows = rows_after(file, k, '_', false);
    if (!paired) {
      add_counts(file, rows, scan);
      scan.space(file.number(k, keys.word("START")), file.number(k, keys.word("STEPSIZE")));
      continue;
    }
    add_pairs(file, rows, scan);
    // The listed angles are rounded, so the exact steps stand for them if they agree.
    ListedScan even = scan;
    even.space(keys.number("START").value_or(0), keys.number("STEPSIZE").value_or(0));
    if (std::ranges::equal(even.two_theta, scan.two_theta,
                           [](double a, double b) { return std::abs(a - b) < 0.008; }))
      scan = even;
  }
  return scans;
}

}  // namespace etr::detail
