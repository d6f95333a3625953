// Reads meshes: OFF, OBJ and STL.
#pragma once

#include <bit>

#include "etr/io/shapes/mesh.hpp"

namespace etr::detail {

/// Moves past the keyword, which may be missing or run into the counts, and returns the counts.
inline Fields read_off_header(const TextFile& file, Index& line) {
  for (Index k = line = file.next_filled(0); k < file.size() && k < line + 20; ++k) {
    Fields fields = file.fields(k);
    const std::string keyword = fields.empty() ? "" : lower_case(fields[0]);
    const std::size_t at = keyword.find("off");
    if (at == std::string::npos || keyword.find_first_not_of("stcn4") != at ||
        (keyword.size() > at + 3 && !is_digit(keyword[at + 3]))) {
      continue;
    }
    if (keyword.find('4') < at || (fields.size() > 1 && lower_case(fields[1]) == "binary")) {
      file.fail(k, "only three-dimensional OFF files in text can be read");
    }
    fields[0].remove_prefix(at + 3);
    if (fields[0].empty()) fields.erase(fields.begin());
    line = fields.empty() ? file.next_filled(k + 1) : k;
    return fields.empty() ? file.fields(line) : fields;
  }
  return file.fields(line);
}

inline Mesh read_off(const TextFile& file) {
  Index line = 0;
  const Fields counts = read_off_header(file, line);
  if (counts.size() < 2) file.fail(line, "the numbers of vertices and faces are needed");
  const Index vertices = file.count(line, counts[0], "vertices", most_input_points);
  const Index faces = file.count(line, counts[1], "faces", 2 * most_input_points);
  Mesh mesh;
  for (Index k = 0; k < vertices + faces; ++k) {
    line = file.next_filled(line + 1);
    if (line == file.size())
      file.fail(line - 1, "the file ends before its ", vertices, " vertices and ", faces, " faces");
    const Fields fields = file.fields(line);
    if (k < vertices) {
      mesh.add_vertex(file, line, fields, 0);
      continue;
    }
    const Index sides = file.count(line, fields[0], "corners", most_input_points);
    if (std::ssize(fields) <= sides)
      file.fail(line, "the face lists fewer than its ", sides, " corners");
    std::vector<int> corners;
    for (Index c = 1; c <= sides; ++c) {
      const double corner = file.number(line, fields[c]);
      if (!is_whole(fields[c]) || corner >= static_cast<double>(vertices))
        file.fail(line, "there is no vertex ", fields[c]);
      corners.push_back(static_cast<int>(corner));
    }
    mesh.add_face(corners);
  }
  line = file.next_filled(line + 1);
  if (file.fields(line).size() >= 3 && parse_number(file.fields(line)[0])) {
    file.fail(line, "the file goes on after its ", vertices, " vertices and ", faces, " faces");
  }
  return mesh;
}

/// A backslash at a line's end joins the next to it. Moves `line` to the last of them.
inline Fields continued_fields(const TextFile& file, Index& line) {
  Fields fields = file.fields(line);
  while (!fields.empty() && fields.back().ends_with('\\')) {
    fields.back().remove_suffix(1);
    if (fields.back().empty()) fields.pop_back();
    line = file.next_filled(line + 1);
    if (line == file.size()) break;
    for (const std::string_view word : file.fields(line)) fields.push_back(word);
  }
  return fields;
}

/// Before any is parsed, so that too many are refused at once.
inline void check_vertex_count(const TextFile& file, std::string_view keyword) {
  Index count = 0;
  for (Index line = 0; line < file.size() && file.size() > most_input_points; ++line) {
    const std::string_view row = trimmed(file.line(line));
    if (row.size() > keyword.size() && lower_case(row.substr(0, keyword.size())) == keyword &&
        !is_letter(row[keyword.size()]) && ++count > most_input_points)
      file.fail(line, "there are more than the limit of ", most_input_points, " vertices");
  }
}

inline Mesh read_obj(const TextFile& file) {
  check_vertex_count(file, "v");
  Mesh mesh;
  int highest = -1;
  Index highest_line = 0;
  for (Index line = 0; line < file.size(); ++line) {
    const Fields start = file.fields(line);
    const std::string keyword = start.empty() ? "" : without(lower_case(start[0]), "\\");
    // Other lines may end in a Windows path.
    if (keyword != "v" && keyword != "f") continue;
    const Fields fields = start.back().ends_with('\\') ? continued_fields(file, line) : start;
    if (keyword == "v") mesh.add_vertex(file, line, fields, 1);
    std::vector<int> corners;
    for (std::size_t c = 1; keyword == "f" && c < fields.size(); ++c) {
      const double given = file.number(line, fields[c].substr(0, fields[c].find('/')));
      const double corner =
          given < 0 ? static_cast<double>(mesh.vertices.size()) + given : given - 1;
      if (corner < 0 || corner >= most_input_points || corner != std::floor(corner))
        file.fail(line, "there is no vertex ", given);
      corners.push_back(static_cast<int>(corner));
      if (corners.back() > highest)
        std::tie(highest, highest_line) = std::pair(corners.back(), line);
    }
    mesh.add_face(corners);
  }
  if (highest >= std::ssize(mesh.vertices))
    file.fail(highest_line, "there is no vertex ", highest + 1);
  if (mesh.vertices.empty()) file.fail_whole("no line gives a vertex, as in 'v 0 0 1'");
  return mesh;
}

inline Mesh read_text_stl(const TextFile& file) {
  check_vertex_count(file, "vertex");
  Mesh mesh;
  std::vector<int> corners;
  bool ended = false;
  for (Index line = 0; line < file.size(); ++line) {
    const Fields fields = file.fields(line);
    const std::string keyword = fields.empty() ? "" : lower_case(fields[0]);
    if (keyword == "vertex") {
      corners.push_back(static_cast<int>(mesh.vertices.size()));
      mesh.add_vertex(file, line, fields, 1);
    } else if (keyword == "endloop") {
      if (corners.size() < 3)
        file.fail(line, "the facet has ", corners.size(), " vertices, but needs 3");
      mesh.add_face(std::exchange(corners, {}));
    }
    ended = keyword.starts_with("endsolid") || (keyword == "end" && fields.size() > 1) ||
            (ended && keyword != "vertex");
  }
  if (mesh.vertices.empty()) file.fail_whole("no line gives a vertex, as in 'vertex 0 0 1'");
  if (!ended) file.fail(file.size() - 1, "the file is cut short: it has no 'endsolid'");
  return mesh;
}

/// A binary file may start with "solid" too, so it is known by its length.
inline Mesh read_stl(const std::string& name, std::string_view bytes) {
  constexpr std::size_t header = 84;
  constexpr std::size_t record = 50;
  const auto word_at = [&](std::size_t at) {
    std::uint32_t word = 0;
    for (std::size_t k = 4; k-- > 0;)
      word = (word << 8U) | static_cast<unsigned char>(bytes[at + k]);
    return word;
  };
  const std::size_t count = bytes.size() < header ? 0 : word_at(header - 4);
  const bool fits = count > 0 && bytes.size() >= header + record * count &&
                    bytes.size() < header + record * (count + 1);
  if (!fits &&
      (bytes.size() < header || to_utf8(bytes.substr(0, 400)).find('\0') == std::string::npos)) {
    return read_text_stl(TextFile(name, bytes));
  }
  require(fits, name, ": the header gives ", count, " triangles, but the file has room for ",
          (bytes.size() - header) / record);
  require(3 * count <= most_input_points, name, ": ", count,
          " triangles are more than the limit of ", most_input_points / 3);
  Mesh mesh;
  mesh.vertices.resize(3 * count);
  for (int v = 0; v < std::ssize(mesh.vertices); ++v) {
    for (int i = 0; i < 3; ++i) {
      const std::size_t at = header + record * (v / 3) + sizeof(float) * (3 * (v % 3 + 1) + i);
      mesh.vertices[v][i] = std::bit_cast<float>(word_at(at));
      require(std::isfinite(mesh.vertices[v][i]), name, ": triangle ", v / 3 + 1,
              " has a coordinate that is not finite");
    }
    if (v % 3 == 2) mesh.triangles.push_back({v - 2, v - 1, v});
  }
  return mesh;
}

}  // namespace etr::detail
