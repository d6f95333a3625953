// All the symmetry that a packing of shapes has, by any finder of space groups.
#pragma once

#include "etr/io/crystals/symmetry.hpp"
#include "etr/packing/operations.hpp"

namespace etr::detail {

/// The space group of a stack of each plane group, with a polar axis.
inline constexpr std::array stacked_groups{1,  3,  6,   7,   8,   25,  28,  32, 35,
                                           75, 99, 100, 143, 156, 157, 168, 183};

/// The finder sees the orbits of two points at general positions, which have just these
/// operations.
template <int Dim>
std::optional<FullSymmetry> symmetry_named(GroupFinder find, const PackingOperations<Dim>& own) {
  const double size = std::pow(std::abs(determinant(own.primitive)), 1.0 / Dim);
  const Linear<Dim> to_fractional = inverse(own.primitive);
  AtomsInCell cell{};
  cell.lattice[2][2] = 1.37;
  for (int k = 0; k < Dim * Dim; ++k)
    cell.lattice.at(k / Dim).at(k % Dim) = own.primitive[k % Dim][k / Dim] / size;
  for (int element = 1;
       const Point<3>& point : Cloud<3>{{0.1371, 0.2917, 0.4133}, {0.3613, 0.0793, 0.2251}}) {
    for (const Pose<Dim>& operation : own.operations) {
      const Point<Dim> image =
          operation.rotation * (own.primitive * slice<0, Dim>(point)) + operation.centre;
      cell.positions.push_back(
          slice<0, 3>(joined(to_fractional * image, Point<1>{point[2]})).entries);
      cell.elements.push_back(element);
    }
    ++element;
  }
  int number = find(std::move(cell), 3e-4).group;
  if (Dim == 2)
    number =
        static_cast<int>(std::ranges::find(stacked_groups, number) - stacked_groups.begin() + 1) %
        18;
  if (number == 0) return std::nullopt;
  return FullSymmetry{number, own.bodies / static_cast<double>(own.operations.size())};
}

/// Molecules in space are judged by their atoms. A cell of very many bodies is passed over.
template <int Dim>
void add_packing_symmetry_by(GroupFinder find, Report<Dim>& report, std::optional<int> threads) {
  constexpr Index most_copies = 1536;
  if constexpr (Dim == 3) {
    if (report.has_atoms()) return add_full_symmetry_by(find, report, threads);
  }
  std::vector<ShapeSymmetry<Dim>> symmetries;
  symmetries.reserve(report.shape_count());
  for (int k = 0; k < report.shape_count(); ++k)
    symmetries.emplace_back(report.subject_of(k).shape);
  parallel_for(
      std::ssize(report.result.found), threads.value_or(available_threads()), [&](Index k) {
        Found<Dim>& found = report.result.found[k];
        const Group<Dim>& group = found.packing.group;
        const Index independent = 1 + std::ssize(found.packing.others);
        if (group.order() * independent > most_copies) return;
        const PackingOperations<Dim> own(symmetries, found.packing);
        const bool has_no_more =
            own.bodies == static_cast<double>(independent * std::ssize(own.operations)) &&
            std::ssize(own.operations) == primitive_order(group);
        found.symmetry = has_no_more
                             ? FullSymmetry{group.number(), static_cast<double>(independent)}
                             : symmetry_named(find, own);
      });
}

}  // namespace etr::detail
