// Evaluates candidates on a CUDA device. Link with etr::cuda.
#pragma once

#include "etr/backend/cuda.hpp"
#include "etr/packing/objective/cuda_launch.hpp"
#include "etr/packing/runs/dense_search.hpp"
#include "etr/sweep/thread_backend.hpp"

namespace etr {
namespace detail {

/// The shapes and groups of one sweep, on the device.
class DeviceJobs {
 public:
  /// Does nothing if these jobs are there already.
  template <int Dim>
  void upload(const std::vector<Job<Dim>>& jobs) {
    if (owner_ == jobs[0].problem.shared_bodies()) return;
    owner_.reset();
    constants_.clear();
    std::vector<Scene<Dim>> scenes;
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      Scene<Dim> scene = jobs[j].problem.scene();
      const bool shared = j > 0 && &jobs[j].problem.bodies() == &jobs[j - 1].problem.bodies();
      scene.kinds = shared ? scenes.back().kinds : keep_kinds(scene.kinds);
      scene.kind_of = shared ? scenes.back().kind_of : keep(scene.kind_of);
      scene.cosets = keep(scene.cosets);
      scenes.push_back(scene);
    }
    scenes_ = keep<Scene<Dim>>(scenes).data();
    kind_ = jobs[0].problem.contact_kind();
    owner_ = jobs[0].problem.shared_bodies();
  }

  /// One launch. Row i of `points` is a candidate of job job_of[i], padded with spare columns.
  template <int Dim>
  void evaluate(const std::vector<int>& job_of, const Eigen::MatrixXd& points,
                Eigen::VectorXd& densities, Eigen::MatrixXd& overlaps) {
    const std::size_t count = job_of.size();
    const BatchView batch{points_.upload(entries(points)).data(), points.rows(),
                          densities_.reserve<double>(count).data(),
                          overlaps_.reserve<double>(count).data()};
    const Launch<Dim> launch{static_cast<const Scene<Dim>*>(scenes_),
                             job_of_.upload<int>(job_of).data(), batch};
    check_cuda(launch_candidates(kind_, launch), "the kernel's launch");
    check_cuda(cudaDeviceSynchronize(), "the kernel");
    densities_.download(entries(densities));
    if (overlaps.size() > 0) overlaps_.download(entries(overlaps));
  }

 private:
  template <std::copyable Item>
  std::span<const Item> keep(std::span<const Item> items) {
    return constants_.emplace_back().upload(items);
  }

  template <int Dim>
  std::span<const Body<Dim>> keep_kinds(std::span<const Body<Dim>> on_host) {
    std::vector<Body<Dim>> kinds(on_host.begin(), on_host.end());
    for (Body<Dim>& body : kinds) {
      std::vector<BodyPart<Dim>> parts(body.parts.begin(), body.parts.end());
      for (BodyPart<Dim>& part : parts) {
        if (part.curve == nullptr) continue;
        require(part.curve->own == nullptr,
                "a support function of your own runs on the processor, not on a CUDA device");
        part.curve = keep(std::span(part.curve, 1)).data();
      }
      body.parts = keep<BodyPart<Dim>>(parts);
      body.vertices = keep(body.vertices);
      body.translate_facets = keep(body.translate_facets);
      body.inverse_facets = keep(body.inverse_facets);
    }
    return keep<Body<Dim>>(kinds);
  }

  std::shared_ptr<const void> owner_;  // held, so that no other sweep can have its address
  std::vector<DeviceArray> constants_;
  const void* scenes_ = nullptr;
  ContactKind kind_ = ContactKind::convex;
  DeviceArray points_;
  DeviceArray job_of_;
  DeviceArray densities_;
  DeviceArray overlaps_;
};

}  // namespace detail

/// All runs of a round go in step, so that one launch holds an iteration of each. Sampling and the
/// polish stay on the host's threads.
class CudaBackend {
 public:
  /// Takes device `index`, modulo their number. Throws std::runtime_error if there is none.
  explicit CudaBackend(int index = 0) {
    int count = 0;
    detail::check_cuda(cudaGetDeviceCount(&count), "cudaGetDeviceCount");
    detail::check_cuda(count > 0 ? cudaSetDevice(index % count) : cudaErrorNoDevice,
                       "cudaSetDevice");
  }

  template <int Dim>
  std::vector<std::optional<detail::DenseOutcome<Dim>>> execute(
      const detail::Round<detail::DenseSearch<Dim>>& round) {
    device_.upload(round.search.problems().jobs);
    const auto run = [&](Index k) {
      const detail::Task& task = round.tasks[k];
      return round.search.plan(task, round.lists[task.job], {1, round.cancelled});
    };
    Searches searches(round.tasks.size());
    std::vector<int> open;
    for (int k = 0; k < std::ssize(searches); ++k) {
      if (!run(k).searches()) continue;
      searches[k] = run(k).start();
      open.push_back(k);
    }
    while (!open.empty()) {
      iterate(round, open, searches);
      std::erase_if(open, [&](int k) { return searches[k]->done() || round.cancelled(); });
    }
    return round.carry_out(
        [&](Index k) { return searches[k] ? run(k).finish(*searches[k]) : run(k).carry_out(); });
  }

  static bool any(bool flag) { return flag; }

 private:
  using Searches = std::vector<std::unique_ptr<detail::BasinSearch>>;

  template <int Dim>
  void iterate(const detail::Round<detail::DenseSearch<Dim>>& round, const std::vector<int>& open,
               Searches& searches) {
    std::vector<const Eigen::MatrixXd*> asked(open.size());
    detail::parallel_for(std::ssize(open), round.threads(),
                         [&](Index k) { asked[k] = &searches[open[k]]->ask(); });
    std::vector<Index> firsts;
    std::vector<int> job_of;
    Index columns = 0;
    for (std::size_t k = 0; k < open.size(); ++k) {
      firsts.push_back(std::ssize(job_of));
      job_of.insert(job_of.end(), asked[k]->rows(), static_cast<int>(round.tasks[open[k]].job));
      columns = std::max(columns, asked[k]->cols());
    }
    Eigen::MatrixXd points = Eigen::MatrixXd::Zero(std::ssize(job_of), columns);
    for (std::size_t k = 0; k < open.size(); ++k)
      points.block(firsts[k], 0, asked[k]->rows(), asked[k]->cols()) = *asked[k];

    Eigen::VectorXd densities(points.rows());
    Eigen::MatrixXd overlaps(points.rows(), round.search.counts_overlap() ? 1 : 0);
    device_.evaluate<Dim>(job_of, points, densities, overlaps);

    detail::parallel_for(std::ssize(open), round.threads(), [&](Index k) {
      const Index count = asked[k]->rows();
      Eigen::MatrixXd own;
      if (overlaps.size() > 0) own = overlaps.middleRows(firsts[k], count);
      searches[open[k]]->tell(densities.segment(firsts[k], count), own);
    });
  }

  detail::DeviceJobs device_;
};

}  // namespace etr
