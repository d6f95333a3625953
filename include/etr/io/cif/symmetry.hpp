// The symmetry of a CIF's block: its operations and its symbol, each checked against the other.
#pragma once

#include "etr/io/cif/group_tables.hpp"
#include "etr/io/cif/operations.hpp"

namespace etr::detail {

/// One way to read it.
struct CifSymmetry {
  std::vector<Isometry> operations;
  std::string warning{};
};

inline std::vector<Isometry> parse_triplets(const std::vector<std::string>& triplets) {
  std::vector<Isometry> operations;
  operations.reserve(triplets.size());
  for (const std::string& triplet : triplets) operations.push_back(parse_triplet(triplet));
  return operations;
}

inline bool are_among(const std::vector<Isometry>& some, const std::vector<Isometry>& all,
                      const Point<3>& origin = {}) {
  return std::ranges::all_of(some, [&](const Isometry& own) { return is_among(own, all, origin); });
}

/// It is the same in every setting.
inline Index point_group_order(const std::vector<Isometry>& operations) {
  return std::ssize(operations) / std::ranges::count_if(operations, [&](const Isometry& own) {
           return norm(own.turn - operations[0].turn) < 1e-6;
         });
}

inline bool is_closed(const std::vector<Isometry>& operations) {
  for (const Isometry& a : operations) {
    for (const Isometry& b : operations) {
      if (!is_among({a.turn * b.turn, a.turn * b.shift + a.shift}, operations)) return false;
    }
  }
  return true;
}

/// About any origin in twenty-fourths of the cell.
inline bool are_one_group(const std::vector<Isometry>& a, const std::vector<Isometry>& b) {
  constexpr int parts = 24;
  for (int code = 0; code < parts * parts * parts; ++code) {
    const std::array steps{code % parts, code / parts % parts, code / parts / parts};
    const Point<3> origin =
        (1.0 / parts) * Point<3>{1.0 * steps[0], 1.0 * steps[1], 1.0 * steps[2]};
    if (are_among(a, b, origin) && are_among(b, a, -1.0 * origin)) return true;
  }
  return false;
}

/// From spellings such as P2(1)/c, P 2~1~/c (No. 14), P1bar, and the ICSD's F d -3 m Z.
inline std::string plain_symbol(const std::string& name, const Point<6>& cell) {
  std::string symbol = lower_case(name);
  symbol = symbol.substr(0, std::min({symbol.find("(no"), symbol.find(" no"), symbol.find('#')}));
  symbol = trimmed(without(symbol, "()_~{}$\\\r\n"));
  if (const std::size_t at = symbol.find("bar"); at != std::string::npos && at > 0) {
    const bool after = is_digit(symbol[at - 1]) && !is_digit(symbol[at + 3]);
    symbol.erase(at, 3).insert(after ? at - 1 : at, "-");
  }
  for (const auto& [ending, choice] :
       {std::pair(" z", ":2"), {" s", ":1"}, {" h", ":h"}, {" r", ":r"}}) {
    if (symbol.ends_with(ending)) symbol.replace(symbol.size() - 2, 2, choice);
  }
  // A short monoclinic symbol leaves the unique axis to the cell.
  const std::string tight = without(symbol, " ");
  const bool monoclinic =
      tight.size() > 1 && is_letter(tight[0]) &&
      std::ranges::count(words_of("2 21 m a b c n"), tight.substr(1, tight.find('/') - 1)) > 0;
  if (!monoclinic || cell[4] != 90 || (cell[3] == 90) == (cell[5] == 90)) return symbol;
  return cell[5] != 90 ? text(tight[0], " 1 1 ", tight.substr(1))
                       : text(tight[0], ' ', tight.substr(1), " 1 1");
}

/// Those of the group that is named, or none. With two origins and no word of which, both.
inline std::vector<CifSymmetry> named_symmetries(const CifBlock& block, const std::string& name,
                                                 const Point<6>& cell, const GroupTables& tables) {
  const std::string hall =
      block.first({"_space_group_name_hall", "_symmetry_space_group_name_hall"});
  if (const auto own =
          parse_triplets(hall.empty() ? std::vector<std::string>() : tables.by_hall(hall));
      !own.empty())
    return {{own}};
  if (name.empty() || name.size() > 60) return {};
  const auto find = [&](const std::string& symbol) {
    return parse_triplets(tables.by_name(symbol, cell[3], cell[5]));
  };
  const std::string symbol = plain_symbol(name, cell);
  const std::vector<Isometry> usual = find(symbol);
  if (usual.empty()) return {};
  const std::string code = block.first({"_space_group_it_coordinate_system_code"}).substr(0, 1);
  const std::vector<Isometry> second =
      symbol.find(':') == std::string::npos ? find(symbol + ":2") : std::vector<Isometry>();
  if (second.empty() || are_among(second, usual) || code == "1") return {{usual}};
  if (code == "2") return {{second}};
  const std::string doubt =
      text(TextFile::quoted(name), " has two origins, and the file names neither: choice ");
  return {{second, doubt + "2 is taken"}, {usual, doubt + "1 is taken"}};
}

/// The likeliest first. `cell` has its lengths and angles.
inline std::vector<CifSymmetry> cif_symmetries(const CifBlock& block, const Point<6>& cell,
                                               const GroupTables& tables) {
  constexpr std::size_t most_operations = 768;
  std::vector<std::string> triplets = block.values("_space_group_symop_operation_xyz");
  if (triplets.empty()) triplets = block.values("_symmetry_equiv_pos_as_xyz");
  require(triplets.size() <= most_operations, "it has over the limit of ", most_operations,
          " operations");
  const std::vector<Isometry> listed = parse_triplets(triplets);
  const std::string name = block.first(
      {"_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m", "_space_group_it_number",
       "_symmetry_int_tables_number", "_space_group_name_hall", "_symmetry_space_group_name_hall"});
  std::vector<CifSymmetry> named = named_symmetries(block, name, cell, tables);
  if (listed.empty()) {
    require(!name.empty(), "it has neither symmetry operations nor a space group");
    require(!named.empty(), "unknown space group ", TextFile::quoted(name));
    return named;
  }
  const bool closed = is_closed(listed);
  // A number gives no setting, so only the order of the point group can be checked.
  if (closed &&
      (named.empty() || are_one_group(listed, named[0].operations) ||
       (is_whole(name) && point_group_order(listed) == point_group_order(named[0].operations))))
    return {{listed}};
  std::erase_if(named, [&](const CifSymmetry& own) { return !are_among(listed, own.operations); });
  for (CifSymmetry& own : named)
    own.warning = text("it lists only ", listed.size(), " of the ", own.operations.size(),
                       " operations of ", TextFile::quoted(name), ", and all are used");
  if (closed)
    named.push_back({listed, text("its operations are not those of ", TextFile::quoted(name),
                                  ", and are used as they are listed")});
  require(!named.empty(), "its symmetry operations are no group: the product of two is missing");
  return named;
}

}  // namespace etr::detail
