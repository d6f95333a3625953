// Draws the energy landscape of relaxed crystals as SVG.
#pragma once

#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/report/colours.hpp"
#endif

namespace etr {

/// Energy against density, with a colour for each space group and a ring for each known form. If
/// the crystals were ranked again, a line comes to each from where it was.
ETR_API void write_landscape(std::ostream& out, const Report<3>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

class LandscapePlot {
 public:
  static constexpr double left = 64;
  static constexpr double right = 560;
  static constexpr double top = 40;
  static constexpr double bottom = 440;

  /// Each point is a density and an energy.
  explicit LandscapePlot(const Cloud<2>& points)
      : low_(-support(points, {-1, 0}) - 0.01),
        high_(support(points, {1, 0}) + 0.01),
        highest_(1.04 * std::max(1.0, support(points, {0, 1}))) {}

  [[nodiscard]] Point<2> at(const Point<2>& point) const {
    return {left + (point[0] - low_) / (high_ - low_) * (right - left),
            bottom - (point[1] / highest_ + 0.04) / 1.04 * (bottom - top)};
  }

  static std::string line(const Point<2>& from, const Point<2>& to, std::string_view colour) {
    return text("<path d=\"M", coordinates(from, 1), ' ', coordinates(to, 1), "\" stroke=\"",
                colour, "\"/>\n");
  }

  static std::string circle(const Point<2>& centre, double radius, std::string_view fill,
                            std::string_view stroke) {
    return text("<circle cx=\"", decimal(centre[0], 1), "\" cy=\"", decimal(centre[1], 1),
                "\" r=\"", radius, "\" fill=\"", fill, "\" stroke=\"", stroke, "\"/>\n");
  }

  static std::string label(const Point<2>& place, std::string_view anchor, std::string_view words) {
    return text("<text x=\"", decimal(place[0], 1), "\" y=\"", decimal(place[1] + 4, 1),
                "\" text-anchor=\"", anchor, "\">", escaped(words), "</text>\n");
  }

  [[nodiscard]] std::string axes() const {
    std::string markup;
    for (const double value : ticks(0, highest_)) {
      const double y = at({0, value})[1];
      markup += line({left, y}, {right, y}, "#e3e8ec") +
                label({left - 6, y}, "end", significant(value, 6));
    }
    for (const double value : ticks(low_, high_)) {
      const double x = at({value, 0})[0];
      markup += line({x, top}, {x, bottom}, "#e3e8ec") +
                label({x, bottom + 14}, "middle", significant(value, 6));
    }
    return markup + label({(left + right) / 2, bottom + 38}, "middle", "Density (g/cm³)") +
           "<g transform=\"rotate(-90)\">" +
           label({-(top + bottom) / 2, 18}, "middle", "Energy above the lowest (kJ/mol)") +
           "</g>\n";
  }

 private:
  static std::vector<double> ticks(double low, double high) {
    const double rough = (high - low) / 7;
    double step = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough ? factor : 1;
    std::vector<double> values;
    for (int k = 0; k < 8 && (std::ceil(low / step) + k) * step <= high; ++k)
      values.push_back((std::ceil(low / step) + k) * step);
    return values;
  }

  double low_;
  double high_;
  double highest_;
};

}  // namespace detail

ETR_API void write_landscape(std::ostream& out, const Report<3>& report) {
  using namespace detail;
  using Plot = LandscapePlot;
  constexpr std::size_t named_groups = 10;
  constexpr std::string_view red = "#b3261e";
  constexpr std::string_view grey = "#9aa5b1";
  require(report.is_relaxed(), "only crystals that have energies make a landscape");
  const std::vector<Found<3>>& all = report.result.found;
  const std::vector<double> former = former_above_lowest(report);
  Cloud<2> points;
  std::vector<int> groups;
  for (const Found<3>& found : all) {
    points.push_back({grams_per_cubic_centimetre(contents_of(report, found.packing), found.packing),
                      above_lowest(report, found)});
    const int group = symmetry_of(report, found).number;
    if (groups.size() <= named_groups && std::ranges::count(groups, group) == 0)
      groups.push_back(group);
  }
  for (std::size_t k = 0; k < former.size(); ++k)
    points.push_back({all[k].reranked.value_or(Reranked{}).former_density, former[k]});
  const Plot plot(points);
  out << text(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="680" height="490" viewBox="0 0 680 490" font-family="sans-serif" font-size="13" fill="#22303c">)",
      "\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
      Plot::label({Plot::left, 18}, "start", "Crystals of " + report.name()), plot.axes());
  for (std::size_t k = 0; k < former.size(); ++k) {
    const Point<2> from = plot.at(points[all.size() + k]);
    out << Plot::line(from, plot.at(points[k]), grey) << Plot::circle(from, 2.5, "#fff", grey);
  }
  for (std::size_t k = all.size(); k-- > 0;) {
    const auto place =
        std::ranges::find(groups, symmetry_of(report, all[k]).number) - groups.begin();
    out << Plot::circle(plot.at(points[k]), 4.5,
                        colour(std::min<int>(static_cast<int>(place), named_groups)), "#fff");
  }
  for (std::size_t last = all.size(), stacked = 0;
       const auto& [place, form] : first_matches(report)) {
    stacked = std::exchange(last, place) == place ? stacked + 1 : 0;
    const Point<2> centre = plot.at(points[place]);
    const double side = centre[0] > (Plot::left + Plot::right) / 2 ? -1 : 1;
    out << "<g fill=\"" << red << R"(" stroke-width="2">)" << Plot::circle(centre, 9, "none", red)
        << Plot::label(centre + Point<2>{13 * side, -14 * static_cast<double>(stacked)},
                       side < 0 ? "end" : "start", text(form, ", rank ", place + 1))
        << "</g>\n";
  }
  Point<2> key{Plot::right + 22, Plot::top + 8};
  for (std::size_t k = 0; k < groups.size(); ++k, key[1] += 20) {
    out << Plot::circle(key, 4.5, colour(static_cast<int>(k)), "#fff")
        << Plot::label(key + Point<2>{12, 0}, "start",
                       k < named_groups ? SpaceGroup(groups[k]).name() : "others");
  }
  if (!former.empty())
    out << Plot::circle(key, 2.5, "#fff", grey)
        << Plot::label(key + Point<2>{12, 0}, "start", "before");
  out << "</svg>\n";
}

#endif

}  // namespace etr
