// What etr-pack or a call from Python asks for.
#pragma once

#include <etr/conformers/calculator.hpp>
#include <etr/crystal/cell.hpp>
#include <etr/diffraction/pattern.hpp>
#include <etr/energy/force_field.hpp>
#include <etr/io/components.hpp>
#include <etr/io/json_reader.hpp>

namespace etr_pack {

using etr::detail::refuse, etr::detail::require, etr::detail::text;

enum class Caller : std::uint8_t { command_line, python };

enum class Work : std::uint8_t {
  pack,
  predict,
  relax,  // crystals that are given, with no search
  solve,  // a pattern, with its cell
  match,  // a result, to a pattern
  simulate,
};

enum class Method : std::uint8_t { fast, paper };
enum class Backend : std::uint8_t { cpu, cuda };

inline constexpr std::array<std::string_view, 2> method_names{"default", "paper"};
inline constexpr std::array<std::string_view, 2> backend_names{"cpu", "cuda"};
inline constexpr std::array<std::string_view, 2> objective_names{"contact", "cell-volume"};
inline constexpr std::array<std::string_view, 2> outline_names{"balls", "hull"};

struct GivenMolecule {
  std::string name;
  std::vector<etr::detail::GivenAtoms> conformers;
};

struct GivenPoints {
  Eigen::MatrixXd rows;
  std::vector<double> radii;  // if they are the centres of balls
  std::vector<long> parts;    // if they are those of convex parts: how many each has
};

struct Input {
  /// A path, a built-in name, or - for standard input. With a content, what messages call it.
  std::string word;
  std::optional<std::variant<GivenMolecule, GivenPoints, etr::AnyReport>> content{};

  /// Null unless it has such a content.
  template <std::copyable Content>
  [[nodiscard]] const Content* as() const {
    return content ? std::get_if<Content>(&*content) : nullptr;
  }
};

/// A bond of one of the request's molecules. All are counted from 0.
struct BondChoice {
  int molecule;
  std::array<int, 2> atoms;
};

struct Request {
  Caller caller = Caller::command_line;
  Work work = Work::pack;

  std::vector<Input> inputs;
  std::string input_format;
  std::string standard_input;  // once it has been read
  std::vector<long> counts;    // once the shapes are loaded, one for each
  bool counts_are_given = false;
  std::vector<double> scales;
  std::vector<int> charges;
  std::vector<std::string> charged_formulas;  // none, or one for each charge
  bool split = false;
  bool conformers = false;
  std::string energy_field;
  std::optional<etr::EnergyUnit> energy_unit;
  etr::Exp6Set force_field = etr::Exp6Set::blend;
  bool ignore_charges = false;
  std::vector<std::string> compare;

  bool flexible = false;
  std::vector<BondChoice> fixed;
  std::vector<BondChoice> freed;
  std::optional<double> conformer_window;
  std::string conformer_file;
  etr::AnyCalculator calculator;  // by default GFN2-xTB
  std::string calculator_name = "GFN2-xTB";

  std::string pattern_file;
  std::optional<etr::Pattern> pattern;  // once it has been read
  std::optional<etr::Cell> cell;
  std::optional<double> wavelength;
  std::optional<std::array<double, 2>> two_theta;
  std::optional<std::array<int, 3>> texture;
  std::optional<double> peak_width;

  std::vector<std::string> groups;
  std::uint64_t seed = 0;
  std::optional<int> threads;
  std::optional<long> runs;
  std::optional<double> seconds;
  std::optional<double> target;
  std::optional<long> keep;
  std::optional<double> window;
  std::optional<double> duplicate_tolerance;
  Backend backend = Backend::cpu;
  std::string checkpoint;
  std::optional<long> up_to;
  bool no_mirror = false;
  std::string polish_file;  // packings to polish, in place of a search
  std::string polish_text;  // what that name stands for, if it is no file

  Method method = Method::fast;
  std::optional<etr::PackingObjective> objective;
  std::optional<long> iterations;
  std::optional<long> boxes;
  std::optional<long> box_iterations;
  std::optional<long> passes;
  bool no_polish = false;

  std::optional<double> rounding;
  std::optional<etr::Outline> outline;
  std::optional<double> radius_scale;
  std::map<int, double> radii;
  std::optional<double> polar_hydrogen_radius;

  /// For a checkpoint of an earlier release, which took a CIF's molecules as they stood, and a
  /// mesh's hull.
  bool as_released = false;
  bool only_reads = false;  // the molecules are wanted, and no search

  [[nodiscard]] bool has_energy() const { return work == Work::predict || work == Work::relax; }
  [[nodiscard]] bool has_pattern() const { return pattern || !pattern_file.empty(); }

  /// A checkpoint goes on only with the conformers that it began with, so they are kept beside it.
  [[nodiscard]] std::string conformer_path() const {
    if (!flexible || !conformer_file.empty()) return conformer_file;
    return checkpoint.empty() ? "" : checkpoint + ".conformers";
  }

  /// For a message: an option as its caller spells it.
  [[nodiscard]] const char* spelt(const char* flag, const char* keyword) const {
    return caller == Caller::python ? keyword : flag;
  }

  /// What asked for a search of molecules.
  [[nodiscard]] const char* search_name() const {
    return work == Work::solve ? spelt("--pattern", "solve()") : spelt("--relax", "predict()");
  }

  /// The library's errors speak of things, not of options. For Python, the keyword is put first.
  template <std::invocable Check>
  auto about(const char* keyword, const Check& check) const {
    return caller == Caller::python ? etr::detail::naming(keyword, check) : check();
  }
};

/// The place of a word among the names. `option` is what a refusal calls it.
std::uint8_t choice_of(const std::string& option, const std::string& word,
                       std::span<const std::string_view> names);

/// Throws std::invalid_argument if options are out of range, or do not go together.
void validate(const Request& request);

[[nodiscard]] bool names_plane_groups(const Request& request);

template <int Dim>
std::vector<etr::Group<Dim>> groups_of(const Request& request);

/// With a cell, the settings that suit it.
std::vector<etr::SpaceGroup> space_groups_of(const Request& request);

etr::PredictOptions predict_options(const Request& request);

/// What decides the packings, for the result's record. Threads and back ends do not.
std::map<std::string, std::string> settings_of(const Request& request);

void add_pattern_settings(const Request& request, std::map<std::string, std::string>& settings);

}  // namespace etr_pack
