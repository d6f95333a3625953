// PANalytical's XRDML.
#pragma once

#include "etr/io/patterns/keyed_text.hpp"

namespace etr::detail {

/// No element that is needed holds another of its own name, so no tree is built.
struct XmlElement {
  std::string_view attributes;
  std::string_view content;

  /// Takes the next of that name off the front.
  static std::optional<XmlElement> take(std::string_view& rest, std::string_view name) {
    constexpr std::size_t none = std::string_view::npos;
    const std::string opening = text('<', name);
    for (std::size_t at = rest.find(opening); at != none; at = rest.find(opening, at + 1)) {
      const std::size_t after = at + opening.size();
      if (after == rest.size() || std::string_view(" \t\n>").find(rest[after]) == none) continue;
      const std::size_t start = rest.find('>', after);
      const std::size_t end = start == none ? none : rest.find(text("</", name, '>'), start);
      if (end == none) break;
      const XmlElement element{rest.substr(after, start - after),
                               rest.substr(start + 1, end - start - 1)};
      rest.remove_prefix(end);
      return element;
    }
    return std::nullopt;
  }

  /// Empty if there is none.
  [[nodiscard]] XmlElement child(std::string_view name) const {
    std::string_view rest = content;
    return take(rest, name).value_or(XmlElement{});
  }

  [[nodiscard]] std::string attribute(std::string_view name) const {
    const std::size_t at = attributes.find(text(name, '='));
    if (at == std::string_view::npos) return "";
    const Fields words = words_of(attributes.substr(at + name.size() + 1, 100), "\"'");
    return std::string(words.empty() ? "" : words[0]);
  }

  [[nodiscard]] std::vector<double> numbers(const Source& file) const {
    std::vector<double> all;
    for (std::string_view rest = content;
         rest.find_first_not_of(" \t\n") != std::string_view::npos;) {
      rest.remove_prefix(rest.find_first_not_of(" \t\n"));
      const std::string_view word = rest.substr(0, rest.find_first_of(" \t\n"));
      const double value = parse_number(word).value_or(NAN);
      if (!std::isfinite(value)) file.fail_whole(TextFile::quoted(word), " is not a number");
      if (all.size() == most_pattern_points)
        file.fail_whole("it has more than the limit of ", most_pattern_points, " points");
      all.push_back(value);
      rest.remove_prefix(word.size());
    }
    return all;
  }

  [[nodiscard]] std::optional<double> number(const Source& file) const {
    const std::vector<double> all = numbers(file);
    return all.empty() ? std::nullopt : std::optional(all[0]);
  }
};

inline std::vector<double> xrdml_angles(const Source& file, const XmlElement& scan,
                                        std::size_t count) {
  std::string_view rest = scan.content;
  while (const std::optional<XmlElement> positions = XmlElement::take(rest, "positions")) {
    if (positions->attribute("axis") != "2Theta") continue;
    std::vector<double> angles = positions->child("listPositions").numbers(file);
    const std::optional<double> start = positions->child("startPosition").number(file);
    const std::optional<double> end = positions->child("endPosition").number(file);
    for (std::size_t k = 0; start && end && k < count && count > 1; ++k)
      angles.push_back(
          std::lerp(*start, *end, static_cast<double>(k) / static_cast<double>(count - 1)));
    if (angles.size() == count) return angles;
  }
  file.fail_whole("a scan does not give 2 theta for each of its ", count, " points");
}

inline ListedScans read_xrdml(const Source& file, std::string_view words) {
  const XmlElement radiation = XmlElement{{}, words}.child("usedWavelength");
  const XmlElement line =
      radiation.child(radiation.attribute("intended").starts_with("K-Beta") ? "kBeta" : "kAlpha1");
  ListedScans scans;
  while (const std::optional<XmlElement> element = XmlElement::take(words, "scan")) {
    ListedScan& scan = new_scan(file, scans);
    scan.wavelength =
        as_wavelength(line.number(file).value_or(0) * (line.attribute("unit") == "nm" ? 10 : 1));
    // Counts are as they were measured, and intensities have been corrected for the attenuator.
    const XmlElement counts = element->child("counts");
    scan.intensity =
        (counts.content.empty() ? element->child("intensities") : counts).numbers(file);
    scan.two_theta = xrdml_angles(file, *element, scan.intensity.size());
    scan.seconds = element->child("commonCountingTime").number(file).value_or(0);
    std::vector<double> factors = counts.content.empty()
                                      ? std::vector<double>()
                                      : element->child("beamAttenuationFactors").numbers(file);
    const std::vector<double> times = element->child("countingTimes").numbers(file);
    if (!times.empty()) factors.resize(times.size(), 1);
    for (std::size_t k = 0; k < times.size(); ++k) factors[k] *= times[0] / times[k];
    scan.correct(factors);
  }
  if (scans.empty()) file.fail_whole("it has no whole scan: is it cut short?");
  return scans;
}

}  // namespace etr::detail
