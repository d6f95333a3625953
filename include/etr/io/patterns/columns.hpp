// Patterns as columns of numbers, and in FullProf's free format.
#pragma once

#include "etr/io/patterns/scans.hpp"

namespace etr::detail {

inline bool contains_any(std::string_view line, std::string_view words) {
  return std::ranges::any_of(words_of(words), [&](std::string_view own) {
    return line.find(own) != std::string_view::npos;
  });
}

/// A spreadsheet's row, as plain numbers between spaces. It may group thousands by a space, or by
/// the mark that the angle does not have as its decimal one.
inline std::string without_grouping(std::string_view line) {
  const char separator = line.find(';') != std::string_view::npos ? ';' : ',';
  const char decimal = separator == ';' && line.find_first_of(",.") == line.find(',') &&
                               line.find(',') != std::string_view::npos
                           ? ','
                           : '.';
  std::string plain;
  bool quoted = false;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const char c = line[k];
    quoted = quoted != (c == '"');
    const std::string_view next = line.substr(k + 1, 4);
    const bool groups = (quoted || separator == ';') && c != decimal &&
                        (c == ' ' || c == ',' || c == '.') && k > 0 && is_digit(line[k - 1]) &&
                        next.size() >= 3 && is_whole(next.substr(0, 3)) &&
                        (next.size() == 3 || !is_digit(next[3]));
    if (!groups) plain += c == '"' || (c == separator && !quoted) ? ' ' : c;
  }
  return plain;
}

/// The numbers that begin a line. In "5,120" the comma may be a decimal one, or part two columns.
inline std::vector<double> numbers_in(std::string_view line, bool commas_part = false) {
  line = line.substr(0, line.find_first_of("#!"));
  const bool has_cells =
      line.find(';') != std::string_view::npos ||
      (line.find('"') != std::string_view::npos && line.find('.') != std::string_view::npos);
  const std::string plain = has_cells ? without_grouping(line) : "";
  if (has_cells) line = plain;
  std::vector<double> numbers;
  for (const std::string_view word : commas_part ? words_of(line, " \t;\",") : fields_of(line)) {
    const std::optional<double> value = parse_number(word);
    if (!value) break;
    numbers.push_back(*value);
  }
  return numbers;
}

/// From a line such as "# Wavelength = 1.5406", or one that has only the number.
inline std::optional<double> wavelength_before(const TextFile& file, Index end) {
  for (Index k = 0; k < end; ++k) {
    const std::string line = lower_case(file.line(k));
    if (const std::vector<double> alone = numbers_in(line);
        alone.size() == 1 && file.fields(k).size() == 1 && k == file.next_filled(0) &&
        !is_whole(file.fields(k)[0]))
      return as_wavelength(alone[0]);
    if (contains_any(line, "alpha2 ratio beta monochromator")) continue;
    for (const std::string_view key : {"wavelength", "lambda", "alpha1", "\u03BB"}) {
      if (line.find(key) == std::string::npos) continue;
      const std::string_view rest = std::string_view(line).substr(line.find(key) + key.size());
      for (const std::string_view word : words_of(rest, " \t=:;\"()[]")) {
        const std::vector<double> own = numbers_in(word);
        const double factor = rest.find("nm") != std::string_view::npos ? 10 : 1;
        if (own.size() == 1 && is_wavelength(factor * own[0])) return factor * own[0];
      }
    }
  }
  return std::nullopt;
}

/// Empty unless the line gives a start, a step and an end, and counts follow.
inline std::optional<ListedScan> read_fullprof(const TextFile& file, Index first) {
  const std::vector<double> head = numbers_in(file.line(first));
  if (head.size() < 3 ||
      !(head[1] > 0 && head[1] < 1 && head[2] > head[0] + 10 * head[1] && head[2] <= 180))
    return std::nullopt;
  const double expected = std::round((head[2] - head[0]) / head[1]) + 1;
  ListedScan scan;
  std::size_t widest = 0;
  for (Index k = first + 1;
       k < file.size() && static_cast<double>(scan.intensity.size()) < 2 * expected + 20; ++k) {
    const std::vector<double> counts = numbers_in(file.line(k));
    widest = std::max(widest, counts.size());
    for (const double count : counts) scan.add(file, 0, count);
  }
  const auto size = static_cast<double>(scan.intensity.size());
  if (size < expected - 1 || size > expected + 10) {
    if (widest == head.size() || widest == 0) return std::nullopt;
    file.fail(first, "its start, step and end make ", expected, " points, but ",
              size > expected ? "more" : text(size), " follow");
  }
  scan.intensity.resize(static_cast<std::size_t>(std::min(size, expected)));
  scan.two_theta.resize(scan.intensity.size());
  scan.space(head[0], head[1]);
  return scan;
}

class ColumnReader {
 public:
  /// The file must outlive it.
  ColumnReader(const TextFile& file, Warnings& warnings) : file_(&file), warnings_(&warnings) {}

  ListedScans read() {
    const TextFile& file = *file_;
    Index first = 0;
    // A header may have a line of numbers, so the data begin with several like ones.
    for (; first < file.size(); ++first) {
      if (std::optional<ListedScan> scan =
              tried_ < 3 && is_row(first) ? (++tried_, read_fullprof(file, first)) : std::nullopt) {
        scan->wavelength = wavelength_before(file, first);
        return {*scan};
      }
      if (begins_data(first)) break;
    }
    if (first == file.size())
      file.fail_whole(
          "it has no columns of numbers, and is in no other format of patterns that etr reads; "
          "export it as two columns, of 2 theta and intensity");
    read_rows(first);
    choose_columns(first);
    ListedScans scans;
    for (std::size_t k = 0; k < columns_[0].size(); ++k) {
      const std::vector<double>& angles = columns_[angle_];
      if (k == 0 || (angles[k] - angles[k - 1]) * (angles[1] > angles[0] ? 1 : -1) < -1)
        new_scan(file, scans);
      scans.back().add(file, angles[k], columns_[count_][k]);
      if (error_) scans.back().sigma.push_back(columns_[*error_][k]);
    }
    scans[0].wavelength = wavelength_before(file, first);
    return scans;
  }

