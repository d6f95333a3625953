// Saves and restores an Optimizer or a Sweep. The format is text: a name and version, the state's
// numbers in order, and a checksum.
#pragma once

#include <vector>

#include <Eigen/Core>

#include "etr/io/files.hpp"
#include "etr/io/text/encoding.hpp"
#include "etr/io/text/reals.hpp"

namespace etr {
namespace detail {

/// The 64-bit Fowler-Noll-Vo hash.
inline std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
  return hash;
}

/// Takes a state apart into numbers. It writes them, or if it was given text, reads them.
class TextArchive {
 public:
  TextArchive() = default;
  TextArchive(std::string_view source, int version)
      : rest_(source), reading_(true), version_(version) {}

  template <std::destructible... Items>
  void operator()(Items&... items) {
    (visit(items), ...);
  }

  [[nodiscard]] const std::string& written() const { return written_; }
  [[nodiscard]] int version() const { return version_; }
  [[nodiscard]] bool exhausted() const { return rest_.empty(); }

 private:
  template <std::destructible Item>
  void visit(Item& item) {
    if constexpr (requires { item.serialize(*this); }) {
      item.serialize(*this);
    } else if constexpr (std::is_enum_v<Item> || std::same_as<Item, bool> ||
                         std::same_as<Item, char>) {
      auto code = static_cast<int>(item);  // NOLINT(bugprone-signed-char-misuse): cast back below
      number(code);
      item = static_cast<Item>(code);
    } else if constexpr (std::is_arithmetic_v<Item>) {
      number(item);
    } else if constexpr (requires { item.cols(); }) {
      const Index rows = length(item.rows());
      const Index columns = length(item.cols());
      require(!reading_ || rows * columns <= std::ssize(rest_), mismatch);
      require(columns == 1 || Item::ColsAtCompileTime != 1, mismatch);
      item.resize(rows, columns);
      for (Index k = 0; k < item.size(); ++k) number(item.data()[k]);
    } else {
      if constexpr (requires { item.resize(0); }) item.resize(length(std::ssize(item)));
      for (auto& element : item) visit(element);
    }
  }

  Index length(Index count) {
    number(count);
    require(!reading_ || (count >= 0 && count <= 1'000'000 + std::ssize(rest_)), mismatch);
    return count;
  }

  template <Printable Number>
  void number(Number& value) {
    if (!reading_) {
      std::array<char, 32> digits{};
      written_.append(digits.data(), std::to_chars(digits.data(), &digits.back(), value).ptr);
      written_ += ' ';
      return;
    }
    const char* const last = std::to_address(rest_.end());
    const auto [end, error] = read_number(rest_, value);
    require(error == std::errc() && end != last && *end == ' ', mismatch);
    rest_ = {end + 1, last};
  }

  static constexpr const char* mismatch = "it was saved by another kind of search";
  std::string written_;
  std::string_view rest_;
  bool reading_ = false;
  int version_ = state_version;
};

/// A line with a name and a version, a line of numbers, and a checksum.
struct SealedFormat {
  std::string_view name;
  std::string_view description;
  int version;

  template <std::destructible Content>
  [[nodiscard]] std::string sealed(Content& content) const {
    TextArchive archive;
    archive(content);
    const std::string body = text(name, ' ', version, '\n', archive.written(), '\n');
    return text(body, checksum(body), '\n');
  }

  template <std::destructible Content>
  void unseal(std::string_view bytes, Content& content) const {
    // An editor, or a copy from Windows, may have changed the encoding and the line ends.
    std::string plain = plain_text(to_utf8(bytes));
    plain.erase(plain.find_last_not_of(" \n") + 1);
    plain += '\n';
    bytes = plain;
    const std::string first = text(name, ' ');
    require(bytes.starts_with(first), "it is not ", description);
    const std::size_t start = bytes.find('\n') + 1;
    const std::size_t end = bytes.find('\n', start) + 1;
    require(end > 0 && end < bytes.size(), "it is cut short");
    const std::string_view saved = bytes.substr(first.size(), start - first.size() - 1);
    int own = version;
    while (own > 0 && saved != text(own)) --own;
    require(own > 0, "its format is version ", printable(saved.substr(0, 20)),
            ", but this etr reads versions 1 to ", version);
    require(bytes.substr(end) == text(checksum(bytes.substr(0, end)), '\n'),
            "it is damaged: its checksum does not match");
    TextArchive archive(bytes.substr(start, end - start - 1), own);
    archive(content);
    require(archive.exhausted(), "it was saved by another kind of search");
  }
};

inline constexpr SealedFormat state_format{"etr-state", "a saved state of etr", state_version};

}  // namespace detail

template <class T>
concept Resumable = std::copyable<T> && requires(T& search, detail::TextArchive& archive) {
  search.serialize(archive);
};

template <Resumable Search>
std::string state_of(Search search) {
  return detail::state_format.sealed(search);
}

/// `search` must have been made for the same problem and method. If the state does not fit it,
/// std::invalid_argument is thrown and `search` is left as it was.
template <Resumable Search>
void restore(Search& search, std::string_view state) {
  Search restored = search;
  detail::state_format.unseal(state, restored);
  search = std::move(restored);
}

/// Replaces the file atomically.
template <Resumable Search>
void save(const Search& search, const std::filesystem::path& path) {
  replace_file(path, [&](std::ostream& file) { file << state_of(search); });
}

template <Resumable Search>
void load(Search& search, const std::filesystem::path& path) {
  const std::string state = detail::read_bytes(path, 4096 * detail::megabyte);
  try {
    restore(search, state);
  } catch (const std::invalid_argument& error) {
    detail::refuse(path.string(), ": cannot resume, because ", error.what());
  }
}

}  // namespace etr
