// The mean time, on one thread, to come within 1e-9 of each known density: etr, etr with a part
// left out, and other optimisers on etr's objective.
// Usage: bench-race plane|space [SEEDS]
#include "known_densities.hpp"
#include "packing_task.hpp"
#include "shapes.hpp"
#include "table.hpp"

namespace {

using peers::Peer;

/// Seconds for all seeds, after which an entrant is given up and its time is only a lower bound.
constexpr double patience = 10;

struct Entrant {
  std::string name;
  /// Whether that seed reaches the target within that many seconds.
  std::function<bool(unsigned, double)> attempt;
};

struct Lap {
  std::string name;
  double mean;
  bool bound;

  [[nodiscard]] std::string cell() const {
    return (bound ? "> " : "") + bench::fixed(1e3 * mean, mean < 0.01 ? 2 : 0);
  }
};

/// The entrant that finishes all seeds soonest. Each is stopped once it is behind, so the last
/// winner goes first.
Lap fastest(std::vector<Entrant> entrants, int seeds, const std::string& favourite = "") {
  std::ranges::partition(entrants, [&](const Entrant& own) { return own.name == favourite; });
  Lap best{"none", patience / seeds, true};
  for (const Entrant& entrant : entrants) {
    const double allowance = best.mean * seeds;
    double spent = 0;
    bool reached = true;
    for (int seed = 0; seed < seeds && reached && spent < allowance; ++seed)
      spent += bench::seconds_of([&] { reached = entrant.attempt(seed, allowance - spent); });
    if (reached && spent < allowance) best = {entrant.name, spent / seeds, false};
  }
  return best;
}

template <int Dim>
class Course {
 public:
  explicit Course(const known::Density& row)
      : shape_(built_in<Dim>(row.shape)),
        group_(row.group),
        target_(row.density - 1e-9),
        problem_(
            etr::detail::make_jobs<Dim>({{shape_}}, {group_}, etr::PackingObjective::contact)[0]
                .problem),
        densest_(etr::pack(shape_, group_, {.threads = 1, .target = target_}).best()) {}

  /// Its time includes setting up the problem and the exact check.
  [[nodiscard]] Entrant by_etr(bool polish) const {
    return {
        "etr", [this, polish](unsigned seed, double seconds) {
          const etr::PackOptions options{
              .seed = seed, .threads = 1, .seconds = seconds, .target = target_, .polish = polish};
          return etr::pack(shape_, group_, options).stop == etr::PackStop::target;
        }};
  }

  /// Each run polishes one uniformly random point, and gives up on losers as etr's runs do.
  [[nodiscard]] Entrant without_search() const {
    return {"polish", [this](unsigned seed, double seconds) {
              pay_overheads();
              const etr::RandomStream random(seed);
              std::vector<double> x;
              double best = 0;
              for (long draw = 0; best < target_ && seconds > 0; x.clear()) {
                for (const etr::Variable& v : problem_.variables())
                  x.push_back(v.lower + (v.upper - v.lower) * random.uniform(draw++));
                seconds -= bench::seconds_of(
                    [&] { best = std::max(best, polished_density(x.data(), best)); });
              }
              return best >= target_;
            }};
  }

  /// With the polish, a peer's run is cut short after a few generations, as etr's is.
  [[nodiscard]] std::vector<Entrant> by_peers(bool polish) const {
    std::vector<Entrant> entrants;
    for (const Peer peer : {Peer::cmaes, Peer::sade, Peer::crs2}) {
      for (const int population : {12, 30, 100}) {
        for (const unsigned generations : polish ? std::vector{2U, 20U} : std::vector{0U}) {
          entrants.push_back(
              {name(peer) + " " + std::to_string(population),
               [=, this](unsigned seed, double seconds) {
                 if (polish) pay_overheads();
                 return peers::solve(peer, task(seconds, generations), population, 1, seed).reached;
               }});
        }
      }
    }
    return entrants;
  }

 private:
  /// The same set-up and check as etr's, for the entrants that share its polish. The plain peers
  /// are spared them.
  void pay_overheads() const {
    etr::detail::make_jobs<Dim>({{shape_}}, {group_}, etr::PackingObjective::contact);
    if (etr::overlaps(shape_, densest_)) throw std::logic_error("the packing overlaps");
  }

  [[nodiscard]] double polished_density(const double* x, double least) const {
    const auto start = problem_.place(Eigen::VectorXd::Map(x, std::ssize(problem_.variables())));
    return problem_.density(polished(problem_, start, {.least_density = least}));
  }

  [[nodiscard]] peers::Task task(double seconds, unsigned generations) const {
    peers::Task task = packing_task(problem_, target_, seconds);
    if (generations == 0) return task;
    task.generations = generations;
    task.polish = [this, best = 0.0](const double* x) mutable {
      return -(best = std::max(best, polished_density(x, best)));
    };
    return task;
  }

  etr::Shape<Dim> shape_;
  etr::Group<Dim> group_;
  double target_;
  etr::detail::Problem<Dim> problem_;
  etr::Packing<Dim> densest_;
};

void print(const std::string& shape, const std::string& group, const std::array<Lap, 5>& laps) {
  const auto& [whole, peer, unsearched, unpolished, polished_peer] = laps;
  bench::row({shape, group, whole.cell(), peer.cell(), peer.name,
              (peer.bound ? "> " : "") + bench::fixed(peer.mean / whole.mean, 1), unsearched.cell(),
              unpolished.cell(), polished_peer.cell()});
}

template <int Dim>
void race(const std::vector<known::Density>& rows, int seeds) {
  bench::heading({"Shape", "Group", "etr", "Best peer", "Which", "Peer / etr", "No torus phase",
                  "No polish", "Best peer, polished"});
  std::array<Lap, 5> means{};
  std::array<Lap, 5> laps{};
  laps[1].name = "cmaes 30";
  for (const known::Density& row : rows) {
    const Course<Dim> course(row);
    laps = {fastest({course.by_etr(true)}, seeds),
            fastest(course.by_peers(false), seeds, laps[1].name),
            fastest({course.without_search()}, seeds), fastest({course.by_etr(false)}, seeds),
            fastest(course.by_peers(true), seeds, laps[4].name)};
    print(row.shape, row.group, laps);
    for (std::size_t k = 0; k < laps.size(); ++k) {
      means[k].mean += std::log(laps[k].mean) / static_cast<double>(rows.size());
      means[k].bound = means[k].bound || laps[k].bound;
    }
  }
  for (Lap& lap : means) lap.mean = std::exp(lap.mean);
  print("geometric mean", "", means);
}

}  // namespace

int main(int count, char** words) {
  return bench::run(count, words, 20,
                    {{"plane", [](int seeds) { race<2>(known::plane_densities(), seeds); }},
                     {"space", [](int seeds) { race<3>(known::space_densities(), seeds); }}});
}
