#pragma once

#include <memory>
#include <string_view>

#include "affray/api.hpp"

namespace affray {

AFFRAY_API void log_debug(std::string_view message);
AFFRAY_API void log_info(std::string_view message);
AFFRAY_API void log_warning(std::string_view message);

/// A bar with the time remaining on a terminal, and an occasional log line elsewhere. Quick tasks show nothing.
class AFFRAY_API Progress {
 public:
  Progress(std::string_view task, double total_work);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Thread-safe.
  void advance(double work = 1);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace affray
