#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/program_options.hpp>
#include <csignal>
#include <cstdio>
#include <sstream>

#include "commands.hpp"
#include "job/launch.hpp"
#include "job/stop_signals.hpp"
#include "log/console.hpp"
#include "log/wording.hpp"
#include "result/result_writer.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

namespace po = boost::program_options;

constexpr int most_threads = 4096;

struct Command {
  std::string_view name;
  std::string_view operands;
  std::size_t fewest_operands;
  std::size_t most_operands;
  std::string_view summary;
  /// Null if the Python package has this command, and its options.
  ExitStatus (*action)(const Arguments&);
};

constexpr auto commands = std::to_array<Command>({
    {"run", "MANIFEST", 1, 1, "synthesise spectra into an HDF5 result", run_command},
    {"batch", "MANIFEST -o DIR", 1, 1, "run every member of a sweep that is missing or changed", batch_command},
    {"check", "MANIFEST", 1, 1, "validate, and estimate memory and time, without solving", check_command},
    {"fit", "MANIFEST -o DIR", 1, 1, "fit the manifest's parameters to observed spectra or photometry", nullptr},
    {"import", "CONFIG -o MANIFEST", 1, 1, "turn a TARDIS configuration into a manifest", nullptr},
    {"model", "FILE", 1, 1, "summarise an ejecta model", model_command},
    {"plugins", "[NAME]", 0, 1, "list the plugins, or one plugin's parameters", plugins_command},
    {"new-plugin", "KIND NAME", 2, 2, "write a working plugin project in ./NAME", new_plugin_command},
    {"conform", "NAME [MANIFEST]", 1, 2, "check that a plugin is finite, positive, repeatable and thread-safe",
     conform_command},
    {"compare", "A.h5 B.h5", 2, 2, "measure how far result A lies from result B", compare_command},
    {"export", "RESULT.h5", 1, 1, "write spectra or light curves as text, or the manifest", export_command},
    {"plot", "RESULT.h5", 1, 1, "draw results, or a batch", nullptr},
    {"magnitudes", "RESULT.h5 BAND", 2, 2, "print magnitudes and colours, or a light curve's peaks", nullptr},
    {"lines", "RESULT.h5 [LINE]", 1, 2, "print line velocities and pseudo-equivalent widths", nullptr},
    {"data", "fetch NAME", 2, 2, "download a line list, such as kurucz", nullptr},
});

/// Under a launcher, the other commands are left to the first rank.
bool uses_all_ranks(std::string_view command) { return command == "run" || command == "batch" || command == "check"; }

template <class Value>
po::typed_value<Value>* into(std::optional<Value>& target, const char* value_name) {
  return po::value<Value>()->value_name(value_name)->notifier([&target](const Value& value) { target = value; });
}

po::options_description options_of(std::string_view command, Arguments& arguments) {
  po::options_description options("Options", 100);
  auto add = options.add_options();
  if (command == "run") {
    add("output,o", into(arguments.output, "RESULT.h5"), "default: the manifest's name with .h5, in this folder");
    add("resume", po::bool_switch(&arguments.resume), "continue from RESULT.h5.checkpoint, if there is one");
  }
  if (command == "batch") {
    add("output,o", into(arguments.output, "DIR"), "the folder for the results and index.csv");
    add("workers", into(arguments.workers, "N"), "members at a time, which share the threads; default: one a thread");
  }
  if (command == "run" || command == "batch") {
    add("checkpoint-every", po::value(&arguments.checkpoint_interval)->value_name("SECONDS"), "default: 600");
  }
  if (uses_all_ranks(command) || command == "conform") {
    add("set", po::value(&arguments.overrides)->value_name("KEY=VALUE"),
        "change the manifest, as in opacity.0.epsilon=0.5; repeatable");
  }
  if (uses_all_ranks(command)) {
    add("threads", po::value<int>()->value_name("N"), "default: OMP_NUM_THREADS, or every core allowed");
  }
  if (command == "plugins") {
    add("markdown", po::bool_switch(&arguments.markdown), "print the parameters as Markdown tables");
  }
  if (command == "model") {
    add("json", po::bool_switch(&arguments.json), "print JSON");
    add("set", po::value(&arguments.overrides)->value_name("KEY=VALUE"), "a parameter of model_file; repeatable");
  }
  if (command == "compare") {
    add("tolerance", into(arguments.tolerance, "X"), "exit with 1 if a relative difference exceeds this");
    add("shape-tolerance", into(arguments.shape_tolerance, "X"), "exit with 1 if the shape distance exceeds this");
  }
  if (command == "export") {
    add("output,o", into(arguments.output, "FILE"), "default: standard output");
    add("format", into(arguments.format, "NAME"),
        "text, ecsv, sncosmo or manifest; default: by FILE's ending, or text");
    add("observer", into(arguments.observer, "N"), "only this observer, numbered from 0");
  }
  if (command == "compare" || command == "export") {
    add("time", into(arguments.time, "DAYS"), "of a light curve, take the spectra nearest to this time");
  }
  add("quiet,q", "log only warnings and errors");
  add("verbose,v", "log details too");
  add("help,h", "show this help");
  return options;
}

