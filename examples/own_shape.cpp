// Packs a convex body that is known only by its support function.
#include <iostream>

#include <etr/pack.hpp>

namespace {

struct Cone {  // of radius 1 and height 2
  static etr::Vector<3> support(const etr::Vector<3>& along) {
    const double across = std::hypot(along[0], along[1]);
    if (2 * along[2] >= across) return {0, 0, 2};
    return across > 0 ? etr::Vector<3>(along[0] / across, along[1] / across, 0)
                      : etr::Vector<3>(0, 0, 0);
  }
  static double volume() { return 2 * std::numbers::pi / 3; }
};

}  // namespace

int main() {
  const etr::PackResult<3> cones = etr::pack(etr::convex_body<3>(Cone{}), "P-1", {.runs = 30});
  std::cout << "density " << cones.best().density << '\n';
}
