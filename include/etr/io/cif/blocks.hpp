// The blocks of a CIF, with the items that a crystal needs. A slip in any other item does no harm.
#pragma once

#include <map>

#include "etr/io/cif/tokens.hpp"

namespace etr::detail {

struct CifBlock {
  std::string name;
  /// By tags in lower case and with no dot. ? and . are empty.
  std::map<std::string, std::vector<std::string>> items{};
  std::string fault{};  // the first slip in those items, with its line

  [[nodiscard]] std::vector<std::string> values(const std::string& tag) const {
    const auto found = items.find(tag);
    return found == items.end() ? std::vector<std::string>() : found->second;
  }

  /// The value of the first of these tags that has one.
  [[nodiscard]] std::string first(std::initializer_list<const char*> tags) const {
    for (const char* tag : tags) {
      const auto found = items.find(tag);
      if (found != items.end() && !found->second[0].empty()) return found->second[0];
    }
    return "";
  }
};

inline bool is_needed_tag(std::string_view tag) {
  static const std::vector<std::string_view> needed = words_of(
      "_cell_length_a _cell_length_b _cell_length_c _cell_angle_alpha _cell_angle_beta "
      "_cell_angle_gamma _atom_site_label _atom_site_type_symbol _atom_site_fract_x "
      "_atom_site_fract_y _atom_site_fract_z _atom_site_occupancy _atom_site_calc_flag "
      "_space_group_symop_operation_xyz _symmetry_equiv_pos_as_xyz _space_group_name_hall "
      "_symmetry_space_group_name_hall _space_group_name_h-m_alt _symmetry_space_group_name_h-m "
      "_space_group_it_number _symmetry_int_tables_number _space_group_it_coordinate_system_code "
      "_atom_site_disorder_assembly _atom_site_disorder_group _etr_molecule_first_atom "
      "_etr_molecule_atoms _etr_molecule_charge _etr_molecule_energy _etr_charge_molecule "
      "_etr_charge_value _etr_charge_fract_x _etr_charge_fract_y _etr_charge_fract_z");
  return std::find(needed.begin(), needed.end(), tag) != needed.end();
}

/// These only serve as checks, so a slip in one is no fault.
inline bool is_checking_tag(std::string_view tag) {
  return tag == "_chemical_formula_sum" || tag == "_cell_formula_units_z";
}

class CifReader {
 public:
  /// The text must outlive the reader. Throws std::invalid_argument if it is no CIF.
  explicit CifReader(std::string_view text, bool (*is_needed)(std::string_view) = is_needed_tag)
      : is_needed_(is_needed), lexer_(text), token_(lexer_.next()) {
    const Index first_line = token_ ? token_->line : 1;
    while (token_ && !is(CifToken::block)) advance();
    require(token_.has_value(), "line ", first_line, ": a CIF starts with data_ and a name");
  }

  /// Empty after the last.
  std::optional<CifBlock> next() {
    if (!token_) return std::nullopt;
    block_ = {std::string(token_->text)};
    for (advance(); token_ && !is(CifToken::block);) {
      if (is(CifToken::loop)) {
        read_loop();
      } else if (is(CifToken::tag)) {
        read_pair();
      } else if (is(CifToken::frame)) {
        skip_frame();
      } else {
        advance();
      }
    }
    return std::move(block_);
  }

 private:
  [[nodiscard]] bool is(CifToken::Kind kind) const { return token_ && token_->kind == kind; }

  /// A value that is open to the end of the file may have swallowed anything.
  void advance() {
    const std::optional<CifToken> last = std::exchange(token_, lexer_.next());
    if (!token_ && last && last->unclosed) fail(last->line, "a value is never closed");
  }

  template <Printable... Pieces>
  void fail(Index line, const Pieces&... cause) {
    if (block_.fault.empty()) block_.fault = text("line ", line, ": ", cause...);
  }

  /// Empty for one that is not needed.
  std::string take_tag() {
    std::string tag = lower_case(token_->text);
    std::replace(tag.begin(), tag.end(), '.', '_');
    advance();
    return is_needed_(tag) || is_checking_tag(tag) ? tag : "";
  }

  std::string take_value(const std::string& tag) {
    if (token_->unclosed && is_needed_(tag))
      fail(token_->line, "a value of ", tag, " is never closed");
    std::string value(token_->text);
    advance();
    return value;
  }

  void store(Index line, const std::string& tag, const std::vector<std::string>& values) {
    if (tag.empty() || values.empty()) return;
    if (block_.items.try_emplace(tag, values).first->second != values && is_needed_(tag))
      fail(line, tag, " is given twice, with different values");
  }

  /// A symbol or an operation that lacks its quotes is several values.
  void read_pair() {
    const Index line = token_->line;
    const std::string tag = take_tag();
    if (tag.empty()) return;
    if (!is(CifToken::value)) return is_needed_(tag) ? fail(line, tag, " has no value") : void();
    std::string value = take_value(tag);
    while (is(CifToken::value) && token_->line == line) value += ' ' + take_value(tag);
    store(line, tag, {value});
  }

  void read_loop() {
    const Index line = token_->line;
    std::vector<std::string> tags;
    for (advance(); is(CifToken::tag);) tags.push_back(take_tag());
    const auto needed =
        std::find_if(tags.begin(), tags.end(), [](const std::string& tag) { return !tag.empty(); });
    if (needed == tags.end()) return;
    std::vector<std::vector<std::string>> columns(tags.size());
    std::size_t count = 0;
    for (; is(CifToken::value); ++count) {
      const std::size_t column = count % tags.size();
      tags[column].empty() ? advance() : columns[column].push_back(take_value(tags[column]));
    }
    if (count % tags.size() != 0)
      fail(line, "the loop of ", *needed, " has ", count, " values, which do not fill rows of ",
           tags.size());
    for (std::size_t column = 0; column < tags.size(); ++column)
      store(line, tags[column], columns[column]);
  }

  void skip_frame() {
    advance();
    while (token_ && !is(CifToken::frame) && !is(CifToken::block)) advance();
    if (is(CifToken::frame)) advance();
  }

  bool (*is_needed_)(std::string_view);
  CifLexer lexer_;
  std::optional<CifToken> token_;
  CifBlock block_;
};

}  // namespace etr::detail
