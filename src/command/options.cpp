#include <etr/io/text/formatting.hpp>

#include "command/messages.hpp"
#include "command/options.hpp"
#include "requests/patterns.hpp"
#include "requests/sources.hpp"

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

template <std::regular Target, std::copyable Owner>
Option number(const std::string& name, Target Owner::* target, const std::string& help) {
  using Number = typename Plain<Target>::Type;
  return {name, std::integral<Number> ? "N" : "X", help,
          [=](Command& command, const std::string& given) {
            command.*target = number_of<Number>(name, given);
          }};
}

/// An option that takes numbers between commas.
template <std::regular Number, std::copyable Owner>
Option numbers(const std::string& name, std::vector<Number> Owner::* target,
               const std::string& help) {
  return {name, "LIST", help, [=](Command& command, const std::string& list) {
            std::istringstream words(list + ',');
            for (std::string own; std::getline(words >> std::ws, own, ',');)
              (command.*target)
                  .push_back(number_of<Number>(name, own.substr(own.starts_with('+') ? 1 : 0)));
          }};
}

/// An option that takes just so many numbers.
template <std::regular Number, std::size_t Count>
Option several(const std::string& name, std::optional<std::array<Number, Count>> Request::* target,
               const std::string& value, const std::string& help) {
  return {name, value, help, [=](Command& command, const std::string& list) {
            const std::vector<std::string_view> words = etr::detail::words_of(list, ", ");
            require(words.size() == Count, name, " needs ", Count, " numbers, as in ", value,
                    ", but got '", list, "'");
            std::array<Number, Count>& all = (command.*target).emplace();
            for (std::size_t k = 0; k < Count; ++k)
              all.at(k) = number_of<Number>(name, std::string(words[k]));
          }};
}

template <std::regular Target, std::copyable Owner, std::size_t Count>
Option choice(const std::string& name, Target Owner::* target,
              const std::array<std::string_view, Count>& names, const std::string& help) {
  return {name, Count > 2 ? "NAME" : text(names[0], '|', names[1]), help,
          [=](Command& command, const std::string& given) {
            command.*target = typename Plain<Target>::Type{choice_of(name, given, names)};
          }};
}

Option output_format(const std::string& name, const std::string& help) {
  static constexpr std::array<std::string_view, 13> names{"json", "csv",   "html", "svg", "obj",
                                                          "cert", "dump",  "xy",   "cif", "xyz",
                                                          "res",  "airss", "vasp"};
  return {name, "NAME", help, [=](Command& command, const std::string& given) {
            command.output_format = names.at(choice_of(name, given, names));
          }};
}

Option work(const std::string& name, Work kind, const std::string& help) {
  return {
      name, "", help,
      [=](Command& command, const std::string&) { command.work = std::max(command.work, kind); },
      true};
}

void read_charges(Command& command, const std::string& list) {
  std::istringstream words(list + ',');
  for (std::string own; std::getline(words >> std::ws, own, ',');) {
    if (const std::size_t split = own.find('='); split != std::string::npos) {
      command.charged_formulas.push_back(own.substr(0, split));
      own.erase(0, split + 1);
    }
    command.charges.push_back(number_of<int>("--charge", own.substr(own.starts_with('+') ? 1 : 0)));
  }
}

/// An option that takes bonds between commas, as in 3-7,2:1-4.
Option bonds(const std::string& name, std::vector<BondChoice> Request::* target,
             const std::string& help) {
  const auto read = [=](Command& command, const std::string& list) {
    std::istringstream words(list + ',');
    for (std::string own; std::getline(words >> std::ws, own, ',');) {
      std::istringstream parts(own.find(':') == std::string::npos ? "1:" + own : own);
      std::array<int, 3> places{};
      std::array<char, 2> marks{};
      parts >> places[0] >> marks[0] >> places[1] >> marks[1] >> places[2];
      require(parts && (parts >> std::ws).eof() && marks == std::array{':', '-'} &&
                  std::ranges::min(places) > 0,
              name,
              " needs two atoms, counted from 1, as in 3-7, or 2:3-7 for the second "
              "molecule's, but got '",
              own, "'");
      (command.*target).push_back({places[0] - 1, {places[1] - 1, places[2] - 1}});
    }
  };
  return {name, "BONDS", help, read, true};
}

