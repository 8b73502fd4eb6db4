#include "text/reading_log.hpp"

#include <mutex>

namespace affray {
namespace {

std::mutex reading_mutex;
ReadingLog* open_log = nullptr;

}  // namespace

ReadingLog::ReadingLog() {
  const std::scoped_lock lock(reading_mutex);
  open_log = this;
}

ReadingLog::~ReadingLog() {
  const std::scoped_lock lock(reading_mutex);
  open_log = nullptr;
}

void ReadingLog::note(const std::filesystem::path& path) {
  const std::scoped_lock lock(reading_mutex);
  if (open_log != nullptr) {
    open_log->paths_.insert(std::filesystem::absolute(path));
  }
}

std::set<std::filesystem::path> ReadingLog::paths() const {
  const std::scoped_lock lock(reading_mutex);
  return paths_;
}

}  // namespace affray