 private:
  static constexpr std::size_t most_columns = 16;

  [[nodiscard]] std::size_t width(Index k, bool commas_part) const {
    return numbers_in(file_->line(k), commas_part).size();
  }
  [[nodiscard]] bool is_row(Index k) const { return width(k, false) >= 2; }

  bool begins_data(Index first) {
    for (const bool commas_part : {false, true}) {
      const std::size_t own = width(first, commas_part);
      // In a line with one comma and a point, that comma parts columns.
      bool alike = own >= 2;
      for (Index k = first, count = 0;
           alike && count < 2 && (k = file_->next_filled(k + 1)) < file_->size(); ++count)
        alike = width(k, commas_part) == own;
      if (!alike) continue;
      const std::string_view line = file_->line(first);
      commas_part_ = commas_part || (line.find_first_of(" \t;") == std::string_view::npos);
      columns_.resize(std::min(own, most_columns));
      return true;
    }
    return false;
  }

  void read_rows(Index first) {
    bool told = false;
    for (Index k = first; k < file_->size(); ++k) {
      const std::vector<double> row = numbers_in(file_->line(k), commas_part_);
      if (row.empty()) {
        const Fields fields = file_->fields(k);
        if (fields.size() > 1 && parse_number(fields.back()) && !std::exchange(told, true))
          warnings_->push_back(text(
              "line ", k + 1, " does not begin with a number, and is left out, with any like it"));
        continue;
      }
      if (row.size() < columns_.size())
        file_->fail(k, columns_.size(), " numbers are needed, as on the lines before");
      if (columns_[0].size() == most_pattern_points)
        file_->fail_whole("it has more than the limit of ", most_pattern_points, " points");
      for (std::size_t j = 0; j < columns_.size(); ++j) {
        if (j < 3 && !std::isfinite(row[j])) file_->fail(k, "a number is not finite");
        columns_[j].push_back(row[j]);
      }
    }
    if (columns_[0].size() < 2) file_->fail_whole("it has only one point");
  }

  /// In lower case, if the line before the data has one for each column.
  [[nodiscard]] std::vector<std::string> headings(Index first) const {
    while (first > 0 && trimmed(file_->line(first - 1)).empty()) --first;
    const std::string line = first > 0 ? lower_case(without(file_->line(first - 1), "#!\"'")) : "";
    for (const std::string_view separators : {",;\t", " \t"}) {
      std::vector<std::string> names;
      for (const std::string_view own : words_of(line, separators))
        names.emplace_back(trimmed(own));
      if (names.size() == columns_.size()) return names;
    }
    return {};
  }

  void choose_columns(Index first) {
    const std::vector<std::string> names = headings(first);
    const auto named = [&](std::string_view words, std::size_t from) -> std::optional<std::size_t> {
      for (std::size_t k = from; k < names.size(); ++k) {
        if (contains_any(names[k], words)) return k;
      }
      return std::nullopt;
    };
    const bool numbered =
        columns_.size() > 2 && columns_[0].back() > 180 &&
        columns_[0].back() - columns_[0][0] + 1 == static_cast<double>(columns_[0].size());
    const std::optional<std::size_t> angle = named("theta angle 2th tth \u03B8", 0);
    angle_ = angle.value_or(numbered ? 1 : 0);
    if (const Fields unit = names.empty() || angle ? Fields() : words_of(names[angle_], " _-([/");
        !unit.empty() && (unit[0] == "q" || unit[0] == "d" || unit[0] == "tof"))
      file_->fail(first - 1, "its first column is ", unit[0], ", but 2 theta in degrees is needed");
    count_ = named("int count cps obs", angle_ + 1)
                 .value_or(named("int count cps obs", 0).value_or(angle_ + 1));
    if (count_ == angle_) ++count_;
    if (count_ == columns_.size()) file_->fail(first - 1, "no column follows that of the angles");
    error_ = named("esd sig err uncert", 0);
    if (error_ == count_) error_ = named("esd sig err uncert", count_ + 1);
    if (error_ || count_ + 1 == columns_.size() || count_ < angle_ ||
        named("calc bkg back diff", count_ + 1))
      return;
    std::array<double, 2> sums{};
    for (std::size_t k = 0; k < columns_[0].size(); ++k)
      sums = {sums[0] + std::abs(columns_[count_][k]), sums[1] + columns_[count_ + 1][k]};
    const auto [least, most] = std::ranges::minmax(columns_[count_ + 1]);
    if (count_ + 2 == columns_.size() && least >= 0 && least < most && sums[1] < 0.6 * sums[0]) {
      error_ = count_ + 1;
    } else {
      warnings_->push_back(
          text("column ", count_ + 1,
               " is read as the intensity, and those after it are not taken for its errors"));
    }
  }

  const TextFile* file_;
  Warnings* warnings_;
  int tried_ = 0;  // lines, as the head of FullProf's format
  bool commas_part_ = false;
  std::vector<std::vector<double>> columns_;
  std::size_t angle_ = 0;
  std::size_t count_ = 1;
  std::optional<std::size_t> error_;
};

}  // namespace etr::detail