void read_radius(Command& command, const std::string& given) {
  const std::string entry = given.substr(std::min(given.find_first_not_of("= "), given.size()));
  const std::size_t split = entry.find_first_of("= ");
  const std::size_t value = std::min(entry.find_first_not_of("= ", split), entry.size());
  const int number = etr::atomic_number(entry.substr(0, split)).value_or(0);
  const double radius = number > 0 ? etr::parse_number(entry.substr(value)).value_or(0) : 0;
  require(radius > 0, "--radius needs an element and a positive radius, as in H=1.2, but got '",
          entry, "'");
  command.radii[number] = radius;
}

Option word(const std::string& name, std::string Command::* target, const std::string& value,
            const std::string& help) {
  return {name, value, help,
          [=](Command& command, const std::string& given) { command.*target = given; }};
}

Option repeated(const std::string& name, std::vector<std::string> Command::* target,
                const std::string& value, const std::string& help) {
  return {name, value, help,
          [=](Command& command, const std::string& given) { (command.*target).push_back(given); },
          true};
}

Option flag(const std::string& name, bool Command::* target, const std::string& help) {
  return {name, "", help, [=](Command& command, const std::string&) { command.*target = true; },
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
          lettered(
              "-o",
              repeated("--output", &Command::outputs, "FILE",
                       ".json .csv .html .svg .obj .cert .dump .cif .xyz .res .airss\n.vasp, or - "
                       "for standard output; may "
                       "be repeated")),
          word("--input-format", &Command::input_format, "NAME",
               "An extension, in place of the input's own"),
          output_format("--output-format",
                        "Of an output whose name gives none; airss also for .res"),
          flag("--alone", &Command::alone,
               "Run even as one of several tasks that MPI does not join"),
          number("--cells", &Command::cells, "Along each axis of an OBJ block (default 2)"),
          number("--threads", &Command::threads, "Default: all"),
          lettered("-q", flag("--quiet", &Command::quiet, "Show no progress")),
          repeated("--compare", &Command::compare, "CIF",
                   "Mark the crystals that match this one; may be repeated"),
      });
  add("Energy", {
                    work("--relax", Work::predict,
                         "Relax crystals of molecules, and rank them by lattice energy"),
                    work("--as-given", Work::relax, "Relax the crystals of a CIF, with no search"),
                    flag("--conformers", &Command::conformers,
                         "Search every record of a file, and add its energy"),
                    word("--energy-field", &Command::energy_field, "NAME",
                         "The SDF field with a conformer's energy"),
                    choice("--energy-unit", &Command::energy_unit, etr::energy_unit_names,
                           "Of those energies: hartree, eV, kcal/mol or kJ/mol"),
                    choice("--force-field", &Command::force_field, etr::exp6_set_names,
                           "Repulsion and dispersion: blend (default), fit or w99"),
                    flag("--ignore-charges", &Command::ignore_charges,
                         "Use the built-in partial charges, not a file's"),
                });
  add("Flexible molecules",
      {
          {"--flexible", "", "Let torsions turn, with their strain by GFN2-xTB; implies --relax",
           [](Command& command, const std::string&) {
             command.flexible = true;
             command.work = std::max(command.work, Work::predict);
           },
           true},
          bonds("--fix", &Request::fixed, "Hold these as given: atoms from 1, as in 3-7,7-8"),
          bonds("--free", &Request::freed, "Let these turn too, such as a methyl group's"),
          number("--conformer-window", &Command::conformer_window,
                 "Conformers count up to so many kJ/mol (default 25)"),
          word("--conformer-file", &Command::conformer_file, "FILE",
               "Save the conformers here, and take them from here"),
      });
  add("Powder patterns",
      {
          word("--pattern", &Command::pattern_file, "FILE",
               "With --cell, solve the structure of this X-ray pattern;\nwith --relax or a result "
               "file, rank the crystals by it"),
          several("--cell", &Request::cell, "A,B,C,AL,BE,GA",
                  "In angstrom and degrees; with --relax, predict within it"),
          {"--wavelength", "X", "In angstrom, or an anode such as Cu; overrides the file's",
           [](Command& command, const std::string& given) {
             command.wavelength = wavelength_in(given);
           }},
          several("--two-theta", &Request::two_theta, "FROM,TO",
                  "The part of the pattern to use or to simulate"),
          several("--texture", &Request::texture, "H,K,L",
                  "Of preferred orientation, or 0,0,0 for none (default: found)"),
          work("--simulate", Work::simulate,
               "Write the pattern of a CIF or a result, as .xy, .svg or .csv"),
          number("--peak-width", &Command::peak_width, "Of a simulated pattern, in degrees"),
      });
  add("Search",
      {
          lettered(
              "-g",
              repeated("--group", &Command::groups, "LIST",
                       "Symbols, numbers or ranges between commas,\nor all, common or sohncke")),
          number("--up-to", &Command::up_to, "The densest with at most so many bodies in the cell"),
          flag("--no-mirror", &Command::no_mirror,
               "With --up-to, only the given hand of a chiral shape"),
          number("--seed", &Command::seed, "The same seed gives the same packings (default 0)"),
          number("--runs", &Command::runs,
                 "Searches in each group (default: as many as still pay)"),
          number("--time", &Command::seconds, "Keep searching for this many seconds in all"),
          number("--target", &Command::target, "Stop as soon as this density is reached"),
          number("--keep", &Command::keep,
                 "Distinct packings to keep in each group (default 1;\nwith --relax, the 100 "
                 "lowest of "
                 "all groups). Of a result, so many in all"),
          number("--window", &Command::window,
                 "Keep the crystals within so many kJ/mol of the lowest"),
          number("--duplicate-tolerance", &Command::duplicate_tolerance,
                 "How alike two packings are when they count as one"),
          word("--checkpoint", &Command::checkpoint, "FILE",
               "Save progress here, and resume from here"),
          choice("--backend", &Command::backend, backend_names, "Where candidates are evaluated"),
      });
  add("Method",
      {
          choice("--method", &Command::method, method_names,
                 "The fast method, or the published one"),
          choice("--objective", &Command::objective, objective_names,
                 "Scale to contact, or forbid overlap as the paper does"),
          word("--polish", &Command::polish_file, "FILE",
               "Polish the packings of this JSON file, with no search"),
          flag("--no-polish", &Command::no_polish, "Let the search converge by itself"),
          number("--iterations", &Command::iterations,
                 "Of the paper's method, before refinement (default 8000)"),
          number("--boxes", &Command::boxes, "Of the paper's refinement; 0 for none"),
          number("--box-iterations", &Command::box_iterations, "In each box (default 5)"),
          number("--passes", &Command::passes, "Through the boxes (default 40)"),
          word("--trace", &Command::trace, "FILE", "Write each iteration of the first run as CSV"),
      });
  add("Shape",
      {
          numbers("--count", &Command::counts, "Independent bodies of each shape, as in 1,2"),
          numbers("--scale", &Command::scales, "Multiply each shape's size, as in 1,0.5"),
          flag("--split", &Command::split, "Each molecule of a file is a body of its own"),
          {"--charge", "LIST", "Each molecule's net charge, as in 1,-1 or Na=1,C2H3O2=-1",
           read_charges},
          number("--round", &Command::rounding, "Grow a shape by this radius"),
          choice("--outline", &Command::outline, outline_names,
                 "What stands for a molecule; hull also for a mesh"),
          number("--radius-scale", &Command::radius_scale, "Multiply all van der Waals radii"),
          {"--radius", "EL=X", "An element's radius in angstrom, as in H=1.2; may be repeated",
           read_radius, true},
          number("--polar-hydrogen", &Command::polar_hydrogen_radius,
                 "The radius of H on N or O, towards an acceptor (default 0.3)"),
      });
  return all;
}

