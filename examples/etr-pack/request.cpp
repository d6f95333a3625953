#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <etr/version.hpp>

#include "messages.hpp"
#include "request.hpp"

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
void add_number(CLI::App& app, const std::string& name, Target& target, const std::string& help) {
  using Number = typename Plain<Target>::Type;
  const auto read = [name, &target](const std::string& word) {
    target = number_of<Number>(name, word);
  };
  app.add_option_function<std::string>(name, read, help)
      ->type_name(std::integral<Number> ? "N" : "X");
}

/// Between commas.
template <std::regular Number>
void add_numbers(CLI::App& app, const std::string& name, std::vector<Number>& target,
                 const std::string& help) {
  const auto read = [name, &target](const std::string& list) {
    std::istringstream words(list + ',');
    for (std::string word; std::getline(words >> std::ws, word, ',');)
      target.push_back(number_of<Number>(name, word.substr(word.starts_with('+') ? 1 : 0)));
  };
  app.add_option_function<std::string>(name, read, help)->type_name("LIST");
}

void add_choice(CLI::App& app, const std::string& name, std::string& target,
                const std::vector<std::string>& choices, const std::string& help) {
  std::string listed;
  std::string spelt;
  for (const std::string& choice : choices) {
    listed += (listed.empty() ? "" : "|") + choice;
    if (!spelt.empty()) spelt += choice == choices.back() ? " or " : ", ";
    spelt += choice;
  }
  const auto read = [name, choices, spelt, &target](const std::string& word) {
    require(std::ranges::count(choices, word) > 0, name, " is ", spelt, ", but got '", word, "'",
            etr::suggestion(word, choices));
    target = word;
  };
  app.add_option_function<std::string>(name, read, help)
      ->type_name(choices.size() > 2 ? "NAME" : listed);
}

void add_list(CLI::App& app, const std::string& name, std::vector<std::string>& target,
              const std::string& kind, const std::string& help) {
  app.add_option(name, target, help)->allow_extra_args(false)->type_name(kind);
}

void declare_search(CLI::App& app, Request& request) {
  app.option_defaults()->group("Search");
  add_list(app, "-g,--group", request.groups, "LIST",
           "Symbols, numbers or ranges between commas,\nor all, common or sohncke");
  add_number(app, "--seed", request.seed, "The same seed gives the same packings (default 0)");
  add_number(app, "--runs", request.runs, "Searches in each group (default: as many as still pay)");
  add_number(app, "--time", request.seconds, "Keep searching for this many seconds in all");
  add_number(app, "--target", request.target, "Stop as soon as this density is reached");
  add_number(app, "--keep", request.keep,
             "Distinct packings to keep in each group (default 1;\nwith --relax, the 100 lowest of "
             "all groups)");
  add_number(app, "--duplicate-tolerance", request.duplicate_tolerance,
             "How alike two packings are when they count as one");
  app.add_option("--checkpoint", request.checkpoint, "Save progress here, and resume from here")
      ->type_name("FILE");
  add_choice(app, "--backend", request.backend, {"cpu", "cuda"}, "Where candidates are evaluated");

  app.option_defaults()->group("Method");
  add_choice(app, "--method", request.method, {"default", "paper"},
             "The fast method, or the published one");
  add_choice(app, "--objective", request.objective, {"contact", "cell-volume"},
             "Scale to contact, or forbid overlap as the paper does");
  app.add_flag("--no-polish", request.no_polish, "Let the search converge by itself");
  add_number(app, "--iterations", request.iterations,
             "Of the paper's method, before refinement (default 8000)");
  add_number(app, "--boxes", request.boxes, "Of the paper's refinement; 0 for none");
  add_number(app, "--box-iterations", request.box_iterations, "In each box (default 5)");
  add_number(app, "--passes", request.passes, "Through the boxes (default 40)");
  app.add_option("--trace", request.trace, "Write each iteration of the first run as CSV")
      ->type_name("FILE");

  app.option_defaults()->group("Shape");
  add_numbers(app, "--count", request.counts, "Independent bodies of each shape, as in 1,2");
  add_numbers(app, "--scale", request.scales, "Multiply each shape's size, as in 1,0.5");
  app.add_flag("--split", request.split, "Each molecule of a file is a body of its own");
  add_numbers(app, "--charge", request.charges, "Each molecule's net charge, as in 1,-1");
  add_number(app, "--round", request.rounding, "Grow a convex shape by this radius");
  add_choice(app, "--outline", request.outline, {"balls", "hull"}, "What stands for a molecule");
  add_number(app, "--radius-scale", request.radius_scale, "Multiply all van der Waals radii");
  add_list(app, "--radius", request.radii, "EL=X",
           "An element's radius in angstrom, as in H=1.2; may be repeated");
  add_number(app, "--polar-hydrogen", request.polar_hydrogen_radius,
             "The radius of H on N or O, towards an acceptor (default 0.3)");
}

