// Each fast kernel beside its plain, scalar version.
#include <benchmark/benchmark.h>

#include <etr/optimize.hpp>
#include <etr/torus/fisher.hpp>
#include <etr/torus/statistics.hpp>

#include "shapes.hpp"

namespace {

using etr::Index;
using namespace etr::detail;

constexpr Index chains = 600;
constexpr Index angles = 6;

etr::TorusDistribution coupled_distribution() {
  auto distribution = etr::TorusDistribution::uniform(angles);
  Eigen::VectorXd step(parameter_count(etr::Model::extended, angles));
  for (Index k = 0; k < step.size(); ++k) step[k] = etr::RandomStream(0).uniform(k) - 0.5;
  move(distribution, etr::Model::extended, step, 3);
  return distribution;
}

void plain_sweeps(const etr::TorusDistribution& distribution, const etr::RandomStream& stream,
                  int sweeps, etr::TorusPoints& points) {
  for (Index i = 0; i < chains; ++i) {
    auto generator = Generator<std::uint64_t>::at(stream, i);
    for (Index step = 0; step < sweeps * angles; ++step) {
      const Index j = step % angles;
      double a = distribution.eta[j];
      double b = distribution.eta[angles + j];
      for (Index k = 0; k < 2 * angles; ++k) {
        a += 2 * distribution.interaction(k, j) * points(i, k);
        b += 2 * distribution.interaction(k, angles + j) * points(i, k);
      }
      const double kappa = std::sqrt(a * a + b * b);
      const auto [c, s] = draw_von_mises_plain(generator, kappa);
      points(i, j) = (a * c - b * s) / kappa;
      points(i, angles + j) = (b * c + a * s) / kappa;
    }
  }
}

template <std::invocable<int> Work>
void add_benchmark(const std::string& name, Index items, const Work& work) {
  benchmark::RegisterBenchmark(name.c_str(), [=, own = work](benchmark::State& state) mutable {
    int repeat = 0;
    while (state.KeepRunning()) own(repeat++);
    state.SetItemsProcessed(state.iterations() * items);
  });
}

void add_sampler_and_metric() {
  constexpr int sweeps = 10;
  static const etr::TorusDistribution distribution = coupled_distribution();
  static etr::TorusPoints points = etr::sample(distribution, chains);
  add_benchmark("sampler/lanes", sweeps * chains * angles, [](int repeat) {
    etr::GibbsSampler{sweeps}.advance(distribution, etr::RandomStream(repeat), points);
  });
  add_benchmark("sampler/plain", sweeps * chains * angles, [](int repeat) {
    plain_sweeps(distribution, etr::RandomStream(repeat), sweeps, points);
  });

  static const Eigen::MatrixXd terms =
      statistics(etr::Model::extended, Polar(distribution.eta), points);
  static const Eigen::VectorXd gradient = Eigen::VectorXd::Constant(terms.cols(), 1);
  add_benchmark("fisher/eigen", 1, [](int) {
    benchmark::DoNotOptimize(FisherMetric(terms).natural_gradient(gradient).length);
  });
  add_benchmark("fisher/plain", 1, [](int) {
    Eigen::MatrixXd centred = terms;
    Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(terms.cols(), terms.cols());
    for (Index a = 0; a < terms.cols(); ++a) {
      centred.col(a).array() -= centred.col(a).mean();
      for (Index b = 0; b <= a; ++b) {
        double sum = 0;
        for (Index i = 0; i < chains; ++i) sum += centred(i, a) * centred(i, b);
        covariance(a, b) = sum / chains;
      }
    }
    const Eigen::VectorXd direction = Cholesky(covariance).solve(gradient);
    benchmark::DoNotOptimize(direction[0]);
  });
}

/// A search's first batch is uniformly random, and then lanes differ most. Its later batches are
/// clustered. There are enough candidates that the processor cannot learn the scalar code's
/// branches.
template <int Dim>
Eigen::MatrixXd candidates(const Problem<Dim>& problem, bool clustered) {
  constexpr Index count = 4000;
  Eigen::MatrixXd points = etr::Optimizer(problem.variables(), {.population = count}).ask();
  if (!clustered) return points;
  Eigen::VectorXd densities;
  Eigen::MatrixXd overlaps;
  problem.evaluate(points, densities, overlaps);
  const Index best = std::ranges::max_element(entries(densities)) - entries(densities).begin();
  for (Index j = 0; j < points.cols(); ++j) {
    const double centre = points(best, j);
    for (double& x : points.col(j)) x = centre + 0.1 * (x - centre);
  }
  return points;
}

template <int Dim>
void add_contact(const std::string& name, const etr::Shape<Dim>& shape, const char* group,
                 etr::PackingObjective objective = etr::PackingObjective::contact) {
  const Problem<Dim> problem(prepared<Dim>({{shape}}), etr::Group<Dim>(group), objective);
  for (const bool clustered : {false, true}) {
    const Eigen::MatrixXd points = candidates(problem, clustered);
    const auto add = [&]<Numeric Real>(const char* kind, Real) {
      add_benchmark(name + (clustered ? "/clustered" : "/uniform") + kind, points.rows(), [=](int) {
        Eigen::VectorXd densities(points.rows());
        Eigen::VectorXd overlaps(points.rows());
        evaluate_batch_in<Real>(problem.scene(), problem.contact_kind(),
                                {points.data(), points.rows(), densities.data(), overlaps.data()});
        benchmark::DoNotOptimize(densities[0]);
      });
    };
    add("/lanes", Lanes{});
    add("/plain", 0.0);
  }
}

}  // namespace

int main(int count, char** words) {
  add_sampler_and_metric();
  add_contact("octagon-p2", etr::regular_polygon(8), "p2");
  add_contact("octagon-p2-paper", etr::regular_polygon(8), "p2",
              etr::PackingObjective::cell_volume);
  add_contact("heptagon-p2gg", etr::regular_polygon(7), "p2gg");
  add_contact("tromino-p2", tromino(), "p2");
  add_contact("icosahedron-P-1", built_in<3>("icosahedron"), "P-1");
  add_contact("tetrahedron-C2/c", built_in<3>("tetrahedron"), "C2/c");
  add_contact("pentacene-P21/c", etr::in_space(etr::pentacene()).shape, "P21/c");
  benchmark::Initialize(&count, words);
  benchmark::RunSpecifiedBenchmarks();
}
