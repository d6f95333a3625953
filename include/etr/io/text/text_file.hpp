// The one layer through which every text format is read: lines, fields, numbers and errors.
#pragma once

#include <cmath>
#include <optional>

#include "etr/core/space.hpp"
#include "etr/core/words.hpp"
#include "etr/io/text/encoding.hpp"
#include "etr/io/text/reals.hpp"

namespace etr::detail {

inline constexpr Index most_lines = 8'000'000;
inline constexpr std::size_t longest_line = 100'000;
inline constexpr Index most_input_points = 2'000'000;

using Fields = std::vector<std::string_view>;

/// Reads 1.5, +1,5, 1.5D0 and 1.5*^0. NaN and infinity count as numbers, so that they are not taken
/// for titles.
inline std::optional<double> parse_number(std::string_view word) {
  word = trimmed(word);
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  if (word.empty() || word.size() >= 400) return std::nullopt;
  double value = 0;
  std::from_chars_result read = read_number(word, value);
  bool whole = read.ptr == std::to_address(word.end());
  if (!whole && word.find_first_of(",dD*") != std::string_view::npos) {
    std::string plain(word);
    if (const std::size_t at = plain.find("*^"); at != std::string::npos)
      plain.replace(at, 2, 1, 'e');
    std::ranges::replace(plain, ',', '.');
    std::ranges::replace_if(plain, [](char c) { return lower_case(c) == 'd'; }, 'e');
    read = read_number(plain, value);
    whole = read.ptr == std::to_address(plain.end());
  }
  if (!whole) return std::nullopt;
  if (read.ec == std::errc()) return value;
  return word.find('-', 1) == std::string_view::npos ? HUGE_VAL : 0.0;
}

inline bool is_whole(std::string_view word) {
  return !word.empty() && std::all_of(word.begin(), word.end(), is_digit);
}

/// Splits at spaces, tabs and semicolons, and at commas that cannot be decimal ones.
inline Fields fields_of(std::string_view line) {
  if (line.find(',') == std::string_view::npos) return words_of(line, " \t;\"");
  Fields fields;
  for (const std::string_view word : words_of(line, " \t;\"")) {
    if (word.find(',') == std::string_view::npos ||
        (word.front() != ',' && word.back() != ',' && parse_number(word))) {
      fields.push_back(word);
    } else {
      for (const std::string_view piece : words_of(word, ",")) fields.push_back(piece);
    }
  }
  return fields;
}

/// What an input and its rows are called in messages. Rows are counted from 0 here, and from 1
/// there.
struct Source {
  std::string name;
  const char* row = "line";
  Index rows_before = 0;

  template <Printable... Pieces>
  [[noreturn]] void fail(Index k, const Pieces&... cause) const {
    refuse(name, ": ", row, ' ', rows_before + k + 1, ": ", cause...);
  }

  template <Printable... Pieces>
  [[noreturn]] void fail_whole(const Pieces&... cause) const {
    refuse(name, ": ", cause...);
  }
};

class TextFile : public Source {
 public:
  TextFile(std::string called, std::string_view bytes)
      : Source{std::move(called)}, text_(plain_text(to_utf8(bytes))) {
    if (bytes.starts_with("\x1F\x8B"))
      fail_whole("this file is compressed with gzip: unpack it first");
    if (text_.find('\0') != std::string::npos)
      fail_whole("this is not a text file: it holds zero bytes");
    if (text_.find_first_not_of(" \t\n") == std::string::npos) fail_whole("the file is empty");
    if (!text_.ends_with('\n')) text_ += '\n';
    for (std::size_t end = 0; end < text_.size();) {
      end = text_.find('\n', end) + 1;
      if (end - starts_.back() > longest_line)
        fail(size(), "the line is longer than the limit of ", longest_line, " characters");
      if (size() == most_lines)
        fail_whole("the file has more than the limit of ", most_lines, " lines");
      starts_.push_back(static_cast<std::uint32_t>(end));
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(starts_) - 1; }

  /// Some of its lines, which keep their numbers in messages.
  [[nodiscard]] TextFile part(Index first, Index last) const {
    TextFile lines(name,
                   std::string_view(text_).substr(starts_[first], starts_[last] - starts_[first]));
    lines.rows_before = rows_before + first;
    return lines;
  }

  /// Empty past the end.
  [[nodiscard]] std::string_view line(Index k) const {
    if (k >= size()) return {};
    return std::string_view(text_).substr(starts_[k], starts_[k + 1] - starts_[k] - 1);
  }

  /// The fields of a line, without any comment after a #.
  [[nodiscard]] Fields fields(Index k) const {
    return fields_of(line(k).substr(0, line(k).find('#')));
  }

  /// The first line from k on that has fields, or size().
  [[nodiscard]] Index next_filled(Index k) const {
    for (; k < size(); ++k) {
      const std::size_t first = line(k).find_first_not_of(" \t;\",");
      if (first != std::string_view::npos && line(k)[first] != '#') break;
    }
    return std::min(k, size());
  }

  /// The text in fixed columns of a line. Columns are counted from 1.
  [[nodiscard]] std::string_view columns(Index k, std::size_t first, std::size_t last) const {
    return trimmed(line(k).substr(std::min(first - 1, line(k).size()), last - first + 1));
  }

  [[nodiscard]] double number(Index k, std::string_view word) const {
    const std::optional<double> value = parse_number(word);
    if (!value) fail(k, quoted(word), " is not a number");
    if (!std::isfinite(*value)) fail(k, quoted(word), " is not a finite number");
    return *value;
  }

  [[nodiscard]] Index count(Index k, std::string_view word, const char* things, Index limit) const {
    if (!is_whole(word)) fail(k, quoted(word), " is not a number of ", things);
    const double value = parse_number(word).value_or(HUGE_VAL);
    if (value > static_cast<double>(limit))
      fail(k, quoted(word), " ", things, " are more than the limit of ", limit);
    return static_cast<Index>(value);
  }

  /// Three numbers, from field `first` on.
  [[nodiscard]] Point<3> point(Index k, const Fields& fields, std::size_t first) const {
    if (fields.size() < first + 3) fail(k, "three coordinates are needed");
    return {number(k, fields[first]), number(k, fields[first + 1]), number(k, fields[first + 2])};
  }

  template <Printable... Pieces>
  [[noreturn]] void fail(Index k, const Pieces&... cause) const {
    Source::fail(std::min(k, size()), cause...);
  }

  static std::string quoted(std::string_view word) {
    return "'" + printable(word.substr(0, 40)) + "'";
  }

 private:
  std::string text_;
  std::vector<std::uint32_t> starts_{0};
};

using Warnings = std::vector<std::string>;

}  // namespace etr::detail
