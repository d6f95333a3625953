// Packs two kinds of shape together.
#include <iostream>

#include <etr/pack.hpp>

int main() {
  const etr::Mixture<2> tiles{{etr::regular_polygon(6), 1},
                              {etr::scaled(etr::regular_polygon(3), std::numbers::inv_sqrt3), 2}};
  const etr::Packing<2> best = etr::pack(tiles, "p1", {.runs = 30}).best();
  std::cout << "density " << best.density << ", shapes";
  for (const etr::Copy<2>& copy : best.copies()) std::cout << ' ' << copy.shape;
  std::cout << '\n';
}