void declare_energy(CLI::App& app, Request& request) {
  app.option_defaults()->group("Energy");
  app.add_flag("--relax", request.relax,
               "Relax crystals of molecules, and rank them by lattice energy");
  app.add_flag("--as-given", request.as_given, "Relax the crystals of a CIF, with no search");
  app.add_flag("--conformers", request.conformers,
               "Search every record of a file, and add its energy");
  app.add_option("--energy-field", request.energy_field, "The SDF field with a conformer's energy")
      ->type_name("NAME");
  add_choice(app, "--energy-unit", request.energy_unit, {"hartree", "eV", "kcal/mol", "kJ/mol"},
             "Of those energies: hartree, eV, kcal/mol or kJ/mol");
  add_choice(app, "--force-field", request.force_field, {"blend", "fit", "w99"},
             "Repulsion and dispersion: blend (default), fit or w99");
  app.add_flag("--ignore-charges", request.ignore_charges,
               "Use the built-in partial charges, not a file's");
}

/// Refuses the options that the kind of work cannot use.
void check_combinations(const CLI::App& app, Request& request) {
  const std::vector<std::string> only_dense{"--target",        "--scale",  "--round",
                                            "--outline",       "--radius", "--radius-scale",
                                            "--polar-hydrogen"};
  request.relax = request.relax || request.as_given;
  for (const CLI::Option* option : app.get_options()) {
    if (option->count() == 0) continue;
    const std::string& group = option->get_group();
    const std::string name = option->get_name();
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

void declare(CLI::App& app, Request& request) {
  app.footer(
      "Examples: etr-pack octagon --group p2 --output octagon.svg\n"
      "          etr-pack molecule.sdf --relax --output crystals.cif --output report.html");
  app.get_formatter()->column_width(36);
  app.allow_extras();
  app.set_version_flag("--version", "etr-pack " + std::string(etr::version));
  app.add_option(
         "SHAPE", request.shapes,
         "One or more, each a file (.csv .off .obj .stl .ply .xyz .mol .sdf .mol2 .pdb .gro\n"
         ".gjf .inp .cif, perhaps with .gz), - for standard input, or a name such as\n"
         "octagon, polygon:17, disc, tetrahedron, sphere or pentacene. Or one result (.json)")
      ->type_name("");
  add_list(app, "-o,--output", request.outputs, "FILE",
           ".json .csv .html .svg .obj .cif .xyz .res .airss .vasp,\nor - for standard output; may "
           "be repeated");
  app.add_option("--input-format", request.input_format,
                 "An extension, in place of the input's own")
      ->type_name("NAME");
  add_choice(app, "--output-format", request.output_format,
             {"json", "csv", "html", "svg", "obj", "cif", "xyz", "res", "airss", "vasp"},
             "Of an output whose name gives none; airss also for .res");
  app.add_flag("--alone", request.alone, "Run even as one of several tasks that MPI does not join");
  add_number(app, "--cells", request.cells, "Along each axis of an OBJ block (default 2)");
  add_number(app, "--threads", request.threads, "Default: all");
  app.add_flag("-q,--quiet", request.quiet, "Show no progress");
  app.add_option("--compare", request.compare, "Add each crystal's RMSD15 from this one")
      ->type_name("CIF");
  declare_energy(app, request);
  declare_search(app, request);
}

void refuse_extras(const CLI::App& app) {
  std::vector<std::string> names;
  for (const CLI::Option* option : app.get_options()) names.push_back(option->get_name());
  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;

    refuse("unknown option '", word, "'", etr::suggestion(word.substr(0, word.find('=')), names));
  }
}

}  // namespace

std::optional<Request> parse_arguments(const std::vector<std::string>& arguments,
                                       std::string& answer) {
  Request request;
  CLI::App app(
      "Finds the densest packings of shapes and molecules in plane or space groups,\n"
      "and predicts the crystals of molecules.",
      "etr-pack");
  declare(app, request);
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    answer = app.help();
    return std::nullopt;
  } catch (const CLI::CallForVersion& version) {
    answer = std::string(version.what()) + "\n";
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse(error.what());
  }
  refuse_extras(app);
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
  check_combinations(app, request);
  return request;
}

}  // namespace etr_pack
