// What the command line asks for.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace etr_pack {

/// An input that is no file, but is read as one.
struct Held {
  std::string name;
  std::string format;
  std::string bytes;
  bool conformers = false;  // whether every record is read
};

struct Request {
  std::vector<std::string> shapes;
  std::string input_format;
  std::string standard_input;        // once it has been read
  std::map<std::string, Held> held;  // by the word that stands for it
  std::vector<long> counts;          // once the shapes are loaded, one for each
  std::vector<double> scales;
  std::vector<int> charges;
  bool split = false;
  bool relax = false;
  bool as_given = false;
  bool conformers = false;
  std::string energy_field;
  std::string energy_unit;
  std::string force_field = "blend";
  bool ignore_charges = false;
  std::string compare;
  std::vector<std::string> groups;
  std::vector<std::string> outputs;
  std::string output_format;
  std::uint64_t seed = 0;
  std::optional<int> threads;
  std::optional<long> runs;
  std::optional<double> seconds;
  std::optional<double> target;
  std::optional<long> keep;
  std::optional<double> duplicate_tolerance;
  std::string method = "default";
  std::string objective;
  std::optional<long> iterations;
  std::optional<long> boxes;
  std::optional<long> box_iterations;
  std::optional<long> passes;
  bool no_polish = false;
  std::optional<double> rounding;
  std::string outline;
  std::optional<double> radius_scale;
  std::vector<std::string> radii;
  std::optional<double> polar_hydrogen_radius;
  int cells = 2;
  std::string backend = "cpu";
  std::string checkpoint;
  std::string trace;
  bool quiet = false;
  bool alone = false;
  std::vector<std::string> search_options;  // those given that only a search can use
};

/// All the --group arguments, between commas.
inline std::string group_list(const Request& request) {
  std::string list;
  for (const std::string& item : request.groups) list += item + ",";
  return request.groups.empty() ? "common" : list;
}

}  // namespace etr_pack
