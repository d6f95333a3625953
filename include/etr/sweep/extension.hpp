// How a search goes beyond the one that saved a checkpoint. Each has a signature of items between
// commas, such as "seed 0, keep 5, runs 100, groups P21 P-1".
#pragma once

#include <algorithm>

#include "etr/core/checks.hpp"
#include "etr/core/words.hpp"

namespace etr::detail {

class Signature {
 public:
  std::string fixed;  // the items that cannot change
  std::string keep;
  std::string runs;
  std::vector<std::string> groups;

  explicit Signature(std::string_view words) {
    for (const std::string_view item : words_of(words, ",")) {
      const std::vector<std::string_view> own = words_of(item);
      if (own.size() == 2 && (own[0] == "keep" || own[0] == "runs")) {
        (own[0] == "keep" ? keep : runs) = own[1];
      } else if (!own.empty() && own[0] == "groups") {
        groups.assign(own.begin() + 1, own.end());
      } else if (item != " timed") {
        fixed += item;
      }
    }
  }
};

struct Extension {
  std::vector<std::size_t> places;  // of the saved groups, among today's
  std::size_t groups;
  bool keeps_more;
  bool runs_more;

  /// Throws unless `own` is the saved search, with other limits or more groups.
  static Extension of(const std::string& saved, const std::string& own, bool may_add_groups) {
    const Signature before(saved);
    const Signature now(own);
    require(before.fixed == now.fixed && (may_add_groups || before.groups == now.groups),
            "it was saved for another search: ", saved);
    const auto is_less = [](const std::string& a, const std::string& b) {
      return !a.empty() && !b.empty() && std::pair(a.size(), a) < std::pair(b.size(), b);
    };
    require(!is_less(now.keep, before.keep), "it was saved for another search, which keeps ",
            before.keep, "; it can keep more, but not fewer");
    require(!is_less(now.runs, before.runs), "it was saved for another search, of ", before.runs,
            " runs; it can have more, but not fewer");
    Extension extension{{}, now.groups.size(), now.keep != before.keep, now.runs != before.runs};
    for (const std::string& group : before.groups) {
      extension.places.push_back(std::ranges::find(now.groups, group) - now.groups.begin());
      require(extension.places.back() < extension.groups,
              "it was saved for another search, which has the group ", group,
              "; it can have more groups, but not fewer");
    }
    if (before.groups == now.groups) extension.places.clear();
    return extension;
  }

  /// Moves the saved lists to their places. Both have each group's list in turn, perhaps several
  /// times.
  template <std::movable List>
  void place(std::vector<List>& saved, std::vector<List> fresh) const {
    require(saved.size() == (places.empty() ? fresh.size() : fresh.size() / groups * places.size()),
            "it lists the wrong number of groups");
    if (places.empty()) return;
    for (std::size_t k = 0; k < saved.size(); ++k)
      fresh[k / places.size() * groups + places[k % places.size()]] = std::move(saved[k]);
    saved = std::move(fresh);
  }
};

}  // namespace etr::detail
