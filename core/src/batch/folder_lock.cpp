#include "batch/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <thread>

#include "affray/error.hpp"
#include "affray/log.hpp"
#include "affray/warning.hpp"

namespace affray {

FolderLock::FolderLock(const std::filesystem::path& folder) {
  const Place place{.file = folder.string()};
  std::error_code error;
  std::filesystem::create_directories(folder / "logs", error);
  if (!error) {
    descriptor_ = open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    error.assign(descriptor_ < 0 ? errno : 0, std::generic_category());
  }
  if (error) {
    throw InputError(place, "cannot write the batch there: " + error.message());
  }
  // The workers of a batch that was just killed hold its lock for a moment longer.
  for (int attempts = 20; flock(descriptor_, LOCK_EX | LOCK_NB) != 0; --attempts) {
    if (errno != EWOULDBLOCK) {
      log_warning(Doubt::job, place.file + " is on a file system without locks; do not start a second batch in it");
      return;
    }
    if (attempts == 0) {
      close(descriptor_);
      throw InputError(place, "another batch is writing this folder; wait for it, or choose another with -o");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(25));
  }
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace affray