/// Refuses the options that the kind of work cannot use.
void check_combinations(const std::vector<const Option*>& given, Command& command) {
  const std::vector<std::string> only_dense{"--target",         "--scale",  "--round",
                                            "--outline",        "--radius", "--radius-scale",
                                            "--polar-hydrogen", "--up-to",  "--no-mirror"};

  for (const Option* option : given) {
    const std::string& group = option->heading;
    const std::string& name = option->name;
    if (group == "Search" || group == "Method" || group == "Shape" || name == "--conformers")
      command.search_options.push_back(name);
    const bool solves = command.work == Work::solve;
    require(command.has_energy() || group != "Energy" || (solves && name == "--conformers"), name,
            command.work == Work::simulate ? " cannot go with --simulate" : " needs --relax");
    require(!(command.has_energy() || solves) ||
                (group != "Method" && std::ranges::count(only_dense, name) == 0),
            name, " is for dense packings, and cannot go with ", command.search_name());
    require(command.polish_file.empty() || name == "--polish" ||
                (group != "Search" && group != "Method" && name != "--count"),
            name, " is for a search, and cannot go with --polish");
    require(!solves || name != "--duplicate-tolerance", name,
            " cannot go with --pattern and --cell");
  }
}

/// A pattern or a cell implies a kind of work.
void choose_work(Command& command) {
  const bool simulates = command.work == Work::simulate;
  require(simulates || !command.peak_width, "--peak-width needs --simulate");
  require(
      !simulates || !(command.has_pattern() || command.cell || command.texture || command.flexible),
      "--pattern, --cell, --texture and --flexible cannot go with --simulate");
  require(!command.cell || !(command.work == Work::relax || has_result(command)),
          "--cell is for a search, but the crystals that are given have cells of their own");
  if (command.work != Work::pack) return;
  require(!command.cell || command.has_pattern(), "--cell needs --pattern, or --relax");
  if (!command.has_pattern()) return;
  require(command.cell || has_result(command),
          "--pattern needs a --cell to solve the structure, or else --relax or --flexible to rank "
          "predicted "
          "crystals by it; GSAS-II, DICVOL, Conograph or EXPO can index a pattern");
  command.work = command.cell ? Work::solve : Work::match;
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

Command command_of(const Words& words) {
  Command command;
  for (const std::string& shape : words.shapes) command.inputs.push_back({shape});
  std::vector<const Option*> given;
  for (const auto& [name, value] : words.options) {
    const auto option = std::ranges::find(options(), name, &Option::name);
    if (option == options().end()) refuse_unknown(name);
    require(option->repeats || std::ranges::count(given, &*option) == 0, name, " is given twice");
    given.push_back(&*option);
    option->read(command, value);
  }
  if (!words.unknown.empty()) refuse_unknown(words.unknown[0]);
  require(!words.shapes.empty() && std::ranges::count(words.shapes, "") == 0,
          "a shape is needed, as in 'etr-pack octagon'; see --help");
  const auto piped = std::ranges::count(words.shapes, "-");
  require(piped + std::ranges::count(command.compare, "-") +
                  std::ranges::count(std::array{command.pattern_file, command.polish_file}, "-") <
              2,
          "standard input can be read only once");
  require(piped == 0 || !command.input_format.empty(),
          "standard input needs a format, as in --input-format xyz");
  require(command.cells >= 1 && command.cells <= 20, "--cells is ", command.cells,
          ", but must be from 1 to 20");
  choose_work(command);
  check_combinations(given, command);
  require(!command.window || command.has_energy() || has_result(command),
          "--window needs --relax, or a result file");
  validate(command);
  return command;
}

}  // namespace etr_pack
