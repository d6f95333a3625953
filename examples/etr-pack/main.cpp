// etr-pack: the densest packings of shapes, and the crystals of molecules, from the command line.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <etr/version.hpp>

#include "command/command.hpp"

namespace etr_pack {
namespace {

std::optional<Words> parse_arguments(const std::vector<std::string>& arguments,
                                     std::string& answer) {
  Words words;
  CLI::App app(description, "etr-pack");
  app.footer(examples);
  app.get_formatter()->column_width(36);
  app.allow_extras();
  app.set_version_flag("--version", "etr-pack " + std::string(etr::version));
  app.add_option("SHAPE", words.shapes, shape_help)->type_name("");
  for (const Option& option : options()) {
    const std::string names =
        option.letter.empty() ? option.name : option.letter + ',' + option.name;
    const auto take = [&](const std::string& value) {
      words.options.emplace_back(option.name, value);
    };
    const auto take_all = [take](const std::vector<std::string>& values) {
      std::ranges::for_each(values, take);
    };
    CLI::Option* added = nullptr;
    if (option.value.empty()) {
      added = app.add_flag_callback(names, [take] { take(""); }, option.help);
    } else if (option.repeats) {
      added = app.add_option_function<std::vector<std::string>>(names, take_all, option.help)
                  ->allow_extra_args(false);
    } else {
      added = app.add_option_function<std::string>(names, take, option.help);
    }
    added->group(option.heading)->type_name(option.value);
  }
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    answer = app.help();
    return std::nullopt;
  } catch (const CLI::CallForVersion& version) {
    answer = std::string(version.what()) + "\n";
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }
  words.unknown = app.remaining();
  std::erase(words.unknown, "--");
  return words;
}

}  // namespace
}  // namespace etr_pack

int main(int count, char** words) {
  return etr_pack::run_command([&](std::string& answer) {
    return etr_pack::parse_arguments({words + 1, words + count}, answer);
  });
}
