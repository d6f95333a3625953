// The ranked table, as aligned text and as CSV.
#pragma once

#include "etr/io/report.hpp"

namespace etr {
namespace detail {

using Cells = std::vector<std::string>;

template <int Dim>
Cells headings_of(const Report<Dim>& report) {
  const bool molecule = report.has_atoms();
  const bool several = !report.result.found.empty() && !report.result.best().others.empty();
  Cells head{"rank", "group", "number", molecule ? "packing_coefficient" : "density", "copies"};
  if (molecule)
    head.push_back(text(Dim == 2 ? "area_per_" : "volume_per_", several ? "unit" : "molecule"));
  if (molecule && Dim == 3) head.emplace_back("g/cm3");
  for (const auto name : words_of(Dim == 2 ? "a b gamma" : "a b c alpha beta gamma"))
    head.emplace_back(name);
  head.insert(head.end(), {"found", "runs", "also_in"});
  return head;
}

/// The headings, then a row for each packing. With `exact`, numbers read back as they were.
template <int Dim>
std::vector<Cells> table_of(const Report<Dim>& report, bool exact) {
  const bool molecule = report.has_atoms();
  std::vector<Cells> rows{headings_of(report)};
  const auto number = [exact](double value, int decimals) {
    return exact ? text(value) : decimal(value, decimals);
  };
  for (const auto& [packing, times_found, also_in] : report.result.found) {
    const std::string group = packing.group.name();
    Cells row{text(rows.size()), group, text(packing.group.number()), number(packing.density, 12),
              text(packing.group.order() * (1 + std::ssize(packing.others)))};
    if (molecule) row.push_back(number(volume_per_unit(packing), 2));
    if constexpr (Dim == 3) {
      if (molecule)
        row.push_back(number(grams_per_cubic_centimetre(contents_of(report, packing), packing), 3));
    }
    for (int k = 0; const double value : packing.cell_parameters()) {
      row.push_back(k++ < Dim && !exact ? significant(value, 6) : number(value, 2));
    }
    Index runs = 0;
    for (const GroupReport& searched : report.result.groups)
      runs += searched.group == group ? searched.runs : 0;
    row.insert(row.end(), {text(times_found), text(runs), joined_by(also_in, " ")});
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace detail

template <int Dim>
void write_table(std::ostream& out, const Report<Dim>& report) {
  std::vector<detail::Cells> rows = detail::table_of(report, false);
  if (std::ranges::all_of(report.result.found,
                          [](const Found<Dim>& found) { return found.also_in.empty(); })) {
    rows[0].back().clear();
  }
  std::vector<std::size_t> widths(rows[0].size());
  for (const detail::Cells& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], row[c].size());
  }
  for (const detail::Cells& row : rows) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - row[c].size(), ' ');
      line += (c == 1 || c + 1 == row.size() ? row[c] + padding : padding + row[c]) + "  ";
    }
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }
}

/// It holds no text of the user's, so nothing needs quoting.
template <int Dim>
void write_csv(std::ostream& out, const Report<Dim>& report) {
  for (const detail::Cells& row : detail::table_of(report, true))
    out << detail::joined_by(row, ",") << '\n';
}

}  // namespace etr
