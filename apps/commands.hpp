#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "affray/job.hpp"

namespace affray {

enum class ExitStatus { done = 0, failed = 1, bad_input = 2, not_converged = 3 };

/// The command line after the command's name. Each command has only some of these options.
struct Arguments {
  std::vector<std::string> operands{};
  std::vector<std::string> overrides{};
  std::optional<std::string> output{};
  std::optional<std::string> format{};
  std::optional<int> observer{};
  std::optional<int> workers{};
  std::optional<double> time{};  ///< in days
  std::optional<double> tolerance{};
  std::optional<double> shape_tolerance{};
  double checkpoint_interval = 600;
  bool resume = false;
  bool json = false;
  bool markdown = false;
  bool verbose = false;
  const Ranks* ranks = &Ranks::alone();
};

/// The folder above the program's own, whether it is built or installed.
inline std::filesystem::path installation_prefix() {
  return std::filesystem::canonical("/proc/self/exe").parent_path().parent_path();
}

// synthesis_commands.cpp
ExitStatus run_command(const Arguments& arguments);
ExitStatus batch_command(const Arguments& arguments);
ExitStatus check_command(const Arguments& arguments);
// plugin_commands.cpp
ExitStatus plugins_command(const Arguments& arguments);
ExitStatus model_command(const Arguments& arguments);
// kit_commands.cpp
ExitStatus new_plugin_command(const Arguments& arguments);
ExitStatus conform_command(const Arguments& arguments);
// python_commands.cpp
/// Becomes the Python package's command of this name.
[[noreturn]] void hand_to_python(std::string_view command, const std::vector<std::string>& words);
// result_commands.cpp
ExitStatus compare_command(const Arguments& arguments);
ExitStatus export_command(const Arguments& arguments);

}  // namespace affray
