#pragma once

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
  std::optional<double> tolerance{};
  std::optional<double> shape_tolerance{};
  double checkpoint_interval = 600;
  bool resume = false;
  bool json = false;
  const Ranks* ranks = &Ranks::alone();
};

// synthesis_commands.cpp
ExitStatus run_command(const Arguments& arguments);
ExitStatus check_command(const Arguments& arguments);
// plugin_commands.cpp
ExitStatus plugins_command(const Arguments& arguments);
ExitStatus model_command(const Arguments& arguments);
// result_commands.cpp
ExitStatus compare_command(const Arguments& arguments);
ExitStatus export_command(const Arguments& arguments);

}  // namespace affray
