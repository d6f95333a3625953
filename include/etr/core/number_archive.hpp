// Takes a state apart into plain numbers, and puts it together again, for another process.
#pragma once

#include <concepts>
#include <span>
#include <vector>

#include "etr/core/index.hpp"

namespace etr::detail {

/// For structs with a `serialize`, optionals, arrays and numbers. It writes, or if it was given
/// numbers, reads.
class NumberArchive {
 public:
  NumberArchive() = default;
  explicit NumberArchive(std::span<const double> source) : rest_(source), reading_(true) {}

  template <std::copyable... Items>
  void operator()(Items&... items) {
    (visit(items), ...);
  }

  std::vector<double>& written() { return written_; }

 private:
  template <std::copyable Item>
  void visit(Item& item) {
    if constexpr (requires { item.serialize(*this); }) {
      item.serialize(*this);
    } else if constexpr (requires { item.has_value(); }) {
      bool present = item.has_value();
      visit(present);
      if (present) visit(item ? *item : item.emplace());
    } else if constexpr (!std::is_arithmetic_v<Item>) {
      for (auto& element : item) visit(element);
    } else if (reading_) {
      item = static_cast<Item>(rest_.front());
      rest_ = rest_.subspan(1);
    } else {
      written_.push_back(static_cast<double>(item));
    }
  }

  std::vector<double> written_;
  std::span<const double> rest_;
  bool reading_ = false;
};

}  // namespace etr::detail
