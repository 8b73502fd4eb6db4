#include "system/output_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <random>
#include <thread>

#include "affray/error.hpp"
#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "text/digest.hpp"

namespace affray {
namespace {

bool is_shared_among_machines(const std::filesystem::path& folder) {
  // NFS, Lustre, GPFS, BeeGFS, Ceph, CIFS, SMB2, PanFS and AFS.
  constexpr auto types = std::to_array<std::uint32_t>(
      {0x6969, 0x0BD00BD0, 0x47504653, 0x19830326, 0x00C36400, 0xFF534D42, 0xFE534D42, 0xAAD7AAEA, 0x5346414F});
  struct statfs system {};
  return statfs(folder.c_str(), &system) == 0 &&
         std::ranges::count(types, static_cast<std::uint32_t>(system.f_type)) > 0;
}

}  // namespace

OutputLock::OutputLock(const std::filesystem::path& output, Means means) {
  const std::filesystem::path target = std::filesystem::weakly_canonical(std::filesystem::absolute(output));
  if (means == Means::automatic) {
    means = is_shared_among_machines(target.parent_path()) ? Means::own_file : Means::in_folder;
  }
  // Two that start at once may each find the other, and both let go.
  for (int attempts = 6; attempts > 0; --attempts) {
    Attempt attempt = means == Means::in_folder ? lock_in_folder(target) : Attempt::impossible;
    if (attempt == Attempt::impossible) {
      release();
      attempt = lock_own_file(target);
    }
    if (attempt == Attempt::impossible) {
      log_warning(Doubt::job,
                  output.string() + " is on a file system without locks; do not start a second run that writes it");
    }
    if (attempt != Attempt::busy) {
      return;
    }
    release();
    std::this_thread::sleep_for(std::chrono::microseconds(std::random_device()() % 3000));
  }
  throw InputError({.file = output.string()},
                   "another run is writing this file; wait for it, or choose another with -o");
}

OutputLock::~OutputLock() { release(); }

void OutputLock::release() {
  if (!file_.empty()) {
    unlink(file_.c_str());
    file_.clear();
  }
  if (descriptor_ >= 0) {
    close(descriptor_);
    descriptor_ = -1;
  }
}

// A folder takes only shared locks. So each run locks the byte that stands for its file, and asks who else has.
OutputLock::Attempt OutputLock::lock_in_folder(const std::filesystem::path& target) {
  descriptor_ = open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  struct flock byte {};
  byte.l_type = F_RDLCK;
  byte.l_start = std::stoll(text_digest(target.filename().string()).substr(0, 15), nullptr, 16);
  byte.l_len = 1;
  if (descriptor_ < 0 || fcntl(descriptor_, F_OFD_SETLK, &byte) != 0) {
    return Attempt::impossible;
  }
  byte.l_type = F_WRLCK;
  if (fcntl(descriptor_, F_OFD_GETLK, &byte) != 0) {
    return Attempt::impossible;
  }
  return byte.l_type == F_UNLCK ? Attempt::taken : Attempt::busy;
}

OutputLock::Attempt OutputLock::lock_own_file(const std::filesystem::path& target) {
  const std::filesystem::path file =
      target.parent_path() / (".affray-" + text_digest(target.filename().string()) + ".lock");
  descriptor_ = open(file.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    return Attempt::impossible;
  }
  const bool is_locked = flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
  if (!is_locked && errno == EWOULDBLOCK) {
    return Attempt::busy;
  }
  // Its last holder may have removed it since it was opened.
  struct stat opened {};
  struct stat named {};
  if (fstat(descriptor_, &opened) != 0 || stat(file.c_str(), &named) != 0 || opened.st_ino != named.st_ino) {
    return Attempt::busy;
  }
  file_ = file;
  return is_locked ? Attempt::taken : Attempt::impossible;
}

}  // namespace affray
