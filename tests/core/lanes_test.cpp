#include <etr/core/elementary.hpp>
#include <etr/core/random.hpp>

#include "testing.hpp"

using namespace etr::detail;

TEST_CASE("Threefry gives its authors' known answer") {
  const auto words = threefry<std::uint64_t>({0, 0}, 0, 0);
  CHECK(words[0] == 0xF167B032C3B480BDU);
  CHECK(words[1] == 0xE91F9FEE4B7A6FB5U);
}

TEST_CASE("Xoroshiro follows its recurrence") {
  Generator<std::uint64_t> generator{1, 2};
  CHECK(generator() == 3);
  CHECK(generator() == 0x6001030003U);
  CHECK(generator() == 0x20C102C302000C03U);
}

TEST_CASE("Each lane of a generator equals the scalar one") {
  const etr::RandomStream stream = etr::RandomStream(0).split(5);
  LaneBits positions{};
  for (int lane = 0; lane < lane_count; ++lane) positions[lane] = 100 + lane;
  const LaneBits words = Generator<LaneBits>::at(stream, positions)();
  for (int lane = 0; lane < lane_count; ++lane)
    CHECK(words[lane] == Generator<std::uint64_t>::at(stream, 100 + lane)());
  CHECK(stream.uniform(0) != etr::RandomStream(0).split(6).uniform(0));
}

TEST_CASE("The elementary functions agree with the standard library") {
  double worst = 0;
  for (int k = -2000; k <= 2000; ++k) {
    const double turns = k / 1600.0;
    const auto [c, s] = phasor_of_turns(splat<Lanes>(turns));
    const double back = turns_of(3.0 * c, 3.0 * s)[0];
    worst =
        std::max({worst, std::abs(c[0] - std::cos(two_pi * turns)),
                  std::abs(s[0] - std::sin(two_pi * turns)), std::abs(centred_turns(back - turns)),
                  std::abs(exponential(splat<Lanes>(4 * turns))[0] / std::exp(4 * turns) - 1),
                  std::abs(inverse_root(splat<Lanes>(k + 2001))[0] * std::sqrt(k + 2001) - 1)});
    REQUIRE((back >= 0 && back <= 1));
  }
  CHECK(worst < 2e-15);
}
