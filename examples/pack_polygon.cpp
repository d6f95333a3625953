// Packs a polygon of one's own, polishes a packing of one's own, and draws the result.
#include <fstream>
#include <iostream>

#include <etr/io/svg.hpp>
#include <etr/pack.hpp>

int main() {
  const etr::Shape<2> house = etr::polygon(etr::Points<2>{{0, 2, 2, 1, 0},    // x
                                                          {0, 0, 1, 2, 1}});  // y
  const etr::PackResult<2> result = etr::pack(house, "p2,pg,p4", {.seed = 1});
  std::cout << result.best().group.name() << " density " << result.best().density << '\n';

  const etr::Packing<2> loose{.group = etr::PlaneGroup("p2"),
                              .lattice = etr::Matrix<2>{{3, 1}, {0, 6}},
                              .position = etr::Vector<2>(0.25, 0.25),
                              .rotation = etr::Matrix<2>{{1, 0}, {0, 1}}};
  const etr::Packing<2> tight = etr::polish(house, loose);
  std::cout << "polished to " << tight.density << '\n';

  std::ofstream picture("house.svg");
  etr::write_svg(picture, {{"house", house}, result});
  return etr::overlaps(house, tight) ? 1 : 0;
}
