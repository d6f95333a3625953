// Writes a report as one web page that works offline.
#pragma once

#include "etr/io/crystal.hpp"
#include "etr/io/obj.hpp"
#include "etr/io/svg.hpp"
#include "etr/io/table.hpp"

#ifdef ETR_DEFINE_FILES
#include <sstream>

#include "etr/io/report/fit_words.hpp"
#include "etr/io/report/html_charts.hpp"
#include "etr/io/report/html_page.hpp"
#include "etr/io/report/html_pattern.hpp"
#include "etr/io/report/html_saving.hpp"
#include "etr/io/report/html_script.hpp"
#endif

namespace etr {

/// The ranked table, charts of the search or the energy landscape, and a drawing of whichever
/// packing is chosen.
template <int Dim>
void write_html(std::ostream& out, const Report<Dim>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

template <std::ranges::range Items, std::invocable<std::ranges::range_value_t<Items>> Write>
std::string script_list(const Items& items, const Write& write) {
  std::string result = "[";
  for (const auto& item : items) result += write(item) + ",";
  return result + "]";
}

template <int Size>
std::string script_point(const Point<Size>& point) {
  return script_list(point.entries,
                     [](double x) { return significant(std::abs(x) < 1e-9 ? 0 : x, 6); });
}

template <int Dim>
std::string script_matrix(const Linear<Dim>& matrix) {
  return script_list(matrix.columns, script_point<Dim>);
}

/// Only these characters of a name reach the script.
inline std::string script_word(const std::string& word) {
  std::string safe = word;
  std::erase_if(safe, [](char c) {
    return !is_letter(c) && !is_digit(c) && c != '/' && c != '-' && c != ':';
  });
  return '"' + safe + '"';
}

/// The body, with its lengths times `scale`. In space, a part that is not a ball comes with faces.
template <int Dim>
std::string script_body(const Subject<Dim>& subject, double scale) {
  std::size_t k = 0;
  std::string body =
      "{parts:" + script_list(faceted_hulls_of(subject.shape), [&](const Polytope<Dim>& core) {
        const double given = subject.shape.parts()[k++].radius;
        const bool meshed = Dim == 3 && core.vertices.size() > 1;
        const double radius = meshed ? 0 : given;
        const Polytope<Dim> hull = [&] {
          if constexpr (Dim == 3) {
            if (meshed) return surface_of(subject.shape, k - 1);
          }
          return core;
        }();
        return text(
            "{radius:", scale * radius, ",points:",
            script_list(transformed(hull.vertices, scale * identity<Dim>()), script_point<Dim>),
            ",faces:",
            script_list(hull.faces,
                        [](const std::vector<int>& face) { return script_list(face, text<int>); }),
            "}");
      });
  const Molecule molecule = subject.molecule.value_or(Molecule{});
  const BondGraph graph(molecule);
  body += ",atoms:" + script_list(counting(molecule.atoms.size()), [&](int atom) {
            return text("{element:\"", molecule.atoms[atom].symbol(),
                        "\",at:", script_point(scale * graph.at(atom)),
                        graph.is_polar_hydrogen(atom) ? ",donates:1" : "",
                        graph.accepts(atom) ? ",accepts:1" : "", "}");
          });
  return body + text(",bonds:",
                     script_list(bonded_atoms(molecule),
                                 [](const std::vector<int>& bonded) {
                                   return script_list(bonded, text<int>);
                                 }),
                     "}");
}

/// What the landscape shows of a relaxed crystal.
template <int Dim>
std::string script_crystal(const Report<Dim>& report, const Found<Dim>& found) {
  if constexpr (Dim == 3) {
    if (!found.energy) return "";
    const FullSymmetry symmetry = symmetry_of(report, found);
    return text(",above:", above_lowest(report, found), ",grams:",
                grams_per_cubic_centimetre(contents_of(report, found.packing), found.packing),
                ",symmetry:", script_word(SpaceGroup(symmetry.number).name()),
                ",zPrime:", significant(symmetry.z_prime, 3),
                found.rmsd.value_or(matching_rmsd) < matching_rmsd
                    ? text(",matches:1,rmsd:", found.rmsd.value_or(0))
                    : "");
  }
  return "";
}

/// Only what cannot end a string or the script stays.
inline std::string script_sentence(std::string words) {
  std::erase_if(words, [](char c) {
    return !is_letter(c) && !is_digit(c) &&
           std::string_view(" .,;:%'-").find(c) == std::string_view::npos;
  });
  return '"' + words + '"';
}

/// What the page shows of a fit to a pattern.
template <int Dim>
std::string script_fit(const Found<Dim>& found) {
  if (!found.fit) return "";
  const std::string figures =
      text(",fitted:", script_word(found.fit->group), ",misfit:", found.fit->misfit);
  if (!found.fit->full) return figures + ",verdict:\"\"";
  const ProfileFit& fit = *found.fit->full;
  const auto curve = [](const std::vector<double>& values) {
    return script_list(values, [](double value) { return significant(value, 6); });
  };
  const std::string doubts =
      fit.doubts.empty() ? "" : " Do not trust it: " + joined_by(fit.doubts, "; ") + '.';
  return text(figures, ",verdict:", script_sentence(fit_summary(found) + '.' + doubts),
              ",doubted:", fit.doubts.size(), ",profile:{wavelength:", found.fit->wavelength,
              ",angles:", curve(fit.profile.two_theta), ",observed:", curve(fit.profile.observed),
              ",calculated:", curve(fit.profile.calculated),
              ",reflections:", curve(fit.profile.reflections), '}');
}

/// Any text, as a string that cannot end the script.
inline std::string script_text(std::string_view words) {
  std::string quoted = "\"";
  for (const char c : words) {
    const bool special = c == '"' || c == '\\' || c == '<' || c == '&' || (c >= 0 && c < ' ');
    quoted +=
        special ? text("\\x", "0123456789abcdef"[c / 16], "0123456789abcdef"[c % 16]) : text(c);
  }
  return quoted + '"';
}

/// The files that the page can save, and what a landscape marks.
template <int Dim>
void write_script_extras(std::ostream& out, const Report<Dim>& report) {
  std::ostringstream table;
  write_csv(table, report);
  out << "data.name=" << script_text(plain_word(report.name()))
      << ";\ndata.table=" << script_text(table.str()) << ";\ndata.cifs=[";
  for (std::size_t k = 0; k < report.result.found.size() && report.has_atoms(); ++k) {
    std::ostringstream block;
    write_cif_block(block, CrystalEntry(report, k));
    out << script_text(block.str()) << ",\n";
  }
  const std::vector<double> former = former_above_lowest(report);
  out << "];\ndata.former="
      << script_list(counting(former.size()),
                     [&](int k) {
                       const Reranked own = report.result.found[k].reranked.value_or(Reranked{});
                       return text("{rank:", own.former_rank, ",above:", former[k],
                                   ",grams:", own.former_density, '}');
                     })
      << ";\ndata.forms="
      << script_list(first_matches(report),
                     [](const auto& own) {
                       return text("{place:", own.first, ",name:", script_text(own.second), '}');
                     })
      << ";\n";
}

/// What stands between the heading and the table, and the script that goes with it.
template <int Dim>
std::pair<std::string, std::string> panels_of(const Report<Dim>& report) {
  if (report.is_fitted())
    return {text("<main>\n", html_pattern_panel, html_view),
            text(html_crystal_helpers, html_pattern)};
  if (report.is_relaxed())
    return {text("<main class=\"even\">\n", html_landscape_panel, html_view),
            text(html_crystal_helpers, html_landscape)};
  return {text("<main>\n", html_view, html_search_panel), std::string(html_charts)};
}

template <int Dim>
void write_script_data(std::ostream& out, const Report<Dim>& report) {
  const double scale = 1 / largest_circumradius(report);
  out << text(
      "const data={dimension:", Dim, ",angstrom:", scale, ",palette:",
      script_list(counting(most_bodies), [](int number) { return text('"', colour(number), '"'); }),
      ",shapes:",
      script_list(counting(report.shape_count()),
                  [&](int shape) { return script_body(report.subject_of(shape), scale); }),
      ",\ngroups:");
  out << script_list(report.result.groups, [](const GroupReport& group) {
    return text("{name:", script_word(group.group), ",runs:", group.runs,
                ",histogram:", script_list(group.histogram, text<Index>), ",records:",
                script_list(group.records,
                            [](const GroupReport::Record& record) {
                              return text('[', record.run, ',', record.density, ']');
                            }),
                "}\n");
  });
  out << ",packings:[\n";
  for (const Found<Dim>& found : report.result.found) {
    const Placement<Dim> placement = placement_of(found.packing);
    int copy = 0;
    out << text("{group:", script_word(found.packing.group.name()),
                ",density:", found.packing.density, script_crystal(report, found),
                script_fit(found), ",lattice:", script_matrix(scale * placement.lattice),
                ",copies:",
                script_list(placement.poses(found.packing.group),
                            [&](const Pose<Dim>& pose) {
                              return text("{shape:", found.packing.shape_of(pose.body),
                                          ",colour:", colour_number(report, found.packing, copy++),
                                          ",turn:", script_matrix(pose.rotation),
                                          ",at:", script_point(scale * pose.centre), "}");
                            }),
                "},\n");
  }
  out << "]};\n";
}

}  // namespace detail

template <int Dim>
void write_html(std::ostream& out, const Report<Dim>& report) {
  using namespace detail;
  const std::string name = escaped(report.name());
  const bool crystals = report.has_crystals();
  const auto [panels, charts] = panels_of(report);
  const std::string_view title = crystals ? "Crystals of " : "Packings of ";
  std::string heading = crystals ? name : "";
  for (int shape = 0; shape < report.shape_count() && !crystals; ++shape) {
    if (!report.others.empty())
      heading +=
          text(shape > 0 ? " + " : "", "<span style=\"color:", colour(shape), "\">■</span> ");
    heading += escaped(report.subject_of(shape).name);
  }
  std::string settings = text("etr ", version);
  for (const auto& [key, value] : report.settings)
    settings += text(" · ", escaped(key), ' ', escaped(value));
  if (const std::string key = torsion_key(report); !key.empty()) settings += " · " + key;
  for (const std::string& warning : report.result.warnings)
    settings += "<br>Warning: " + escaped(warning);
  out << text(html_head, "<title>", title, name, "</title></head>\n<body><h1>", title, heading,
              "</h1><p>", settings, "</p>\n", panels, "</main>\n", html_buttons,
              "<div class=\"rows\"><table>\n");
  const std::vector<Cells> rows = table_of(report, false);
  out << "<thead><tr><th>" << joined_by(rows[0], "<th>") << "</thead><tbody>\n";
  for (std::size_t k = 1; k < rows.size(); ++k)
    out << (is_match(report.result.found[k - 1]) ? "<tr class=\"match\"><td>" : "<tr><td>")
        << joined_by(rows[k], "<td>") << '\n';
  out << "</tbody></table></div>\n<script>\n\"use strict\";\n";
  write_script_data(out, report);
  write_script_extras(out, report);
  out << html_helpers << html_viewer << charts << html_controls << html_saving
      << "</script></body></html>\n";
}

#endif

}  // namespace etr