void print_overview(std::FILE* stream) {
  fmt::print(stream, "Affray synthesises spectra of 3D supernova models.\n\nUsage: affray COMMAND [OPTION]...\n\n");
  for (const Command& command : commands) {
    fmt::print(stream, "  {:<29}{}\n", fmt::format("{} {}", command.name, command.operands), command.summary);
  }
  fmt::print(stream,
             "\n'affray COMMAND --help' lists a command's options; 'affray --version' prints the version.\n"
             "Exit status: 0 done, 2 bad input, 3 not converged, 1 anything else.\n");
}

void apply_settings(const po::variables_map& given) {
  if (given.contains("quiet") && given.contains("verbose")) {
    throw po::error("--quiet and --verbose contradict each other");
  }
  if (given.contains("quiet") || given.contains("verbose")) {
    set_verbosity(given.contains("quiet") ? Verbosity::quiet : Verbosity::verbose);
  }
  if (given.contains("threads")) {
    const int threads = given["threads"].as<int>();
    if (threads < 1 || threads > most_threads) {
      throw po::error(fmt::format("--threads must be from 1 to {}", most_threads));
    }
    set_thread_count(threads);
  }
}

ExitStatus execute(const Command& command, const std::vector<std::string>& words, const Ranks& ranks) {
  Arguments arguments{.ranks = &ranks};
  const po::options_description options = options_of(command.name, arguments);
  const std::string usage = fmt::format("affray {} {} [OPTION]...", command.name, command.operands);
  try {
    // No abbreviations: a new option would break the scripts that use them.
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const po::parsed_options parsed = po::command_line_parser(words).options(options).style(style).run();
    po::variables_map given;
    po::store(parsed, given);
    po::notify(given);
    if (given.contains("help")) {
      std::ostringstream listing;
      listing << options;
      fmt::print("Usage: {}\nTo {}.\n\n{}", usage, command.summary, listing.str());
      return ExitStatus::done;
    }
    apply_settings(given);
    arguments.verbose = given.contains("verbose");
    if (!(arguments.checkpoint_interval >= 0)) {
      throw po::error("--checkpoint-every must not be negative");
    }
    arguments.operands = po::collect_unrecognized(parsed.options, po::include_positional);
    if (arguments.operands.size() < command.fewest_operands || arguments.operands.size() > command.most_operands) {
      throw po::error("usage: " + usage);
    }
  } catch (const po::error& error) {
    throw InputError({}, fmt::format("{}; see 'affray {} --help'", error.what(), command.name));
  }
  return command.action(arguments);
}

ExitStatus dispatch(std::vector<std::string> words, const Launch& launch) {
  const Ranks& ranks = launch.ranks();
  if (words.empty()) {
    print_overview(stderr);
    return ExitStatus::bad_input;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print_overview(stdout);
    return ExitStatus::done;
  }
  if (words[0] == "--version") {
    fmt::print("affray {}\n", program_version());
    return ExitStatus::done;
  }
  // Options without a value may stand before the command, as in `affray -q run`.
  const auto name = std::ranges::find_if(words, [](const std::string& word) { return !word.starts_with('-'); });
  const std::string wanted = name == words.end() ? words[0] : *name;
  const auto* command = std::ranges::find(commands, wanted, &Command::name);
  if (command == commands.end()) {
    std::vector<std::string> names(commands.size());
    std::ranges::transform(commands, names.begin(), &Command::name);
    throw InputError({}, fmt::format("unknown command '{}'; {}", wanted, suggest(wanted, names)));
  }
  words.erase(name);
  if (command->action == nullptr) {
    if (ranks.count() > 1) {
      throw InputError({}, fmt::format("'affray {}' works alone; start it without the launcher", wanted));
    }
    hand_to_python(command->name, words);
  }
  if (uses_all_ranks(command->name)) {
    launch.require_all_tasks();
  }
  return uses_all_ranks(command->name) || ranks.index() == 0 ? execute(*command, words, ranks) : ExitStatus::done;
}

ExitStatus report_failures(int count, char** words) {
  const Launch launch;
  const auto fail = [&](std::string_view message, ExitStatus status) {
    launch.fail(message, static_cast<int>(status));
    return status;
  };
  try {
    const ExitStatus status = dispatch({words + 1, words + count}, launch);
    if (std::fflush(stdout) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
    return status;
  } catch (const Stopped& stopped) {
    // Ending by the signal tells a shell or a scheduler why.
    std::signal(stopped.signal, SIG_DFL);
    std::raise(stopped.signal);
    return ExitStatus::failed;
  } catch (const InputError& error) {
    return fail(error.what(), ExitStatus::bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; use a coarser grid, or fewer wavelengths or threads", ExitStatus::failed);
  } catch (const std::exception& error) {
    return fail(error.what(), ExitStatus::failed);
  }
}

}  // namespace
}  // namespace affray

int main(int argc, char** argv) {
  // A file that outgrows `ulimit -f` then fails like any other write, and is cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  return static_cast<int>(affray::report_failures(argc, argv));
}
