// Reads PLY, as text or as binary of either byte order.
#pragma once

#include <bit>

#include "etr/io/shapes/mesh.hpp"

namespace etr::detail {

struct PlyType {
  std::size_t size = 0;  // in bytes
  char kind = 'u';       // or i for signed, or f for floating point
};

struct PlyProperty {
  std::string name;
  PlyType type;
  std::optional<PlyType> length;  // of a list
};

struct PlyElement {
  std::string name;
  Index count;
  std::vector<PlyProperty> properties{};
};

struct PlyHeader {
  std::string format;
  std::vector<PlyElement> elements;
  Index lines = 0;

  explicit PlyHeader(const TextFile& file) {
    for (; lines < file.size(); ++lines) {
      const Fields fields = file.fields(lines);
      const std::string key = fields.empty() ? "" : lower_case(fields[0]);
      if (key == "end_header") break;
      if (key == "format" && fields.size() > 1) format = lower_case(fields[1]);
      if (key == "element" || key == "property") declare(file, key, fields);
    }
    if (lines++ == file.size())
      file.fail_whole("this is no PLY file, or is cut short: it has no 'end_header'");
    if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian")
      file.fail_whole("the header's format is ", TextFile::quoted(format), ", not ascii or binary");
  }

 private:
  void declare(const TextFile& file, const std::string& key, const Fields& fields) {
    const bool list = fields.size() > 1 && lower_case(fields[1]) == "list";
    if (fields.size() < (list ? 5U : 3U) || (key == "property" && elements.empty()))
      file.fail(lines, "this ", key, " is incomplete, or out of place");
    if (key == "element") {
      const bool vertices = lower_case(fields[1]) == "vertex";
      elements.push_back(
          {lower_case(fields[1]), file.count(lines, fields[2], vertices ? "vertices" : "items",
                                             (vertices ? 1 : 6) * most_input_points)});
    } else {
      elements.back().properties.push_back(
          {lower_case(fields[list ? 4 : 2]), type_named(file, fields[list ? 3 : 1]),
           list ? std::optional(type_named(file, fields[2])) : std::nullopt});
    }
  }

  [[nodiscard]] PlyType type_named(const TextFile& file, std::string_view word) const {
    const Fields names = words_of(
        "char int8 uchar uint8 short int16 ushort uint16 int int32 uint uint32 float float32 "
        "double float64 long int64 ulong uint64");
    constexpr std::array<std::size_t, 10> sizes{1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
    const auto found = std::ranges::find(names, lower_case(word));
    if (found == names.end()) file.fail(lines, "unknown type ", TextFile::quoted(word));
    const auto place = static_cast<std::size_t>(found - names.begin()) / 2;
    return {sizes.at(place), std::string_view("iuiuiuffiu")[place]};
  }
};

/// The numbers after the header, one by one.
class PlyBody {
 public:
  /// `file` is all of a text, and only the header of a binary file.
  PlyBody(const TextFile& file, const PlyHeader& header, std::string_view binary)
      : file_(&file), format_(header.format), bytes_(binary), line_(header.lines - 1) {}

  double next(const PlyType& type) {
    if (format_ != "ascii") return next_binary(type);
    if (used_ == row_.size())
      file_->fail(line_, "the row has fewer numbers than the header gives it");
    return parse_number(row_[used_++]).value_or(NAN);
  }

  void start_item() {
    if (format_ != "ascii") return;
    line_ = file_->next_filled(line_ + 1);
    if (line_ == file_->size()) cut_short();
    row_ = file_->fields(line_);
    used_ = 0;
  }

  void finish() const {
    const Index after = file_->next_filled(line_ + 1);
    if (format_ == "ascii" && file_->fields(after).size() > 2 &&
        parse_number(file_->fields(after)[0]))
      file_->fail(after, "the file goes on after all that its header lists");
  }

  template <Printable... Pieces>
  [[noreturn]] void fail(const Pieces&... cause) const {
    if (format_ == "ascii") file_->fail(line_, cause...);
    file_->fail_whole(cause...);
  }

 private:
  [[noreturn]] void cut_short() const {
    file_->fail_whole("the file is cut short: it ends before all that its header lists");
  }

  double next_binary(const PlyType& type) {
    if (bytes_.size() < type.size) cut_short();
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < type.size; ++k)
      bits = (bits << 8U) |
             static_cast<unsigned char>(bytes_[format_[7] == 'b' ? k : type.size - 1 - k]);
    bytes_.remove_prefix(type.size);
    if (type.kind == 'f')
      return type.size == 8 ? std::bit_cast<double>(bits)
                            : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const bool negative = type.kind == 'i' && (bits >> (8 * type.size - 1)) != 0;
    return static_cast<double>(bits) -
           (negative ? std::ldexp(1.0, static_cast<int>(8 * type.size)) : 0);
  }

  const TextFile* file_;
  std::string format_;
  std::string_view bytes_;
  Index line_;
  Fields row_;
  std::size_t used_ = 0;
};

inline void read_ply_item(PlyBody& body, const PlyElement& element, Index vertices, Mesh& mesh) {
  const auto whole_below = [&](double value, Index limit, const char* what) {
    if (!(value >= 0 && value < static_cast<double>(limit)) || value != std::floor(value))
      body.fail("there is no ", what, value);
    return static_cast<int>(value);
  };
  body.start_item();
  Point<3> point{};
  std::vector<int> corners;
  for (const auto& [name, type, length] : element.properties) {
    const bool of_face = element.name == "face" && name.starts_with("vertex_ind");
    for (int k = length ? whole_below(body.next(*length), most_input_points, "list of length ") : 1;
         k > 0; --k) {
      const double value = body.next(type);
      if (of_face) corners.push_back(whole_below(value, vertices, "vertex "));
      if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z') point[name[0] - 'x'] = value;
    }
  }
  mesh.add_face(corners);
  if (element.name != "vertex") return;
  if (!std::isfinite(point[0] + point[1] + point[2]))
    body.fail("vertex ", mesh.vertices.size(), " has a coordinate that is not a finite number");
  mesh.vertices.push_back(point);
}

inline Mesh read_ply(const std::string& name, std::string_view bytes) {
  const std::size_t mark = bytes.find("\nend_header");
  const std::size_t end =
      std::min(bytes.find('\n', std::min(mark, bytes.size()) + 1), bytes.size() - 1) + 1;
  const bool binary = mark != std::string_view::npos &&
                      bytes.substr(0, mark).find("format binary") != std::string_view::npos;
  const TextFile file(name, binary ? bytes.substr(0, end) : bytes);
  const PlyHeader header(file);
  const auto vertices = std::ranges::find(header.elements, "vertex", &PlyElement::name);
  if (std::ranges::count(header.elements, "vertex", &PlyElement::name) != 1)
    file.fail_whole("the header must list vertices, once");
  for (const std::string_view axis : {"x", "y", "z"}) {
    if (std::ranges::count(vertices->properties, axis, &PlyProperty::name) != 1)
      file.fail_whole("the vertices need one property ", axis);
  }
  PlyBody body(file, header, binary ? bytes.substr(end) : "");
  Mesh mesh;
  for (const PlyElement& element : header.elements) {
    for (Index k = 0; k < element.count && !element.properties.empty(); ++k)
      read_ply_item(body, element, vertices->count, mesh);
  }
  body.finish();
  return mesh;
}

}  // namespace etr::detail
