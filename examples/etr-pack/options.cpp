#include <etr/io/text/formatting.hpp>

#include "messages.hpp"
#include "options.hpp"

namespace etr_pack {
namespace {

template <std::regular Value>
struct Plain {
  using Type = Value;
};

template <std::regular Value>
struct Plain<std::optional<Value>> {
  using Type = Value;
};

/// CLI11's own conversions read 010 as octal, and wrap a negative seed.
template <std::regular Number>
Number number_of(const std::string& name, const std::string& word) {
  Number value{};
  const auto [end, error] = etr::detail::read_number(word, value);
  const char* const whole = std::is_signed_v<Number> ? "a whole number" : "a whole number from 0";
  require(error != std::errc::result_out_of_range, name, " ", word, " is too large");
  require(error == std::errc() && *end == '\0', name, " needs ",
          std::integral<Number> ? whole : "a number", ", but got '", word, "'");
  return value;
}

template <std::regular Target>
Option number(const std::string& name, Target Request::* target, const std::string& help) {
  using Number = typename Plain<Target>::Type;
  return {name, std::integral<Number> ? "N" : "X", help,
          [=](Request& request, const std::string& given) {
            request.*target = number_of<Number>(name, given);
          }};
}

/// Between commas.
template <std::regular Number>
Option numbers(const std::string& name, std::vector<Number> Request::* target,
               const std::string& help) {
  return {name, "LIST", help, [=](Request& request, const std::string& list) {
            std::istringstream words(list + ',');
            for (std::string own; std::getline(words >> std::ws, own, ',');)
              (request.*target)
                  .push_back(number_of<Number>(name, own.substr(own.starts_with('+') ? 1 : 0)));
          }};
}

Option choice(const std::string& name, std::string Request::* target,
              const std::vector<std::string>& choices, const std::string& help) {
  const std::vector<std::string> but_last(choices.begin(), choices.end() - 1);
  const std::string spelt = etr::detail::joined_by(but_last, ", ") + " or " + choices.back();
  return {name, choices.size() > 2 ? "NAME" : etr::detail::joined_by(choices, "|"), help,
          [=](Request& request, const std::string& given) {
            require(std::ranges::count(choices, given) > 0, name, " is ", spelt, ", but got '",
                    given, "'", etr::suggestion(given, choices));
            request.*target = given;
          }};
}

Option word(const std::string& name, std::string Request::* target, const std::string& value,
            const std::string& help) {
  return {name, value, help,
          [=](Request& request, const std::string& given) { request.*target = given; }};
}

Option repeated(const std::string& name, std::vector<std::string> Request::* target,
                const std::string& value, const std::string& help) {
  return {name, value, help,
          [=](Request& request, const std::string& given) { (request.*target).push_back(given); },
          true};
}

Option flag(const std::string& name, bool Request::* target, const std::string& help) {
  return {name, "", help, [=](Request& request, const std::string&) { request.*target = true; },
          true};
}

Option lettered(const std::string& letter, Option option) {
  option.letter = letter;
  return option;
}

std::vector<Option> declared() {
  std::vector<Option> all;
  const auto add = [&](const char* heading, std::initializer_list<Option> section) {
    for (const Option& option : section) all.emplace_back(option).heading = heading;
  };
  add("Options",
      {
          lettered("-o", repeated("--output", &Request::outputs, "FILE",
                                  ".json .csv .html .svg .obj .cif .xyz .res .airss .vasp,\nor - "
                                  "for standard output; may "
                                  "be repeated")),
          word("--input-format", &Request::input_format, "NAME",
               "An extension, in place of the input's own"),
          choice("--output-format", &Request::output_format,
                 {"json", "csv", "html", "svg", "obj", "cif", "xyz", "res", "airss", "vasp"},
                 "Of an output whose name gives none; airss also for .res"),
          flag("--alone", &Request::alone,
               "Run even as one of several tasks that MPI does not join"),
          number("--cells", &Request::cells, "Along each axis of an OBJ block (default 2)"),
          number("--threads", &Request::threads, "Default: all"),
          lettered("-q", flag("--quiet", &Request::quiet, "Show no progress")),
          word("--compare", &Request::compare, "CIF", "Add each crystal's RMSD15 from this one"),
      });
  add("Energy",
      {
          flag("--relax", &Request::relax,
               "Relax crystals of molecules, and rank them by lattice energy"),
          flag("--as-given", &Request::as_given, "Relax the crystals of a CIF, with no search"),
          flag("--conformers", &Request::conformers,
               "Search every record of a file, and add its energy"),
          word("--energy-field", &Request::energy_field, "NAME",
               "The SDF field with a conformer's energy"),
          choice("--energy-unit", &Request::energy_unit, {"hartree", "eV", "kcal/mol", "kJ/mol"},
                 "Of those energies: hartree, eV, kcal/mol or kJ/mol"),
          choice("--force-field", &Request::force_field, {"blend", "fit", "w99"},
                 "Repulsion and dispersion: blend (default), fit or w99"),
          flag("--ignore-charges", &Request::ignore_charges,
               "Use the built-in partial charges, not a file's"),
      });
  add("Search",
      {
          lettered(
              "-g",
              repeated("--group", &Request::groups, "LIST",
                       "Symbols, numbers or ranges between commas,\nor all, common or sohncke")),
          number("--seed", &Request::seed, "The same seed gives the same packings (default 0)"),
          number("--runs", &Request::runs,
                 "Searches in each group (default: as many as still pay)"),
          number("--time", &Request::seconds, "Keep searching for this many seconds in all"),
          number("--target", &Request::target, "Stop as soon as this density is reached"),
          number("--keep", &Request::keep,
                 "Distinct packings to keep in each group (default 1;\nwith --relax, the 100 "
                 "lowest of "
                 "all groups)"),
          number("--duplicate-tolerance", &Request::duplicate_tolerance,
                 "How alike two packings are when they count as one"),
          word("--checkpoint", &Request::checkpoint, "FILE",
               "Save progress here, and resume from here"),
          choice("--backend", &Request::backend, {"cpu", "cuda"}, "Where candidates are evaluated"),
      });
  add("Method",
      {
          choice("--method", &Request::method, {"default", "paper"},
                 "The fast method, or the published one"),
          choice("--objective", &Request::objective, {"contact", "cell-volume"},
                 "Scale to contact, or forbid overlap as the paper does"),
          flag("--no-polish", &Request::no_polish, "Let the search converge by itself"),
          number("--iterations", &Request::iterations,
                 "Of the paper's method, before refinement (default 8000)"),
          number("--boxes", &Request::boxes, "Of the paper's refinement; 0 for none"),
          number("--box-iterations", &Request::box_iterations, "In each box (default 5)"),
          number("--passes", &Request::passes, "Through the boxes (default 40)"),
          word("--trace", &Request::trace, "FILE", "Write each iteration of the first run as CSV"),
      });
  add("Shape",
      {
          numbers("--count", &Request::counts, "Independent bodies of each shape, as in 1,2"),
          numbers("--scale", &Request::scales, "Multiply each shape's size, as in 1,0.5"),
          flag("--split", &Request::split, "Each molecule of a file is a body of its own"),
          numbers("--charge", &Request::charges, "Each molecule's net charge, as in 1,-1"),
          number("--round", &Request::rounding, "Grow a convex shape by this radius"),
          choice("--outline", &Request::outline, {"balls", "hull"}, "What stands for a molecule"),
          number("--radius-scale", &Request::radius_scale, "Multiply all van der Waals radii"),
          repeated("--radius", &Request::radii, "EL=X",
                   "An element's radius in angstrom, as in H=1.2; may be repeated"),
          number("--polar-hydrogen", &Request::polar_hydrogen_radius,
                 "The radius of H on N or O, towards an acceptor (default 0.3)"),
      });
  return all;
}

/// Refuses the options that the kind of work cannot use.
void check_combinations(const std::vector<const Option*>& given, Request& request) {
  const std::vector<std::string> only_dense{"--target",        "--scale",  "--round",
                                            "--outline",       "--radius", "--radius-scale",
                                            "--polar-hydrogen"};
  request.relax = request.relax || request.as_given;
  for (const Option* option : given) {
    const std::string& group = option->heading;
    const std::string& name = option->name;
    if (group == "Search" || group == "Method" || group == "Shape" || name == "--conformers")
      request.search_options.push_back(name);
    require(request.relax || group != "Energy", name, " needs --relax");
    require(!request.relax || (group != "Method" && std::ranges::count(only_dense, name) == 0),
            name, " is for dense packings, and cannot go with --relax");
  }
  require(!request.relax || request.backend == "cpu",
          "--relax runs on the processor, not on --backend cuda");
  require(request.conformers || (request.energy_field.empty() && request.energy_unit.empty()),
          "--energy-field and --energy-unit need --conformers");
}

[[noreturn]] void refuse_unknown(const std::string& given) {
  std::vector<std::string> names{"--help", "--version"};
  for (const Option& option : options()) names.push_back(option.name);
  refuse("unknown option '", given, "'", etr::suggestion(given.substr(0, given.find('=')), names));
}

}  // namespace

const std::vector<Option>& options() {
  static const std::vector<Option> all = declared();
  return all;
}

Request request_of(const Words& words) {
  Request request;
  request.shapes = words.shapes;
  std::vector<const Option*> given;
  for (const auto& [name, value] : words.options) {
    const auto option = std::ranges::find(options(), name, &Option::name);
    if (option == options().end()) refuse_unknown(name);
    require(option->repeats || std::ranges::count(given, &*option) == 0, name, " is given twice");
    given.push_back(&*option);
    option->read(request, value);
  }
  if (!words.unknown.empty()) refuse_unknown(words.unknown[0]);
  require(!request.shapes.empty() && std::ranges::count(request.shapes, "") == 0,
          "a shape is needed, as in 'etr-pack octagon'; see --help");
  const auto piped = std::ranges::count(request.shapes, "-");
  require(piped + (request.compare == "-" ? 1 : 0) < 2, "standard input can be read only once");
  require(piped == 0 || !request.input_format.empty(),
          "standard input needs a format, as in --input-format xyz");
  require(request.rounding.value_or(0) >= 0, "--round is ", request.rounding.value_or(0),
          ", but must be at least 0");
  require(request.cells >= 1 && request.cells <= 20, "--cells is ", request.cells,
          ", but must be from 1 to 20");
  require(request.method == "paper" ||
              !(request.iterations || request.boxes || request.box_iterations || request.passes),
          "--iterations, --boxes, --box-iterations and --passes need --method paper");
  check_combinations(given, request);
  return request;
}

}  // namespace etr_pack
