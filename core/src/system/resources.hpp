#pragma once

#include <filesystem>
#include <string>

#include "affray/api.hpp"
#include "affray/error.hpp"

namespace affray {

/// A run is refused for want of memory.
class AFFRAY_API MemoryShortage : public InputError {
 public:
  using InputError::InputError;
};

struct MemoryLimit {
  double bytes = 0;
  /// What sets it, for messages.
  std::string origin{};
};

/// What this process may still allocate: the least that the machine, its control groups and its limits allow.
/// /proc and /sys are read below `root`.
AFFRAY_API MemoryLimit available_memory(const std::filesystem::path& root = "/");
/// So many processes will draw alike on what this one could have had.
void share_memory_among(std::size_t processes);
AFFRAY_API double resident_memory();
AFFRAY_API double peak_memory();

AFFRAY_API int thread_count();
AFFRAY_API void set_thread_count(int threads);

}  // namespace affray
