#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "affray/api.hpp"

namespace affray {

enum class Verbosity { quiet, normal, verbose };

/// Quiet keeps warnings and errors; verbose adds the debug messages.
AFFRAY_API void set_verbosity(Verbosity verbosity);
AFFRAY_API void log_error(std::string_view message);
/// For good, whatever verbosity is set later.
AFFRAY_API void log_errors_only();
/// Starts the log afresh, and never quiet, after standard error has been pointed at a file.
void restart_log();

enum class LogEvent { debug, info, warning, error, status };
/// It takes the place of standard error, until an empty one is set. It is called from any thread, by one at a time.
AFFRAY_API void set_log_listener(std::function<void(LogEvent, std::string_view)> listener);

/// While it lives, what this thread logs counts as debugging, and its warnings are not kept.
class LogAside {
 public:
  LogAside();
  ~LogAside();
  LogAside(const LogAside&) = delete;
  LogAside& operator=(const LogAside&) = delete;
};

/// Whether standard error is a terminal on which a status line is wanted.
bool has_status_line();
/// Replaces the line below the log. An empty text removes it.
void show_status_line(std::string text);

}  // namespace affray
