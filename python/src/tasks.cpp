// One request, carried out as etr-pack would, but with nothing printed or written.
#include <atomic>
#include <mutex>

#include <nanobind/stl/array.h>

#include <etr/conformers/options.hpp>
#include <etr/energy/force_field.hpp>
#include <etr/io/find.hpp>

#include "requests.hpp"
#include "requests/patterns.hpp"
#include "requests/session.hpp"
#include "requests/sources.hpp"

namespace etr_python {
namespace {

/// One thread does the work, without the GIL. Another may watch and interrupt it.
class Task {
 public:
  Task(etr_pack::Work work, const nb::list& inputs, const nb::dict& options)
      : request_(request_of(work, inputs, options)) {}

  void load() {
    passing_on([&](std::vector<std::string>& warnings) {
      etr_pack::load_pattern(request_, warnings);
      problem_ = etr_pack::load_problem(request_, warnings);
    });
    etr_pack::check_comparison(request_, problem_->dimension(), problem_->molecules());
  }

  /// False if it was interrupted before there could be any crystal.
  bool search() try {
    search_ = etr_pack::run_session(request_, problem_.value(), team_, watch());
    return true;
  } catch (const etr::Interrupted&) {
    return false;
  }

  [[nodiscard]] Report found() const {
    if (!search_) throw std::logic_error("there has been no search");
    return annotated(search_->report());
  }

  [[nodiscard]] Report relaxed() {
    const etr_pack::GivenCrystals given = etr_pack::given_crystals(request_);
    etr_pack::check_comparison(request_, 3, given.molecules);
    return annotated(etr_pack::relaxed_report(request_, given, watch()));
  }

  [[nodiscard]] Report read() const {
    etr_pack::AnyReport any = etr_pack::trimmed_result(request_);
    const auto* const report = std::get_if<etr::Report<3>>(&any);
    const bool has_atoms = report != nullptr && report->has_atoms();
    etr_pack::check_comparison(
        request_, 3, has_atoms ? etr::molecules_of(*report) : std::vector<etr::Molecule>());
    return annotated(std::move(any));
  }

  [[nodiscard]] Report matched() {
    etr_pack::require(etr_pack::has_result(request_),
                      "match() takes a result or its file; for a CIF, relax() gives one");
    passing_on(
        [&](std::vector<std::string>& warnings) { etr_pack::load_pattern(request_, warnings); });
    return read();
  }

  [[nodiscard]] nb::dict pattern() {
    etr::Pattern own;
    passing_on([&](std::vector<std::string>& warnings) {
      own = etr_pack::read_pattern(request_, warnings);
    });
    return fields_of(own);
  }

  [[nodiscard]] nb::dict simulated() {
    etr_pack::Simulation own;
    passing_on([&](std::vector<std::string>& warnings) {
      own = etr_pack::simulation_of(request_, warnings);
    });
    nb::dict fields = fields_of(own.simulated);
    fields["name"] = etr::printable(own.title);
    return fields;
  }

  /// Each molecule's name and conformers, once they are loaded.
  [[nodiscard]] nb::list molecules() const {
    nb::list all;
    for (const etr::Component& component :
         etr_pack::components_of(problem_.value().items, request_)) {
      nb::list conformers;
      for (const etr::Molecule& molecule : component.conformers) {
        nb::dict fields = fields_of(molecule);
        fields["name"] = etr::printable(component.name);
        conformers.append(fields);
      }
      all.append(conformers);
    }
    return all;
  }

  void interrupt() { interrupted_ = true; }

  std::pair<double, std::string> progress() {
    const std::scoped_lock lock(mutex_);
    return progress_;
  }

  std::vector<std::string> take_warnings() {
    const std::scoped_lock lock(mutex_);
    return printable(std::exchange(warnings_, {}));
  }

 private:
  etr_pack::Watch watch() {
    return {[this] { return interrupted_.load(); },
            [this](double share, const std::string& best) {
              const std::scoped_lock lock(mutex_);
              progress_ = {share, best};
            },
            [this](const std::string& warning) { warn(warning); }};
  }

  void warn(const std::string& warning) {
    const std::scoped_lock lock(mutex_);
    warnings_.push_back(warning);
  }

  void passing_on(const std::function<void(std::vector<std::string>&)>& work) {
    std::vector<std::string> warnings;
    work(warnings);
    for (const std::string& warning : warnings) warn(warning);
  }

  [[nodiscard]] Report annotated(etr_pack::AnyReport any) const {
    std::visit([&](auto& report) { etr_pack::annotate(request_, report); }, any);
    return {std::move(any)};
  }

  etr_pack::Request request_;
  etr_pack::Team team_;
  std::optional<etr_pack::Problem> problem_;
  std::unique_ptr<etr_pack::Search> search_;
  std::atomic<bool> interrupted_ = false;
  std::mutex mutex_;
  std::pair<double, std::string> progress_;
  std::vector<std::string> warnings_;
};

nb::list built_in_charges(const std::vector<int>& numbers,
                          const std::vector<std::array<double, 3>>& positions, int charge) {
  etr::Molecule molecule{.atoms = {}, .charge = charge};
  for (const auto& [x, y, z] : positions)
    molecule.atoms.push_back({numbers.at(molecule.atoms.size()), {x, y, z}});
  return rows_of(etr::built_in_charges(molecule));
}

}  // namespace

void bind_tasks(nb::module_& module) {
  nb::enum_<etr_pack::Work>(module, "Work")
      .value("pack", etr_pack::Work::pack)
      .value("predict", etr_pack::Work::predict)
      .value("relax", etr_pack::Work::relax)
      .value("solve", etr_pack::Work::solve)
      .value("match", etr_pack::Work::match)
      .value("simulate", etr_pack::Work::simulate);
  nb::class_<Task>(module, "Task")
      .def(nb::init<etr_pack::Work, const nb::list&, const nb::dict&>())
      .def("load", &Task::load, WithoutGil())
      .def("search", &Task::search, WithoutGil())
      .def("found", &Task::found, WithoutGil())
      .def("relaxed", &Task::relaxed, WithoutGil())
      .def("read", &Task::read, WithoutGil())
      .def("matched", &Task::matched, WithoutGil())
      .def("pattern", &Task::pattern)
      .def("simulated", &Task::simulated)
      .def("molecules", &Task::molecules)
      .def("interrupt", &Task::interrupt)
      .def("progress", &Task::progress)
      .def("take_warnings", &Task::take_warnings);
  module.def("built_in_charges", built_in_charges);
  module.def("looks_like_smiles",
             [](const nb::bytes& word) { return etr::detail::looks_like_smiles(string_of(word)); });
  module.def("symbol", [](int number) { return std::string(etr::detail::element(number).symbol); });
  module.attr("polarisation") = etr::ForceField{}.polarisation;
  module.attr("heaviest_element") = etr::detail::element_table.size();
}

}  // namespace etr_python
