// From bytes as editors and spreadsheets save them to plain UTF-8.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace etr::detail {

inline void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const unsigned extra = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text.push_back(static_cast<char>((0xFF80U >> extra) | (code >> (6 * extra))));
  for (unsigned k = extra; k-- > 0;)
    text.push_back(static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU)));
}

/// Takes one character off the front: UTF-8 where that is valid, and otherwise Windows-1252.
inline char32_t take_character(std::string_view& bytes) {
  constexpr std::array<char32_t, 32> windows{
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  const char32_t lead = static_cast<unsigned char>(bytes[0]);
  const unsigned extra =
      (lead >= 0xC0 ? 1U : 0U) + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  char32_t code = lead & (0x7FU >> extra);
  bool valid = extra > 0 && lead < 0xF8 && bytes.size() > extra;
  for (unsigned k = 1; valid && k <= extra; ++k) {
    const char32_t next = static_cast<unsigned char>(bytes[k]);
    valid = (next & 0xC0U) == 0x80;
    code = (code << 6U) | (next & 0x3FU);
  }
  valid = valid && code >= least[extra] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  bytes.remove_prefix(valid ? extra + 1 : 1);
  if (valid) return code;
  return lead >= 0x80 && lead < 0xA0 ? windows[lead - 0x80] : lead;
}

/// Moves the plain ASCII at the front to the text. Most files have nothing else.
inline void take_ascii(std::string_view& bytes, std::string& text) {
  std::size_t end = 0;
  while (end < bytes.size() &&
         ((bytes[end] >= ' ' && bytes[end] <= '~') || bytes[end] == '\n' || bytes[end] == '\t'))
    ++end;
  text += bytes.substr(0, end);
  bytes.remove_prefix(end);
}

/// UTF-16 and UTF-32 are known by their byte-order mark, or by the zero bytes of their first
/// letter.
inline std::string to_utf8(std::string_view bytes) {
  using std::operator""sv;
  std::string text;
  text.reserve(bytes.size());
  const bool wide =
      bytes.size() >= 4 && (bytes.substr(2, 2) == "\0\0"sv || bytes.starts_with("\0\0"sv));
  const bool big = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  if (!big && !bytes.starts_with("\xFF\xFE") && (bytes.size() < 2 || bytes[1] != '\0')) {
    for (take_ascii(bytes, text); !bytes.empty(); take_ascii(bytes, text))
      append_utf8(text, take_character(bytes));
  }
  char32_t high = 0;
  for (const std::size_t unit = wide ? 4 : 2; bytes.size() >= unit; bytes.remove_prefix(unit)) {
    char32_t code = 0;
    for (std::size_t k = 0; k < unit; ++k)
      code = (code << 8U) | static_cast<unsigned char>(bytes[big ? k : unit - 1 - k]);
    if (code >= 0xD800 && code < 0xDC00) {
      high = code;
      continue;
    }
    if (code >= 0xDC00 && code < 0xE000)
      code = high == 0 ? 0xFFFD : 0x10000 + ((high - 0xD800) << 10U) + (code - 0xDC00);
    append_utf8(text, code > 0x10FFFF ? 0xFFFD : code);
    high = 0;
  }
  // Half a character at the end is most often a line end that was added as one byte.
  if (!bytes.empty() && bytes != "\n" && bytes != "\r\n" && bytes != "\x1A") text += '\0';
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

/// The plain form of a typographic dash, space, quote or line end.
inline char32_t plain_form(char32_t code) {
  if (code == 0x2212 || (code >= 0x2010 && code <= 0x2014) || code == 0xFE63 || code == 0xFF0D)
    return '-';
  if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000)
    return ' ';
  if (code == '\f' || code == '\v') return ' ';
  if (code >= 0x201C && code <= 0x201E) return '"';
  return code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029 ? '\n' : code;
}

/// The text with plain digits and marks, \n as the only line end, and nothing invisible.
inline std::string plain_text(std::string_view utf8) {
  std::string text;
  text.reserve(utf8.size() + 1);
  for (take_ascii(utf8, text); !utf8.empty(); take_ascii(utf8, text)) {
    if (utf8.starts_with("\r\r\n")) utf8.remove_prefix(1);
    if (utf8.starts_with("\r\n")) utf8.remove_prefix(1);
    const char32_t code = take_character(utf8);
    const bool invisible =
        code == 0xFEFF || (code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0x1A;
    if (!invisible) append_utf8(text, plain_form(code));
  }
  return text;
}

/// Valid UTF-8 on one line, with no control character: safe to put in a message or any file.
inline std::string printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const char32_t code = take_character(bytes);
    const bool control =
        code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF;
    append_utf8(text, control ? U' ' : code);
  }
  return text;
}

}  // namespace etr::detail
