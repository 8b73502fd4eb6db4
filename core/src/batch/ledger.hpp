#pragma once

#include <chrono>
#include <deque>
#include <optional>

#include "affray/log.hpp"
#include "batch/folder_lock.hpp"
#include "batch/index.hpp"
#include "system/output_file.hpp"

namespace affray {

struct Tally {
  std::size_t done = 0;
  std::size_t not_converged = 0;
  std::size_t failed = 0;
  std::size_t pending = 0;
};

/// The first rank's book of a batch: what is left to do, and the index of what is done.
class Ledger {
 public:
  /// Locks the folder and finds the results that are current. If no member is valid, or the folder holds a
  /// stranger's index, it refuses and writes nothing.
  Ledger(const Sweep& sweep, const std::filesystem::path& folder);

  std::size_t left() const { return to_do_.size(); }
  /// Hands out a member, until there is none or a signal has come.
  std::optional<std::size_t> take();
  void record(std::size_t member, IndexEntry entry);
  /// Writes the index for the last time.
  Tally close();

 private:
  const Sweep& sweep_;
  std::vector<IndexEntry> entries_;
  FolderLock lock_;
  OutputFile index_;
  std::deque<std::size_t> to_do_;
  std::optional<Progress> progress_;
  std::chrono::steady_clock::time_point next_writing_{};
};

}  // namespace affray
