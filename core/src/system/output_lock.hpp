#pragma once

#include <filesystem>

#include "affray/api.hpp"

namespace affray {

/// Keeps other runs from writing the same file. The system lifts the lock however the process ends.
class AFFRAY_API OutputLock {
 public:
  enum class Means {
    automatic,
    in_folder,  ///< a lock on the folder's own inode, which leaves nothing behind but holds on one machine only
    own_file,   ///< a hidden file beside the output, for a file system that machines share
  };

  /// Throws an InputError if another process has the lock.
  explicit OutputLock(const std::filesystem::path& output, Means means = Means::automatic);
  ~OutputLock();
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;

 private:
  enum class Attempt { taken, busy, impossible };

  Attempt lock_in_folder(const std::filesystem::path& target);
  Attempt lock_own_file(const std::filesystem::path& target);
  void release();

  int descriptor_ = -1;
  /// Empty unless it is ours to remove.
  std::filesystem::path file_;
};

}  // namespace affray
