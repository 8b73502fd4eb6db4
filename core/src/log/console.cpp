#include "log/console.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "affray/log.hpp"
#include "log/warnings.hpp"

namespace affray {
namespace {

/// Standard error, shared by the log and the status line so that neither tears the other.
class Console {
 public:
  static Console& instance() {
    static Console console;
    return console;
  }

  spdlog::logger& logger() { return logger_; }

  void log(spdlog::level::level_enum level, std::string_view message) {
    const std::scoped_lock lock(mutex_);
    if (listener_) {
      return listener_(static_cast<LogEvent>(level - spdlog::level::debug), message);
    }
    erase_status();
    logger_.log(level, spdlog::string_view_t(message.data(), message.size()));
    std::fputs(status_.c_str(), stderr);
  }

  void show_status(std::string text) {
    const std::scoped_lock lock(mutex_);
    if (listener_) {
      return listener_(LogEvent::status, text);
    }
    erase_status();
    status_ = std::move(text);
    std::fputs(status_.c_str(), stderr);
  }

  void listen(std::function<void(LogEvent, std::string_view)> listener) {
    const std::scoped_lock lock(mutex_);
    listener_ = std::move(listener);
  }

  bool has_listener() {
    const std::scoped_lock lock(mutex_);
    return static_cast<bool>(listener_);
  }

  void restart() {
    logger_.sinks() = {std::make_shared<spdlog::sinks::ansicolor_stderr_sink_mt>()};
    logger_.set_pattern("%T %^%l%$: %v");
    logger_.set_level(std::min(logger_.level(), spdlog::level::info));
    status_.clear();
  }

 private:
  Console() { restart(); }

  void erase_status() const {
    if (!status_.empty()) {
      std::fputs("\r\033[K", stderr);
    }
  }

  spdlog::logger logger_{"affray"};
  std::mutex mutex_;
  std::string status_;
  std::function<void(LogEvent, std::string_view)> listener_;
};

thread_local int asides = 0;

}  // namespace

LogAside::LogAside() { ++asides; }
LogAside::~LogAside() { --asides; }

void log_debug(std::string_view message) { Console::instance().log(spdlog::level::debug, message); }
void log_info(std::string_view message) {
  Console::instance().log(asides > 0 ? spdlog::level::debug : spdlog::level::info, message);
}
void log_error(std::string_view message) { Console::instance().log(spdlog::level::err, message); }

void log_warning(std::string_view message) { log_warning(Doubt::ingredient, message); }

void log_warning(Doubt doubt, std::string_view message, double share) {
  if (asides > 0) {
    return log_debug(message);
  }
  // A run may make several instances of a plugin, and each finds the same fault.
  const bool is_new = record_warning({std::string(message), doubt, share});
  Console::instance().log(is_new ? spdlog::level::warn : spdlog::level::debug, message);
}

void log_errors_only() { Console::instance().logger().set_level(spdlog::level::err); }

void restart_log() { Console::instance().restart(); }

void set_verbosity(Verbosity verbosity) {
  if (Console::instance().logger().level() == spdlog::level::err) {
    return;
  }
  const auto chatty = verbosity == Verbosity::verbose ? spdlog::level::debug : spdlog::level::info;
  Console::instance().logger().set_level(verbosity == Verbosity::quiet ? spdlog::level::warn : chatty);
}

void set_log_listener(std::function<void(LogEvent, std::string_view)> listener) {
  Console::instance().listen(std::move(listener));
}

bool has_status_line() {
  if (Console::instance().has_listener()) {
    return true;
  }
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb") &&
         Console::instance().logger().should_log(spdlog::level::info);
}

void show_status_line(std::string text) { Console::instance().show_status(std::move(text)); }

}  // namespace affray
