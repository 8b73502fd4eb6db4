#include "text/reading_log.hpp"

#include <mutex>

#include "affray/text_input.hpp"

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

bool look_for_input(const std::filesystem::path& path) {
  ReadingLog::note(path);
  std::error_code unreadable;
  return std::filesystem::exists(path, unreadable);
}

}  // namespace affray
