// Several bodies: how soon known packings are reached, against other ways of choosing starts, and
// the records of docs/records.md.
// Usage: bench-several known|race [SEEDS], cost [RUNS], triangles [SECONDS]
#include <etr/optimize.hpp>

#include "mixture_cases.hpp"
#include "packing_task.hpp"
#include "table.hpp"

namespace {

using bench::fixed;
using etr::detail::Placement;
using etr::detail::RandomDraws;

void reach(int seeds) {
  bench::heading({"Case", "Level", "Within 1e-9", "Median s", "Slowest s"});
  for (const bench::MixtureCase& own : bench::mixture_cases()) {
    std::vector<double> seconds;
    long reached = 0;
    for (int seed = 0; seed < seeds; ++seed) {
      const etr::PackOptions options{.seed = static_cast<std::uint64_t>(seed),
                                     .target = own.density - 1e-9};
      const auto attempt = [&](const auto& mixture) {
        reached += etr::pack(mixture, own.group, options).best().density >= *options.target - 1e-11
                       ? 1
                       : 0;
      };
      seconds.push_back(bench::seconds_of([&] { std::visit(attempt, own.mixture); }));
    }
    bench::row({own.name, own.level, bench::out_of(reached, seeds),
                fixed(bench::median(seconds), 3), fixed(std::ranges::max(seconds), 3)});
  }
}

/// Whether that seed reaches the target within that many seconds.
using Attempt = std::function<bool(unsigned, double)>;

struct Lap {
  double mean;
  bool bound;  // if nothing was reached, the mean is only a lower bound

  [[nodiscard]] std::string cell() const {
    return (bound ? "> " : "") + fixed(1e3 * mean, mean < 0.1 ? 1 : 0);
  }
};

/// The time spent for each success. An entrant gets no further seed after a few seconds.
Lap lap_of(const Attempt& attempt, int seeds) {
  constexpr double patience = 4;
  double spent = 0;
  int reached = 0;
  for (int seed = 0; seed < seeds && spent < patience; ++seed)
    spent += bench::seconds_of([&] { reached += attempt(seed, patience - spent) ? 1 : 0; });
  return {spent / std::max(reached, 1), reached == 0};
}

/// Every entrant but etr is spared the set-up and the exact check.
template <int Dim>
class MixtureCourse {
 public:
  MixtureCourse(const etr::Mixture<Dim>& mixture, const bench::MixtureCase& own)
      : mixture_(mixture),
        target_(own.density - 1e-9),
        job_(etr::detail::make_jobs(mixture, etr::groups<Dim>(own.group),
                                    etr::PackingObjective::contact)[0]) {}

  [[nodiscard]] std::array<Lap, 6> laps(int seeds) const {
    Lap peer{1e9, true};
    for (const peers::Peer kind : {peers::Peer::cmaes, peers::Peer::sade, peers::Peer::crs2}) {
      const Lap lap = lap_of(by_peer(kind), seeds);
      if (std::pair(lap.bound, lap.mean) < std::pair(peer.bound, peer.mean)) peer = lap;
    }
    return {lap_of(by_etr(), seeds),
            lap_of(as_one_body(), seeds),
            lap_of(from_draws(0), seeds),
            peer,
            lap_of(from_draws(etr::detail::walking::symmetric_share), seeds),
            lap_of(by_trust_region(), seeds)};
  }

 private:
  [[nodiscard]] Attempt by_etr() const {
    return [this](unsigned seed, double seconds) {
      const etr::PackOptions options{
          .seed = seed, .threads = 1, .seconds = seconds, .target = target_};
      return etr::pack(mixture_, job_.group, options).stop == etr::PackStop::target;
    };
  }

  /// Squeezed and polished as etr's starts are. It gives up below `least`.
  [[nodiscard]] double settled(const Placement<Dim>& start, double least) const {
    const etr::detail::PolishSettings settings{etr::detail::tuning::crowd_looseness, least};
    return job_.problem.density(
        polished(job_.problem, squeezed(job_.problem, start), settings, true));
  }

  template <std::invocable<RandomDraws&, double> Run>
  [[nodiscard]] Attempt repeating(Run run) const {
    return [this, run](unsigned seed, double seconds) {
      RandomDraws random((etr::RandomStream(seed)));
      double best = 0;
      while (best < target_ && seconds > 0)
        seconds -= bench::seconds_of([&] { best = std::max(best, run(random, best)); });
      return best >= target_;
    };
  }

  /// Uniform starts, scaled to contact and polished as one body's are.
  [[nodiscard]] Attempt as_one_body() const {
    return repeating([&problem = job_.problem](RandomDraws& random, double best) {
      return problem.density(polished(problem,
                                      problem.scaled_to_contact(random.placement(problem), 0),
                                      {.least_density = best}));
    });
  }

  [[nodiscard]] Attempt from_draws(double symmetric_share) const {
    return repeating([=, this](RandomDraws& random, double best) {
      std::optional<Placement<Dim>> start;
      if (random.chance(symmetric_share)) start = job_.symmetric->draw(job_.problem, random);
      return settled(start ? *start : random.placement(job_.problem), best);
    });
  }

