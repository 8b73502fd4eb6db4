#pragma once

#include <filesystem>

namespace affray {

/// Makes a batch's folder and keeps other batches out of it. The system lifts the lock however the process ends.
class FolderLock {
 public:
  /// Throws an InputError if the folder cannot be written, or another batch has it.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_ = -1;
};

}  // namespace affray
