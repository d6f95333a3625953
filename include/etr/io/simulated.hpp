// Writes a simulated pattern: as columns, as a picture, and as a list of reflections.
#pragma once

#include "etr/diffraction/simulate.hpp"
#include "etr/io/files.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/text/formatting.hpp"
#endif

namespace etr {

/// Two columns, after a comment with the wavelength.
ETR_API void write_xy(std::ostream& out, const Pattern& pattern);

/// The pattern, over a tick for each reflection.
ETR_API void write_svg(std::ostream& out, const SimulatedPattern& simulated,
                       std::string_view title);

/// With a comma as the separator it is CSV, and with a space an aligned table.
ETR_API void write_reflections(std::ostream& out, const std::vector<Reflection>& reflections,
                               char separator);

/// The format is "xy", "svg" or "csv". It replaces the file atomically.
inline void write_simulated(const std::filesystem::path& path, std::string_view format,
                            const SimulatedPattern& simulated, std::string_view title) {
  detail::require(format == "xy" || format == "svg" || format == "csv", path.string(),
                  ": a pattern is written as .xy, as .svg, or with its reflections as .csv");
  replace_file(path, [&](std::ostream& out) {
    if (format == "xy") write_xy(out, simulated.pattern);
    if (format == "svg") write_svg(out, simulated, title);
    if (format == "csv") write_reflections(out, simulated.reflections, ',');
  });
}

#ifdef ETR_DEFINE_FILES

ETR_API void write_xy(std::ostream& out, const Pattern& pattern) {
  using namespace detail;
  validate(pattern);
  if (pattern.wavelength) out << text("# wavelength ", *pattern.wavelength, '\n');
  for (std::size_t k = 0; k < pattern.two_theta.size(); ++k) {
    out << text(significant(pattern.two_theta[k], 9), ' ', significant(pattern.intensity[k], 8),
                pattern.sigma.empty() ? "" : ' ' + significant(pattern.sigma[k], 6), '\n');
  }
}

ETR_API void write_svg(std::ostream& out, const SimulatedPattern& simulated,
                       std::string_view title) {
  using namespace detail;
  const Pattern& pattern = simulated.pattern;
  validate(pattern);
  const double low = pattern.two_theta[0];
  const double span = pattern.two_theta.back() - low;
  const double top = std::max(1e-300, std::ranges::max(pattern.intensity));
  const auto x = [&](double angle) { return decimal(20 + 860 * (angle - low) / span, 2); };
  const auto label = [](const std::string& at, int y, const std::string& words) {
    return text("<text x=\"", at, "\" y=\"", y, "\">", words, "</text>\n");
  };
  out << R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 380" width="900" height="380" )"
      << R"(font-family="sans-serif" font-size="13" text-anchor="middle" fill="#22303c">)" << '\n'
      << R"(<rect width="900" height="380" fill="#fff"/>)" << '\n'
      << label("450", 18, escaped(title))
      << label("450", 370,
               text("2\u03B8 (degrees)",
                    pattern.wavelength ? text(", at ", *pattern.wavelength, " \u00C5") : ""));
  const double step = round_step(span / 6);
  std::string marks = "M20 326H880";
  for (int k = 0; (std::ceil(low / step) + k) * step <= low + span && k < 100; ++k) {
    const double angle = (std::ceil(low / step) + k) * step;
    marks += text('M', x(angle), " 326v6");
    out << label(x(angle), 347, significant(angle, 6));
  }
  out << R"(<path fill="none" stroke="#22303c" d=")" << marks << "\"/>\n"
      << R"(<path stroke="#2a7f62" d=")";
  for (const Reflection& own : simulated.reflections) out << text('M', x(own.two_theta), " 308v10");
  out << "\"/>\n" << R"(<polyline fill="none" stroke="#2b6cb0" stroke-linejoin="round" points=")";
  for (std::size_t k = 0; k < pattern.two_theta.size(); ++k)
    out << text(x(pattern.two_theta[k]), ',', decimal(300 - 270 * pattern.intensity[k] / top, 2),
                ' ');
  out << "\"/>\n</svg>\n";
}

ETR_API void write_reflections(std::ostream& out, const std::vector<Reflection>& reflections,
                               char separator) {
  using namespace detail;
  const auto write = [&](const std::array<std::string, 8>& cells) {
    constexpr std::array<std::size_t, 8> widths{3, 3, 3, 8, 9, 12, 9, 9};
    for (std::size_t k = 0; const std::string& cell : cells) {
      const std::size_t padding =
          separator == ' ' ? widths.at(k) - std::min(widths.at(k), cell.size()) : 0;
      out << std::string(padding, ' ') << cell << (++k < cells.size() ? separator : '\n');
    }
  };
  write({"h", "k", "l", "d", "two_theta", "multiplicity", "F", "intensity"});
  for (const auto& [index, multiplicity, spacing, angle, amplitude, intensity] : reflections) {
    write({text(index[0]), text(index[1]), text(index[2]), decimal(spacing, 4), decimal(angle, 4),
           text(multiplicity), decimal(amplitude, 3), decimal(intensity, 3)});
  }
}

#endif

}  // namespace etr
