// Reads a table of points in the plane or in space.
#pragma once

#include "etr/io/text/text_file.hpp"

namespace etr::detail {

/// What a spreadsheet writes in place of a number. It must not pass for a comment.
inline bool is_error_value(std::string_view rest) {
  return std::ranges::any_of(words_of("#DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE!"),
                             [rest](std::string_view error) { return rest.starts_with(error); });
}

/// Without quotes, and without empty cells at the end. A space as the delimiter stands for any run
/// of white space.
inline Fields cells_of(std::string_view line, char delimiter) {
  Fields cells;
  cells.reserve(4);
  bool quoted = false;
  for (std::size_t k = 0, start = 0; k <= line.size(); ++k) {
    const char c = k < line.size() ? line[k] : '#';
    if (c == '"') quoted = !quoted;
    const bool comment =
        c == '#' && (k == line.size() || (!quoted && (k == 0 || line[k - 1] == ' ') &&
                                          !is_error_value(line.substr(k))));
    if (!comment && (quoted || (c != delimiter && (delimiter != ' ' || c != '\t')))) continue;
    std::string_view cell = trimmed(line.substr(start, k - start));
    if (cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'')) {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (delimiter != ' ' || !cell.empty()) cells.push_back(cell);
    if (comment) break;
    start = k + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

inline Index count_numbers(const Fields& cells) {
  return std::count_if(cells.begin(), cells.end(),
                       [](std::string_view cell) { return parse_number(cell).has_value(); });
}

/// 0, 1 or 2 for a heading such as "x", "Y (mm)" or "pos_z", and otherwise -1.
inline int axis_named(std::string_view heading) {
  const std::string name = lower_case(heading.substr(0, heading.find_first_of("([/")));
  for (const std::string_view word : words_of(name, " _-.:#")) {
    if (word.size() == 1 && word[0] >= 'x' && word[0] <= 'z') return word[0] - 'x';
  }
  return -1;
}

class PointTable {
 public:
  template <int Dim>
  struct Rows {
    Cloud<Dim> points;
    std::vector<double> radii;        // if a column gives them
    std::vector<std::size_t> breaks;  // the points that follow an empty row
  };

  PointTable(const TextFile& file, Warnings& warnings) : file_(&file) {
    choose_delimiter();
    find_first_row();
    count_rows();
    if (columns_.empty()) infer_columns(warnings);
  }

  [[nodiscard]] int dimension() const { return static_cast<int>(columns_.size()); }

  template <int Dim>
  [[nodiscard]] Rows<Dim> rows(Warnings& warnings) const {
    Rows<Dim> rows;
    rows.points.reserve(row_count_);
    Marks marks;
    std::vector<int> filled(std::max(headings_.size(), cells(first_).size()));
    for (Index k = first_; k < file_->size(); ++k) {
      const Fields row = cells(k);
      if (row.empty() && Dim == 2) rows.breaks.push_back(rows.points.size());
      if (row.empty()) continue;
      if (row.size() > filled.size())
        file_->fail(k, "the row has ", row.size(), " cells, but the table has ", filled.size(),
                    " columns");
      for (std::size_t c = 0; c < row.size(); ++c) filled[c] += row[c].empty() ? 0 : 1;
      const auto number_in = [&](std::size_t column, std::string_view what) {
        if (column >= row.size() || row[column].empty()) file_->fail(k, "the row has no ", what);
        marks.note(row[column], k);
        return file_->number(k, row[column]);
      };
      Point<Dim>& point = rows.points.emplace_back();
      for (int i = 0; i < Dim; ++i)
        point[i] = number_in(columns_[i], std::string_view("xyz").substr(i, 1));
      if (!size_column_) continue;
      rows.radii.push_back(size_factor_ * number_in(*size_column_, "radius"));
      if (rows.radii.back() <= 0)
        file_->fail(k, "the radius is ", rows.radii.back(), ", but must be positive");
    }
    warn_of_unused(filled, warnings);
    if (marks.comma >= 0 && (marks.point || (!marks.surely_decimal && delimiter_ != ';'))) {
      file_->fail(marks.comma,
                  "a comma here could mark decimals or thousands: write the numbers with decimal "
                  "points alone");
    }
    return rows;
  }

 private:
  /// How the numbers use commas and points.
  struct Marks {
    Index comma = -1;  // the first line with one
    bool point = false;
    bool surely_decimal = false;

    void note(std::string_view number, Index line) {
      point = point || number.find('.') != std::string_view::npos;
      const std::size_t at = number.find(',');
      if (at == std::string_view::npos) return;
      if (comma < 0) comma = line;
      surely_decimal = surely_decimal || number.size() != at + 4 || at == 0 ||
                       std::abs(parse_number(number).value_or(0)) < 1;
    }
  };

  [[nodiscard]] Fields cells(Index k) const { return cells_of(file_->line(k), delimiter_); }

  /// Before any is parsed, so that too many are refused at once.
  void count_rows() {
    for (Index k = first_; k < file_->size(); ++k) {
      const std::string_view line = file_->line(k);
      std::size_t at = 0;
      while (at < line.size() && !is_digit(line[at]) &&
             (line[at] != '#' || (at > 0 && line[at - 1] != ' ')))
        ++at;
      if (at < line.size() && line[at] != '#' && ++row_count_ > most_input_points)
        file_->fail(k, "there are more than the limit of ", most_input_points, " points");
    }
  }

  void warn_of_unused(const std::vector<int>& filled, Warnings& warnings) const {
    std::string names;
    int count = 0;
    for (std::size_t c = 0; c < filled.size(); ++c) {
      if (filled[c] == 0 || c == size_column_ || c == counter_ ||
          std::ranges::count(columns_, c) > 0)
        continue;
      const bool headed = c < headings_.size() && !headings_[c].empty();
      if (++count <= 8)
        names += text(count > 1 ? ", " : "", headed ? TextFile::quoted(headings_[c]) : text(c + 1));
    }
    if (count > 0)
      warnings.push_back(text(count > 1 ? "columns " : "column ", names,
                              count > 8 ? " and more" : "", count > 1 ? " are" : " is",
                              " not used"));
  }

  /// Beside an angle, or g and b, r is no radius of a ball.
  void find_size_column() {
    std::vector<std::string> names;
    names.reserve(headings_.size());
    for (const std::string_view heading : headings_)
      names.push_back(lower_case(trimmed(heading.substr(0, heading.find_first_of("([/_")))));
    const auto first_of = [&](std::string_view words) {
      return std::ranges::find_first_of(names, words_of(words));
    };
    const bool plain = first_of("g theta phi angle θ φ") == names.end();
    auto found = first_of(plain ? "r rad radius radii" : "");
    if (found == names.end())
      std::tie(found, size_factor_) = std::pair(first_of("diam diameter"), 0.5);
    const auto column = static_cast<std::size_t>(found - names.begin());
    if (found != names.end() && std::ranges::count(columns_, column) == 0) size_column_ = column;
  }

  /// The one that leaves the most lines with two or more numbers, and the least else.
  void choose_delimiter() {
    Index best = 0;
    Index end = 0;  // of the lines that are tried
    for (int tried = 0; end < file_->size() && tried < 5000; ++end)
      tried += std::ranges::any_of(file_->line(end), is_digit) && !file_->line(end).starts_with('#')
                   ? 1
                   : 0;
    for (const char delimiter : {';', '\t', ',', '|', ' '}) {
      Index score = 0;
      for (Index k = 0; k < end && score < 2000; ++k) {
        const Fields row = cells_of(file_->line(k), delimiter);
        const Index numbers = count_numbers(row);
        if (numbers >= 2) score += numbers == std::ssize(row) ? 3 : 2;
      }
      if (score > best && (best == 0 || delimiter_ != ';')) {
        best = score;
        delimiter_ = delimiter;
      }
    }
    if (best == 0) file_->fail_whole("no row has two or three numbers");
  }

  /// Titles and headings come before the first row of numbers.
  void find_first_row() {
    Index doubtful = -1;
    for (;; ++first_) {
      const Fields row = cells(first_);
      const Index numbers = count_numbers(row);
      if (numbers >= 2 && !is_title(row)) break;
      if (first_ == file_->size()) file_->fail_whole("no row has two or three numbers");
      const bool headed = !columns_.empty();
      if (read_heading(row)) doubtful = -1;
      if (numbers == 1 && (headed || (row.size() > 1 && row.size() == cells(first_ + 1).size())))
        doubtful = first_;
      if (row.size() > 1 && numbers == 0) first_heading_ = lower_case(row[0]);
    }
    // A row with a slip in it must not pass for a title.
    if (doubtful >= 0) first_ = doubtful;
    sample_ = first_;
    while (count_numbers(cells(sample_)) < 2) ++sample_;
  }

  [[nodiscard]] bool is_title(const Fields& row) const {
    Index next = first_ + 1;
    while (next < file_->size() && cells(next).empty()) ++next;
    const bool numbered_columns = row.size() > 2 && row[0].empty() && row[1] == "0" &&
                                  row[2] == "1" && !cells(next).empty() && !cells(next)[0].empty();
    return numbered_columns || (columns_.empty() && std::ssize(row) > count_numbers(row) + 1 &&
                                row.size() != cells(next).size());
  }

  bool read_heading(const Fields& row) {
    std::vector<std::size_t> found(3, row.size());
    for (std::size_t c = row.size(); c-- > 0;) {
      if (const int axis = axis_named(row[c]); axis >= 0) found[axis] = c;
    }
    if (found[0] == row.size() || found[1] == row.size()) return false;
    if (found[2] == row.size()) found.pop_back();
    // In free text, or with units set off by spaces, a word's place is not its column.
    if (delimiter_ == ' ' && row.size() != cells(file_->next_filled(first_ + 1)).size())
      return false;
    columns_ = found;
    headings_ = row;
    size_column_.reset();
    size_factor_ = 1;
    find_size_column();
    return true;
  }

  [[nodiscard]] bool counts_rows(std::size_t column) const {
    double expected = parse_number(cells(sample_)[column]) == 0.0 ? 0 : 1;
    for (Index k = first_; k < file_->size(); ++k) {
      const Fields row = cells(k);
      if (row.size() > column &&
          (!is_whole(row[column]) || parse_number(row[column]) != expected++))
        return false;
    }
    return true;
  }

  /// A column is one of labels only if no row has a number there. The sample has at least two.
  void find_numeric_columns() {
    std::vector<int> numeric(cells(sample_).size());
    for (Index k = first_; k < file_->size() && columns_.size() < numeric.size(); ++k) {
      const Fields row = cells(k);
      for (std::size_t c = 0; c < std::min(row.size(), numeric.size()); ++c) {
        if (numeric[c] != 0 || !parse_number(row[c])) continue;
        numeric[c] = 1;
        columns_.push_back(c);
      }
    }
    std::sort(columns_.begin(), columns_.end());
  }

  void infer_columns(Warnings& warnings) {
    find_numeric_columns();
    const Fields ids = words_of("id index no no. n nr number vertex point node #");
    const bool headed = columns_[0] == 0 && std::count(ids.begin(), ids.end(), first_heading_) > 0;
    if (columns_.size() > 2 && (headed || (row_count_ > 2 && counts_rows(columns_[0])))) {
      if (!headed) counter_ = columns_[0];
      columns_.erase(columns_.begin());
      if (!headed)
        warnings.emplace_back(
            "the first column counts the rows, so it is taken for an id; if it is x, add the "
            "heading x,y,z");
    }
    if (columns_.size() > 3)
      file_->fail(sample_,
                  "the row has more than three numbers: add a heading that names the columns x, y "
                  "and z, and r for balls");
  }

  const TextFile* file_;
  char delimiter_ = ',';
  Index first_ = 0;
  Index sample_ = 0;  // the first sound row
  std::vector<std::size_t> columns_;
  Fields headings_;
  std::optional<std::size_t> size_column_;
  double size_factor_ = 1;
  std::optional<std::size_t> counter_;  // the column that was taken for an id, with a warning
  Index row_count_ = 0;
  std::string first_heading_;
};

}  // namespace etr::detail
