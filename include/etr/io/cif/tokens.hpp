// The tokens of CIF 1.1 and 2.0. A broken one is marked and not refused, since it may not be
// needed.
#pragma once

#include <cstdint>
#include <optional>

#include "etr/core/checks.hpp"
#include "etr/core/words.hpp"

namespace etr::detail {

struct CifToken {
  enum Kind : std::uint8_t { block, frame, loop, tag, value };

  Kind kind;
  std::string_view text;  // a block's name, or a value without its quotes; empty for ? and .
  Index line;             // counted from 1
  bool unclosed = false;
};

class CifLexer {
 public:
  /// The text must outlive the lexer, and its lines must end in \n.
  explicit CifLexer(std::string_view text)
      : text_(text), version_two_(text.starts_with("#\\#CIF_2")) {}

  /// Empty at the end.
  std::optional<CifToken> next() {
    skip_blanks();
    if (at_ == text_.size()) return std::nullopt;
    const char first = text_[at_];
    if (first == ';' && (at_ == 0 || text_[at_ - 1] == '\n')) return enclosed(1, "\n;");
    if (first == '\'' || first == '"') return quoted();
    if (version_two_ && (first == '[' || first == '{')) return bracketed();
    return bare();
  }

 private:
  static constexpr std::size_t none = std::string_view::npos;

  static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

  void advance_to(std::size_t place) {
    for (; at_ < std::min(place, text_.size()); ++at_) line_ += text_[at_] == '\n' ? 1 : 0;
  }

  void skip_blanks() {
    while (at_ < text_.size() && (is_blank(text_[at_]) || text_[at_] == '#'))
      advance_to(text_[at_] == '#' ? text_.find('\n', at_) : at_ + 1);
  }

  /// The value from `opening` characters on up to `end`, where a mark of that length closes it.
  CifToken value_until(std::size_t opening, std::size_t end, std::size_t closing) {
    end = std::min(end, text_.size());
    const CifToken token{CifToken::value, text_.substr(at_ + opening, end - at_ - opening), line_,
                         closing == 0};
    advance_to(end + closing);
    return token;
  }

  CifToken enclosed(std::size_t opening, std::string_view mark) {
    const std::size_t end = text_.find(mark, at_ + opening);
    return value_until(opening, end, end == none ? 0 : mark.size());
  }

  /// In CIF 1.1, a quote closes only before a blank. One that never does ends with its line.
  CifToken quoted() {
    const char quote = text_[at_];
    if (const std::string triple(3, quote); version_two_ && text_.substr(at_, 3) == triple)
      return enclosed(3, triple);
    std::size_t end = at_ + 1;
    for (; end < text_.size() && text_[end] != '\n'; ++end) {
      const bool last = end + 1 == text_.size() || is_blank(text_[end + 1]);
      if (text_[end] == quote && (last || version_two_)) return value_until(1, end, 1);
    }
    return value_until(1, end, 0);
  }

  /// A list or a table, whole.
  CifToken bracketed() {
    CifToken token{CifToken::value, {}, line_};
    const std::size_t start = at_;
    Index depth = 0;
    do {
      const char c = text_[at_];
      depth += static_cast<int>(c == '[' || c == '{') - static_cast<int>(c == ']' || c == '}');
      if (c == '\'' || c == '"') {
        quoted();
      } else if (c == ';' && text_[at_ - 1] == '\n') {
        enclosed(1, "\n;");
      } else {
        advance_to(at_ + 1);
      }
      if (depth > 0) skip_blanks();
    } while (depth > 0 && at_ < text_.size());
    token.text = text_.substr(start, at_ - start);
    token.unclosed = depth > 0;
    return token;
  }

  CifToken bare() {
    const std::size_t start = at_;
    while (at_ < text_.size() && !is_blank(text_[at_])) ++at_;
    const std::string_view word = text_.substr(start, at_ - start);
    if (word[0] == '_') return {CifToken::tag, word, line_};
    if (word.size() >= 5 && word[4] == '_') {
      const std::string head = lower_case(word.substr(0, 4));
      if (head == "data") return {CifToken::block, word.substr(5), line_};
      if (head == "save") return {CifToken::frame, word.substr(5), line_};
      if (head == "loop" && word.size() == 5) return {CifToken::loop, word, line_};
    }
    return {CifToken::value, word == "?" || word == "." ? "" : word, line_};
  }

  std::string_view text_;
  bool version_two_;
  std::size_t at_ = 0;
  Index line_ = 1;
};

}  // namespace etr::detail
