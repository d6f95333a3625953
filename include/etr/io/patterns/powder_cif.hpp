// The measured or processed pattern of a powder CIF.
#pragma once

#include "etr/io/cif/blocks.hpp"
#include "etr/io/patterns/scans.hpp"

namespace etr::detail {

inline bool is_powder_tag(std::string_view tag) {
  static const std::vector<std::string_view> needed = words_of(
      "_pd_meas_2theta_scan _pd_proc_2theta_corrected _pd_meas_2theta_range_min "
      "_pd_meas_2theta_range_max "
      "_pd_proc_2theta_range_min _pd_proc_2theta_range_max _pd_meas_counts_total "
      "_pd_meas_intensity_total "
      "_pd_proc_intensity_total _pd_proc_intensity_net _pd_proc_ls_weight "
      "_diffrn_radiation_wavelength "
      "_diffrn_radiation_wavelength_value _pd_proc_wavelength _diffrn_radiation_probe");
  return std::find(needed.begin(), needed.end(), tag) != needed.end();
}

/// A number and its uncertainty, as in 12.5(13). That is 0 if there is none, and the number is NaN.
inline std::array<double, 2> with_uncertainty(std::string_view word) {
  const std::size_t open = std::min(word.find('('), word.size());
  const std::string_view value = word.substr(0, open);
  const std::size_t exponent = std::min(value.find_first_of("eE"), open);
  const double power =
      parse_number(value.substr(std::min(exponent + 1, open))).value_or(0) -
      static_cast<double>(exponent - std::min(value.substr(0, exponent).find('.'), exponent - 1) -
                          1);
  return {parse_number(value).value_or(NAN),
          parse_number(without(word.substr(open), "()")).value_or(0) * std::pow(10, power)};
}

inline std::vector<double> cif_angles(const Source& file, const CifBlock& block,
                                      std::size_t count) {
  std::vector<double> angles;
  for (const char* tag : {"_pd_meas_2theta_scan", "_pd_proc_2theta_corrected"}) {
    if (const std::vector<std::string> words = block.values(tag); words.size() == count) {
      for (const std::string& word : words) angles.push_back(with_uncertainty(word)[0]);
      return angles;
    }
  }
  const double low =
      with_uncertainty(block.first({"_pd_meas_2theta_range_min", "_pd_proc_2theta_range_min"}))[0];
  const double high =
      with_uncertainty(block.first({"_pd_meas_2theta_range_max", "_pd_proc_2theta_range_max"}))[0];
  if (!(low < high) || count < 2) file.fail_whole("it has intensities, but no 2 theta for them");
  for (std::size_t k = 0; k < count; ++k)
    angles.push_back(std::lerp(low, high, static_cast<double>(k) / static_cast<double>(count - 1)));
  return angles;
}

inline void add_cif_scan(const Source& file, const CifBlock& block,
                         const std::vector<std::string>& counts, ListedScan& scan) {
  const std::vector<double> angles = cif_angles(file, block, counts.size());
  const std::vector<std::string> weights = block.values("_pd_proc_ls_weight");
  const bool weighted =
      weights.size() == counts.size() && std::ranges::any_of(weights, [](const std::string& own) {
        return with_uncertainty(own)[0] > 0;
      });
  bool has_errors = true;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const double weight = weighted ? with_uncertainty(weights[k])[0] : NAN;
    if (counts[k].empty() || (weighted && !(weight > 0))) continue;
    const auto [count, error] = with_uncertainty(counts[k]);
    if (!std::isfinite(count))
      file.fail_whole("the intensity ", TextFile::quoted(counts[k]), " is not a number");
    scan.add(file, angles[k], count);
    scan.sigma.push_back(error > 0 || !(weight > 0) ? error : 1 / std::sqrt(weight));
    has_errors = has_errors && (scan.sigma.back() > 0 || count == 0);
  }
  if (!has_errors) scan.sigma.clear();
}

inline ListedScans read_powder_cif(const Source& file, std::string_view words) {
  ListedScans scans;
  std::optional<double> wavelength;
  CifReader reader(words, is_powder_tag);
  while (const std::optional<CifBlock> block = reader.next()) {
    if (!block->fault.empty()) file.fail_whole(block->fault);
    if (const auto own = as_wavelength(with_uncertainty(
            block->first({"_diffrn_radiation_wavelength", "_diffrn_radiation_wavelength_value",
                          "_pd_proc_wavelength"}))[0]))
      wavelength = own;
    for (const char* tag : {"_pd_meas_counts_total", "_pd_meas_intensity_total",
                            "_pd_proc_intensity_total", "_pd_proc_intensity_net"}) {
      const std::vector<std::string> counts = block->values(tag);
      if (counts.size() < 2) continue;
      if (const std::string probe = lower_case(block->first({"_diffrn_radiation_probe"}));
          probe == "neutron" || probe == "electron")
        file.fail_whole("it is a pattern of ", probe, "s, and only X-rays can be fitted");
      add_cif_scan(file, *block, counts, new_scan(file, scans));
      scans.back().wavelength = wavelength;
      break;
    }
  }
  if (scans.empty()) file.fail_whole("this CIF holds no powder pattern");
  return scans;
}

}  // namespace etr::detail
