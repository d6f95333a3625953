// Draws plane packings.
#pragma once
#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/crystal/neighbours.hpp"
#include "etr/io/report/colours.hpp"
#endif

namespace etr {

/// A panel for each of the 18 densest packings: several cells, with one outlined, and a colour for
/// each kind of shape, or else each independent body, or else each operation.
ETR_API void write_svg(std::ostream& out, const Report<2>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

inline constexpr double panel_width = 600;
inline constexpr double panel_height = 400;

/// The body, with circumradius 1000. Each part is drawn twice, dark and then in colour, so that
/// only the outline of their union shows. `pen` is the line's width.
inline std::string svg_body(const Subject<2>& subject, double pen) {
  const double scale = 1000 / subject.shape.circumradius();
  std::string markup;
  for (const bool outline : {true, false}) {
    for (std::size_t k = 0; const Polytope<2>& hull : faceted_hulls_of(subject.shape)) {
      const double radius = subject.shape.parts()[k++].radius;
      markup += "<path d=\"M";
      for (const Point<2>& point : hull.vertices) markup += coordinates(scale * point, 2) + " ";
      const double grown = radius > 0 ? 2 * scale * radius - pen : pen / 4;
      markup += text(hull.vertices.size() == 1 ? "h0" : "", "Z\" stroke=\"",
                     outline ? "#22303c" : "currentColor", "\" stroke-width=\"",
                     decimal(std::max(grown, 0.0) + (outline ? 2 * pen : 0), 2), "\"/>");
    }
  }
  if (!subject.molecule) return markup;
  const Cloud<3> atoms = positions_of(*subject.molecule);
  markup += text(R"(<path stroke="#22303c" stroke-width=")", decimal(1.3 * pen, 2), "\" d=\"");
  for (std::size_t i = 0; const std::vector<int>& bonded : bonded_atoms(*subject.molecule)) {
    for (const int j : bonded) {
      markup += text('M', coordinates(scale * slice<0, 2>(atoms[i]), 1), ' ',
                     coordinates(scale * slice<0, 2>(atoms[j]), 1));
    }
    ++i;
  }
  return markup + "\"/>";
}

/// Pixels for each unit of length: enough room for several cells, and for a few of the longest
/// body.
inline double svg_zoom(const Shape<2>& largest, const Packing<2>& packing) {
  const Linear<2> basis = to_linear(packing.lattice);
  return std::min(
      {panel_height / (2.2 * std::abs(basis[1][1])),
       panel_height / (3 * std::sqrt(packing.cell_volume())),
       panel_width / (1.6 * (std::abs(basis[0][0]) + std::abs(basis[1][0]))),
       panel_height /
           (std::clamp(12 * std::sqrt(largest.volume()) / largest.circumradius(), 0.5, 9.0) *
            largest.circumradius())});
}

inline void write_svg_panel(std::ostream& out, const Report<2>& report, const Packing<2>& packing,
                            std::size_t panel) {
  const double size = largest_circumradius(report);
  int largest = 0;
  while (report.subject_of(largest).shape.circumradius() < size) ++largest;
  const double zoom = svg_zoom(report.subject_of(largest).shape, packing);
  const auto id_of = [&](int shape) { return panel * report.shape_count() + shape; };
  const Linear<2> lattice = to_linear(packing.lattice);
  const Point<2> middle = 0.5 * (lattice[0] + lattice[1]);
  const auto on_page = [&](const Point<2>& point) {
    return Point<2>{panel_width / 2 + zoom * (point - middle)[0],
                    panel_height / 2 - zoom * (point - middle)[1]};
  };
  for (int shape = 0; shape < report.shape_count(); ++shape) {
    const Subject<2>& subject = report.subject_of(shape);
    out << text("<defs><g id=\"body", id_of(shape),
                R"(" fill="currentColor" stroke-linejoin="round" stroke-linecap="round">)",
                svg_body(subject, 600 / (zoom * subject.shape.circumradius())), "</g></defs>\n");
  }
  const double reach = std::hypot(panel_width, panel_height) / (2 * zoom) + size;
  for (int k = 0; const Pose<2>& copy : placement_of(packing).poses(packing.group)) {
    const int shape = packing.shape_of(copy.body);
    std::vector<Pose<2>> images = neighbours<2>(
        lattice, {copy}, 0,
        std::min(reach + norm(copy.centre - middle), 100 * std::sqrt(packing.cell_volume())));
    images.push_back({copy.rotation, {}});
    const Linear<2> map =
        Linear<2>{1, 0, 0, -1} *
        ((zoom * report.subject_of(shape).shape.circumradius() / 1000) * copy.rotation);
    out << "<g color=\"" << colour(colour_number(report, packing, k++)) << "\">\n";
    for (const Pose<2>& image : images) {
      const Point<2> at = on_page(copy.centre + image.centre);
      if (std::abs(at[0] - panel_width / 2) > panel_width / 2 + zoom * size ||
          std::abs(at[1] - panel_height / 2) > panel_height / 2 + zoom * size) {
        continue;
      }
      out << text("<use xlink:href=\"#body", id_of(shape), "\" transform=\"matrix(",
                  coordinates(joined(map[0], map[1]), 7), ' ', coordinates(at, 2), ")\"/>\n");
    }
    out << "</g>\n";
  }
  std::string corners;
  for (const Point<2>& corner : {Point<2>{}, lattice[0], lattice[0] + lattice[1], lattice[1]})
    corners += coordinates(on_page(corner), 2) + " ";
  for (const char* pen : {R"(#fff" stroke-width="4.5)", R"(#111" stroke-width="2)"}) {
    out << "<polygon points=\"" << corners << R"(" fill="none" stroke-linejoin="round" stroke=")"
        << pen << "\"/>\n";
  }
}

}  // namespace detail

ETR_API void write_svg(std::ostream& out, const Report<2>& report) {
  using detail::panel_height;
  using detail::panel_width;
  using detail::text;
  constexpr double margin = 12;
  constexpr double caption = 30;
  const std::size_t count = std::min<std::size_t>(report.result.found.size(), 18);
  const std::size_t columns = count == 4 ? 2 : std::clamp<std::size_t>(count, 1, 3);
  const auto corner = [&](std::size_t column, std::size_t row) {
    return detail::Point<2>{margin + static_cast<double>(column) * (panel_width + margin),
                            margin + static_cast<double>(row) * (panel_height + caption + margin)};
  };
  const detail::Point<2> page = corner(columns, (count + columns - 1) / columns);
  const std::string name = detail::escaped(report.name());
  out << text(
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width=")",
      page[0], "\" height=\"", page[1], "\" viewBox=\"0 0 ", page[0], ' ', page[1], "\">\n<title>",
      name, "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
  for (std::size_t k = 0; k < count; ++k) {
    const Packing<2>& packing = report.result.found[k].packing;
    const detail::Point<2> at = corner(k % columns, k / columns);
    out << text("<svg x=\"", at[0], "\" y=\"", at[1], "\" width=\"", panel_width, "\" height=\"",
                panel_height, "\">\n");
    detail::write_svg_panel(out, report, packing, k);
    out << text("</svg>\n<text x=\"", at[0], "\" y=\"", at[1] + panel_height + 22,
                R"(" font-family="sans-serif" font-size="17" fill="#22303c">)", name, " in ",
                packing.group.name(), ", density ", detail::decimal(packing.density, 12),
                "</text>\n");
  }
  out << "</svg>\n";
}

#endif

}  // namespace etr
