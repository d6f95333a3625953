// A JSON file whose errors name the line and the member. Needs nlohmann-json.
#pragma once

#include <map>

#include <nlohmann/json.hpp>

#include "etr/io/files.hpp"
#include "etr/io/text/encoding.hpp"

namespace etr::detail {

using Json = nlohmann::json;

/// As naming(), for nlohmann-json's complaints too.
template <std::invocable Work>
auto within(std::string_view place, const Work& work) {
  try {
    return naming(place, work);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    refuse(place, ": ", printable(cause.substr(cause.find("] ") + 2, 200)));
  }
}

/// Returns read(value) for the object's member of that name.
template <std::invocable<const Json&> Read>
auto member(const Json& object, const char* name, const Read& read) {
  require(object.is_object(), "an object with '", name, "' is needed");
  require(object.contains(name), "'", name, "' is missing");
  return within(text("'", name, "'"), [&] { return read(object[name]); });
}

template <std::copyable T>
T json_as(const Json& value) {
  return value.get<T>();
}

inline Index json_whole(const Json& value) {
  const double number = value.get<double>();
  require(number >= 0 && number < 1e15 && number == std::floor(number),
          "a whole number is needed, not ", number);
  return static_cast<Index>(number);
}

/// Calls visit(item) for each item of the list that is the object's member of that name.
template <std::invocable<const Json&> Visit>
void for_each_item(const Json& object, const char* name, const Visit& visit) {
  member(object, name, [&](const Json& list) {
    require(list.is_array(), "a list is needed");
    for (const Json& item : list) visit(item);
  });
}

class JsonFile {
 public:
  explicit JsonFile(std::string_view bytes) {
    const std::string utf8 = to_utf8(bytes);
    find_lines(utf8);
    root_ = Json::parse(utf8);
  }

  [[nodiscard]] bool has(const char* name) const { return root_.contains(name); }

  template <std::invocable<const Json&> Read>
  auto get(const char* name, const Read& read) const {
    if (!lines_.contains(name)) return member(root_, name, read);
    return naming(text("line ", lines_.at(name)[0]), [&] { return member(root_, name, read); });
  }

  /// Calls visit(item) for each object of a list. An error names it as `noun` and its number.
  template <std::invocable<const Json&> Visit>
  void for_each(const char* name, const char* noun, const Visit& visit) const {
    get(name, [](const Json& list) {
      require(list.is_array() && std::all_of(list.begin(), list.end(),
                                             [](const Json& item) { return item.is_object(); }),
              "a list of objects is needed");
    });
    for (std::size_t k = 1; const Json& item : root_[name]) {
      const bool located = lines_.contains(name) && k < lines_.at(name).size();
      within(text(located ? text("line ", lines_.at(name)[k], ": ") : "", noun, ' ', k),
             [&] { visit(item); });
      ++k;
    }
  }

 private:
  static constexpr int deepest = 32;

  /// nlohmann-json keeps no positions, and has no limit on depth.
  void find_lines(std::string_view json) {
    Index line = 1;
    int depth = 0;
    std::string_view word;
    std::vector<Index>* current = nullptr;
    for (std::size_t k = 0; k < json.size(); ++k) {
      const char c = json[k];
      if (c == '\n' || (c == '\r' && json.substr(k + 1, 1) != "\n")) ++line;
      if (c == '"') {
        const std::size_t start = ++k;
        while (k < json.size() && json[k] != '"') k += json[k] == '\\' ? 2 : 1;
        word = json.substr(start, k - start);
      }
      if (c == ':' && depth == 1) current = &(lines_[std::string(word)] = {line});
      if (c == '}' || c == ']') depth = std::max(depth - 1, 0);
      if (c != '{' && c != '[') continue;
      require(++depth <= deepest, "line ", line, ": its lists are nested too deeply");
      if (depth == 3 && current != nullptr) current->push_back(line);
    }
  }

  Json root_;
  // For each outermost member, as it is spelt: the line of its name, then those of its items.
  std::map<std::string, std::vector<Index>> lines_;
};

}  // namespace etr::detail