  /// The optimiser, with the polished density of a start as its objective.
  [[nodiscard]] Attempt by_trust_region() const {
    return [this](unsigned seed, double seconds) {
      etr::Optimizer optimizer(job_.problem.variables(),
                               {.seed = seed, .max_seconds = seconds, .target = target_},
                               etr::Method{}, etr::Goal::maximize);
      while (!optimizer.done()) {
        const Eigen::VectorXd x = optimizer.ask(1).transpose();
        optimizer.tell(Eigen::VectorXd::Constant(
            1, settled(job_.problem.read(x),
                       optimizer.result().feasible ? optimizer.result().value : 0)));
      }
      return optimizer.result().stop == etr::Stop::target;
    };
  }

  /// Two generations of 12 points on the scale-to-contact objective, and then the polish.
  [[nodiscard]] Attempt by_peer(peers::Peer kind) const {
    return [=, this](unsigned seed, double seconds) {
      peers::Task task = packing_task(job_.problem, target_, seconds);
      task.generations = 2;
      task.polish = [this, best = 0.0](const double* x) mutable {
        const auto point = Eigen::VectorXd::Map(x, std::ssize(job_.problem.variables()));
        return -(best = std::max(best, settled(job_.problem.read(point), best)));
      };
      const int least_for_crs2 = static_cast<int>(task.lower.size()) + 2;
      return peers::solve(kind, task, kind == peers::Peer::crs2 ? least_for_crs2 : 12, 1, seed)
          .reached;
    };
  }

  etr::Mixture<Dim> mixture_;
  double target_;
  etr::detail::Job<Dim> job_;
};

void race_starts(int seeds) {
  bench::heading(
      {"Case", "etr", "Uniform", "Uniform, squeezed", "Best peer", "No hops", "Trust region"});
  std::vector<bench::MixtureCase> cases = bench::mixture_cases();
  std::erase_if(cases, [](const bench::MixtureCase& own) { return own.level == "easy"; });
  std::array<Lap, 6> means{};
  for (const bench::MixtureCase& own : cases) {
    const auto run = [&]<int Dim>(const etr::Mixture<Dim>& mixture) {
      return MixtureCourse<Dim>(mixture, own).laps(seeds);
    };
    std::vector<std::string> cells{own.name};
    for (std::size_t k = 0; const Lap& lap : std::visit(run, own.mixture)) {
      cells.push_back(lap.cell());
      means[k] = {means[k].mean + std::log(lap.mean), means[k].bound || lap.bound};
      ++k;
    }
    bench::row(cells);
  }
  std::vector<std::string> cells{"geometric mean"};
  for (const auto& [sum, bound] : means)
    cells.push_back(Lap{std::exp(sum / static_cast<double>(cases.size())), bound}.cell());
  bench::row(cells);
}

void cost(int runs) {
  bench::heading({"Tetrahedra in P1", "ms a run"});
  for (const int count : {4, 8, 16}) {
    const etr::Mixture<3> mixture{{built_in<3>("tetrahedron"), count}};
    const double seconds =
        bench::seconds_of([&] { etr::pack(mixture, "P1", {.threads = 1, .runs = runs}); });
    bench::row({std::to_string(count), fixed(1e3 * seconds / runs, 1)});
  }
}

/// A polygon of tangents that contains the curved triangle, with only the triangle's own area.
etr::Shape<2> curved_triangle(double curvature) {
  using etr::detail::Point;
  constexpr int tangents = 200;
  const double radius = 1 / curvature;
  const double half = std::asin(curvature * std::numbers::sqrt3 / 2);
  etr::detail::Cloud<2> points;
  for (int side = 0; side < 3; ++side) {
    const auto turn = rotation_by(Point<1>{etr::detail::two_pi * side / 3});
    points.push_back(turn * Point<2>{-1, 0});
    for (int k = 0; k < tangents; ++k) {
      const Point<2> outward = rotation_by(Point<1>{half * ((2.0 * k + 1) / tangents - 1)})[0];
      points.push_back(turn * (radius / std::cos(half / tangents) * outward +
                               Point<2>{0.5 - radius * std::cos(half), 0}));
    }
  }
  const double segment = radius * radius * (half - std::sin(half) * std::cos(half));
  return {{{to_eigen(points)}}, 3 * (std::numbers::sqrt3 / 4 + segment)};
}

void triangles(int seconds) {
  bench::heading({"k", "Group", "Density", "Found"});
  for (const double curvature : {0.3, 0.4, 0.6, 0.65, 0.7, 0.8, 0.9}) {
    const etr::PackResult<2> result =
        etr::pack(curved_triangle(curvature), "p2,pg,p2gg,p3,p6", {.seconds = seconds});
    bench::row({fixed(curvature, 2), result.best().group.name(),
                fixed(std::floor(1e6 * result.best().density) / 1e6, 6),
                std::to_string(result.found[0].times_found)});
  }
}

}  // namespace

int main(int count, char** words) {
  return bench::run(
      count, words, 20,
      {{"known", reach}, {"race", race_starts}, {"cost", cost}, {"triangles", triangles}});
}
