// The ranked table, as aligned text and as CSV.
#pragma once

#include "etr/io/selection.hpp"

namespace etr {

template <int Dim>
void write_table(std::ostream& out, const Report<Dim>& report);

/// A crystal's name keeps only letters, digits and a few marks, so nothing needs quoting.
template <int Dim>
void write_csv(std::ostream& out, const Report<Dim>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

using Cells = std::vector<std::string>;

/// Takes a column's heading and its cell together, so that the two cannot drift apart.
class TableRow {
 public:
  Cells headings;
  Cells cells;

  /// With `exact`, numbers read back as they were.
  explicit TableRow(bool exact) : exact_(exact) {}

  void add(std::string_view heading, std::string cell) {
    headings.emplace_back(heading);
    cells.push_back(std::move(cell));
  }

  void add(std::string_view heading, double value, int decimals) {
    add(heading, exact_ ? text(value) : decimal(value, decimals));
  }

  template <std::size_t Count>
  void add_cell(const std::array<double, Count>& parameters, int figures) {
    const auto names = words_of(Count == 3 ? "a b gamma" : "a b c alpha beta gamma");
    for (std::size_t k = 0; const double value : parameters) {
      2 * k < Count && !exact_ ? add(names[k], significant(value, figures))
                               : add(names[k], value, 2);
      ++k;
    }
  }

 private:
  bool exact_;
};

template <int Dim>
void add_density(TableRow& row, const Report<Dim>& report, const Packing<Dim>& packing) {
  if constexpr (Dim == 3)
    row.add("g/cm3", grams_per_cubic_centimetre(contents_of(report, packing), packing), 3);
}

template <int Dim>
void add_dense(TableRow& row, const Report<Dim>& report, const Found<Dim>& found) {
  const Packing<Dim>& packing = found.packing;
  row.add("number", text(packing.group.number()));
  row.add(report.has_atoms() ? "packing_coefficient" : "density", packing.density, 12);
  row.add("copies", text(packing.group.order() * (1 + std::ssize(packing.others))));
  if (report.has_atoms()) {
    row.add(
        text(Dim == 2 ? "area_per_" : "volume_per_", packing.others.empty() ? "molecule" : "unit"),
        volume_per_unit(packing), 2);
    add_density(row, report, packing);
  }
  row.add_cell(packing.cell_parameters(), 6);
  Index runs = 0;
  for (const GroupReport& searched : report.result.groups)
    runs += searched.group == packing.group.name() ? searched.runs : 0;
  row.add("found", text(found.times_found));
  row.add("runs", text(runs));
}

/// What a search for dense packings has said of one. `first` decides the columns.
template <int Dim>
void add_description(TableRow& row, const Found<Dim>& found, const Found<Dim>& first) {
  if (!first.mirrored) return;
  if (first.symmetry)
    row.add("symmetry", found.symmetry ? Group<Dim>(found.symmetry->number).name() : "");
  if (!first.contacts.empty()) {
    double sum = 0;
    for (const int number : found.contacts) sum += number;
    row.add("contacts", significant(sum / static_cast<double>(1 + found.packing.others.size()), 4));
    row.add("rattlers", text(found.rattlers() * found.packing.group.order()));
  }
  row.add("mirrored", found.mirrored.value_or(false) ? "yes" : "no");
}

/// For each shape, its place among those of the same name and formula, from 1. Empty unless there
/// are rigid conformers.
template <int Dim>
std::vector<int> conformer_numbers(const Report<Dim>& report) {
  std::map<std::string, int> seen;
  std::vector<int> numbers(report.shape_count());
  for (int shape = 0; shape < report.shape_count() && report.is_relaxed(); ++shape)
    numbers[shape] =
        ++seen[report.subject_of(shape).name + ' ' + molecule_of(report, shape).formula()];
  if (std::ranges::max(numbers) < 2 || has_own_shapes(report)) numbers.clear();
  return numbers;
}

template <int Dim>
void add_relaxed(TableRow& row, const Report<Dim>& report, const Found<Dim>& found,
                 const std::vector<int>& conformers) {
  const double energy = energy_per_formula(report, found);
  const FullSymmetry symmetry = symmetry_of(report, found);
  row.add("above_lowest", above_lowest(report, found), 2);
  row.add("kJ/mol", energy, 2);
  const bool flexible = report.result.found[0].strain.has_value();
  if (flexible) row.add("strain", strain_per_formula(report, found).value_or(0), 2);
  add_density(row, report, found.packing);
  row.add("symmetry", Group<Dim>(symmetry.number).name());
  row.add("Z'", significant(symmetry.z_prime, 3));
  if (!conformers.empty()) {
    Cells chosen;
    for (const int shape : kinds_of(found.packing)) chosen.push_back(text(conformers.at(shape)));
    row.add("conformer", joined_by(chosen, "+"));
  }
  symmetry.cell ? row.add_cell(*symmetry.cell, 4)
                : row.add_cell(found.packing.cell_parameters(), 4);
  row.add("found", text(found.times_found));
}

template <int Dim>
void add_fitted(TableRow& row, const Report<Dim>& report, const Found<Dim>& found) {
  row.add("misfit", found.fit ? found.fit->misfit : 1, 4);
  const ProfileFit* const full = found.fit && found.fit->full ? &*found.fit->full : nullptr;
  const auto add = [&](std::string_view heading, double ProfileFit::* figure, int decimals) {
    full != nullptr ? row.add(heading, full->*figure, decimals) : row.add(heading, "");
  };
  add("Rwp", &ProfileFit::rwp, 2);
  add("Pawley", &ProfileFit::rwp_pawley, 2);
  add("contact", &ProfileFit::contact, 2);
  row.add("found", text(found.times_found));
  row.add("doubts", full != nullptr ? text(full->doubts.size()) : "");
  if (report.is_relaxed()) row.add("above_lowest", above_lowest(report, found), 2);
  add_density(row, report, found.packing);
  row.add_cell(found.packing.cell_parameters(), 5);
}

/// The group, and the columns of that kind of result.
template <int Dim>
void add_figures(TableRow& row, const Report<Dim>& report, const Found<Dim>& found,
                 const std::vector<int>& conformers) {
  row.add("group", found.fit ? found.fit->group : found.packing.group.name());
  if (report.is_fitted()) return add_fitted(row, report, found);
  report.is_relaxed() ? add_relaxed(row, report, found, conformers) : add_dense(row, report, found);
}

/// `former` is its former energy, from the lowest.
template <int Dim>
void add_former(TableRow& row, const Report<Dim>& report, const Found<Dim>& found,
                std::optional<double> former) {
  if (!found.reranked) return;
  row.add("former_rank", text(found.reranked->former_rank));
  if (former) {
    row.add("former_above_lowest", *former, 2);
    row.add("former_kJ/mol",
            found.reranked->former_energy.value_or(0) /
                static_cast<double>(formula_units(report, found.packing)),
            2);
  }
  row.add("converged", found.reranked->converged ? "yes" : "no");
}

/// A spreadsheet would take a leading minus for a formula.
inline std::string plain_names(const std::string& names) {
  Cells words;
  for (const std::string_view name : words_of(names)) words.push_back(plain_word(name));
  return text(names.starts_with('-') ? "_" : "", joined_by(words, " "));
}

/// The columns that any packing of a report has a figure for. The report outlives it.
template <int Dim>
class Columns {
 public:
  explicit Columns(const Report<Dim>& report)
      : report_(&report),
        conformers_(conformer_numbers(report)),
        former_(former_above_lowest(report)) {
    for (const Found<Dim>& found : report.result.found) {
      torsions_ = std::max(torsions_, found.fit ? 0 : found.torsions.size());
      compared_ = compared_ || found.rmsd;
      saddles_ = saddles_ || found.fall_in_p1 > 0.0;
      named_ = named_ || !found.name.empty();
      chiral_ = chiral_ || found.handedness > Handedness::achiral;
      forms_ = forms_ || !found.known_forms.empty();
    }
  }

  /// For the packing at that place of the report's list.
  [[nodiscard]] TableRow row_of(const Found<Dim>& found, std::size_t place, std::size_t rank,
                                bool exact) const {
    TableRow row(exact);
    row.add("rank", text(rank));
    add_figures(row, *report_, found, conformers_);
    for (std::size_t k = 0; k < torsions_; ++k) {
      k < found.torsions.size() ? row.add(text('t', k + 1), found.torsions[k].degrees, 0)
                                : row.add(text('t', k + 1), "");
    }
    if (compared_) found.rmsd ? row.add("rmsd15", *found.rmsd, 2) : row.add("rmsd15", "");
    if (saddles_) {
      found.fall_in_p1 > 0.0 ? row.add("saddle", fall_per_formula(*report_, found).value_or(0), 2)
                             : row.add("saddle", found.fall_in_p1 ? "" : "?");
    }
    if (named_) row.add("name", plain_names(found.name));
    // Programs rely on the places of the CSV's columns.
    if (exact) row.add("also_in", joined_by(found.also_in, " "));
    if (!exact && !report_->result.found.empty())
      add_description(row, found, report_->result.found[0]);
    add_former(row, *report_, found,
               former_.empty() ? std::nullopt : std::optional(former_[place]));
    if (chiral_) row.add("handedness", found.handedness ? text(to_string(*found.handedness)) : "");
    if (forms_) row.add("known_forms", plain_names(found.known_forms));
    if (!exact) row.add("also_in", joined_by(found.also_in, " "));
    return row;
  }

 private:
  const Report<Dim>* report_;
  std::vector<int> conformers_;
  std::vector<double> former_;
  std::size_t torsions_ = 0;
  bool compared_ = false;
  bool saddles_ = false;
  bool named_ = false;
  bool chiral_ = false;
  bool forms_ = false;
};

/// The headings, then a row for each packing. With `exact`, numbers read back as they were.
template <int Dim>
std::vector<Cells> table_of(const Report<Dim>& report, bool exact) {
  const std::vector<Found<Dim>>& all = report.result.found;
  const Columns<Dim> columns(report);
  const Placement<Dim> cube{identity<Dim>(), {{{}, identity<Dim>()}}};
  const Found<Dim> blank{packing_of(Group<Dim>(1), {0}, cube, 0)};
  std::vector<Cells> rows{columns.row_of(all.empty() ? blank : all[0], 0, 0, exact).headings};
  for (std::size_t k = 0, rank = 0; k < all.size(); ++k) {
    rank = k > 0 && all[k].substance != all[k - 1].substance ? 1 : rank + 1;
    rows.push_back(columns.row_of(all[k], k, rank, exact).cells);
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

template <int Dim>
void write_csv(std::ostream& out, const Report<Dim>& report) {
  for (const detail::Cells& row : detail::table_of(report, true))
    out << detail::joined_by(row, ",") << '\n';
}

#endif

}  // namespace etr
