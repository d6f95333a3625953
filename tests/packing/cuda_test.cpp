// The real kernels and their host code, run through the shim in tests/cuda_shim.
#include <etr/packing/cuda_backend.hpp>
#include <etr/packing/cuda_kernels.cu>  // NOLINT(bugprone-suspicious-include): compiled here for the CPU
#include <etr/search/optimizer.hpp>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
void check_against_cpu(const Mixture<Dim>& mixture, std::string_view list) {
  for (const PackingObjective objective :
       {PackingObjective::contact, PackingObjective::cell_volume}) {
    // The device gets jobs that are then destroyed, so a sanitizer sees any pointer left to the
    // host.
    DeviceJobs device;
    device.upload(make_jobs(mixture, groups<Dim>(list), objective));
    const auto jobs = make_jobs(mixture, groups<Dim>(list), objective);
    for (int j = 0; j < std::ssize(jobs); ++j) {
      const Eigen::MatrixXd points =
          Optimizer(jobs[j].problem.variables(), {.population = 70}).ask();
      Eigen::VectorXd expected;
      Eigen::MatrixXd expected_depths;
      jobs[j].problem.evaluate(points, expected, expected_depths);
      Eigen::VectorXd densities = Eigen::VectorXd::Constant(70, 0);
      Eigen::MatrixXd depths = Eigen::MatrixXd::Zero(70, expected_depths.cols());
      device.evaluate<Dim>(std::vector<int>(70, j), points, densities, depths);
      for (Index i = 0; i < 70; ++i) REQUIRE(std::abs(densities[i] / expected[i] - 1) < 1e-7);
      for (Index i = 0; i < depths.size(); ++i)
        REQUIRE((depths(i) > 0) == (expected_depths(i) > 0));
    }
  }
  const PackResult<Dim> ours = pack(mixture, list, {.runs = 4}, CudaBackend());
  const PackResult<Dim> theirs = pack(mixture, list, {.runs = 4});
  for (std::size_t j = 0; j < theirs.groups.size(); ++j) {
    CHECK_NEAR(ours.groups[j].records.back().density, theirs.groups[j].records.back().density,
               1e-8);
  }
}

std::string failure_of(int call, cudaError_t status) {
  shim::calls = 0;
  shim::failing_call = call;
  shim::failure = status;
  std::string message;
  try {
    pack(regular_polygon(5), "pg", {.runs = 1}, CudaBackend());
  } catch (const std::runtime_error& error) {
    message = error.what();
  }
  shim::failing_call = -1;
  return message;
}

}  // namespace

TEST_CASE("The CUDA back end agrees with the CPU") {
  check_against_cpu<2>({{hull(random_cloud<2>(8, 1))}}, "p2,p2gg,p6");
  check_against_cpu<2>({{tromino()}}, "p1,pg");
  check_against_cpu<3>({{built_in<3>("tetrahedron")}}, "P1,P21/c");
  check_against_cpu<3>({{cluster<3>()}}, "P-1,P212121");
  check_against_cpu<2>({{regular_polygon(5), 2}, {regular_polygon(3)}}, "p1,pg");
  check_against_cpu<3>({{sphere()}, {sphere(0.5), 2}}, "P1");
  check_against_cpu<2>({{ellipse(2, 1)}, {superdisc(3)}}, "pg");
  check_against_cpu<3>({{cylinder(1, 2)}}, "P21");
  CHECK(shim::memory.empty());
}

TEST_CASE("A launch holds all runs and groups, and the shape is uploaded once") {
  const auto count = [](Index runs) {
    shim::launches = shim::allocations = 0;
    pack(regular_polygon(5), "p2,pg,p3", {.runs = runs}, CudaBackend());
    return std::pair(shim::launches, shim::allocations);
  };
  CHECK(count(8) == count(1));
  CHECK(count(9).first == 2 * count(8).first);
  CHECK(count(9).second == count(8).second);
}

TEST_CASE("Every CUDA call is checked, and a missing driver or device is explained") {
  CHECK(failure_of(0, cudaErrorInsufficientDriver).find("no NVIDIA driver") != std::string::npos);
  CHECK(failure_of(0, cudaErrorNoDevice).find("no CUDA device") != std::string::npos);
  REQUIRE(failure_of(-1, cudaSuccess).empty());
  for (int call = 0, total = shim::calls; call < total; ++call) {
    CHECK(failure_of(call, cudaErrorMemoryAllocation).find("error 2") != std::string::npos);
    CHECK(shim::memory.empty());
  }
}
