#include "system/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <random>

#include "affray/error.hpp"
#include "text/digest.hpp"

namespace affray {
namespace {

namespace fs = std::filesystem;

std::atomic<int> pending_signal = 0;

/// Holds back the signals that end a process, and raises them when it goes. A mask would not do: any thread may
/// receive them.
class DeferredSignals {
 public:
  DeferredSignals() {
    struct sigaction defer {};
    defer.sa_handler = [](int signal) { pending_signal = signal; };
    defer.sa_flags = SA_RESTART;
    for (std::size_t i = 0; i < signals.size(); ++i) {
      sigaction(signals[i], &defer, &previous_[i]);
    }
  }

  ~DeferredSignals() {
    for (std::size_t i = 0; i < signals.size(); ++i) {
      sigaction(signals[i], &previous_[i], nullptr);
    }
    if (const int signal = pending_signal.exchange(0)) {
      std::raise(signal);
    }
  }

  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<struct sigaction, signals.size()> previous_{};
};

void require(bool succeeded) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category());
  }
}

std::string sibling_prefix(const fs::path& target) {
  return fmt::format(".affray-{:.16}-", text_digest(target.filename().string()));
}

void remove_siblings(const fs::path& folder, const std::string& prefix) {
  std::error_code ignored;
  for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(folder, ignored), {})) {
    if (file.filename().string().starts_with(prefix) && file.extension() == ".part") {
      fs::remove(file, ignored);
    }
  }
}

/// A new hidden file beside the target, removed unless it takes the target's place.
class Sibling {
 public:
  explicit Sibling(const fs::path& target)
      : path_(target.parent_path() /
              fmt::format("{}{}-{:08x}.part", sibling_prefix(target), getpid(), std::random_device()())),
        descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    require(descriptor_ >= 0);
  }

  ~Sibling() {
    close(descriptor_);
    unlink(path_.c_str());
  }

  Sibling(const Sibling&) = delete;
  Sibling& operator=(const Sibling&) = delete;

  void write(std::string_view contents) const {
    while (!contents.empty()) {
      const ssize_t written = ::write(descriptor_, contents.data(), contents.size());
      require(written > 0);
      contents.remove_prefix(written);
    }
    require(fsync(descriptor_) == 0);
  }

  void replace(const fs::path& target) const {
    std::error_code ignored;
    if (const fs::file_status old = fs::status(target, ignored); fs::exists(old)) {
      fs::permissions(path_, old.permissions(), ignored);
    }
    fs::rename(path_, target);
    // Makes the new name durable too, where the file system can sync a folder.
    if (const int folder = open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC); folder >= 0) {
      fsync(folder);
      close(folder);
    }
  }

 private:
  DeferredSignals deferred_;
  fs::path path_;
  int descriptor_;
};

/// A file that is not there yet is an input if it was looked for.
bool belongs_to(const fs::path& target, const fs::path& input) {
  std::error_code ignored;
  if (!fs::exists(target, ignored)) {
    return input.filename() == target.filename() &&
           fs::equivalent(target.parent_path(), fs::absolute(input).parent_path(), ignored);
  }
  return fs::equivalent(target, input, ignored) || fs::equivalent(target.parent_path(), input, ignored);
}

/// Why the existing `target` must not be replaced, or nothing.
std::string objection(const fs::path& target) {
  const fs::file_status status = fs::status(target);
  if (!fs::is_regular_file(status)) {
    return fs::is_directory(status) ? "it is a folder" : "it is not a regular file";
  }
  const bool is_protected = (status.permissions() & fs::perms::owner_write) == fs::perms::none;
  return is_protected || access(target.c_str(), W_OK) != 0 ? "it is read-only" : "";
}

}  // namespace

OutputFile::OutputFile(fs::path path, const std::vector<fs::path>& inputs) : path_(std::move(path)) {
  std::string cause;
  try {
    target_ = fs::weakly_canonical(fs::absolute(path_));
    if (!fs::is_directory(target_)) {
      spare(inputs);
    }
    if (!fs::is_directory(target_.parent_path())) {
      cause = fmt::format("there is no folder {}", target_.parent_path().string());
    } else if (fs::exists(target_)) {
      cause = objection(target_);
    }
    if (cause.empty()) {
      Sibling(target_).write("trial");
    }
  } catch (const std::system_error& error) {
    cause = "no file can be made there: " + error.code().message();
  }
  if (!cause.empty()) {
    throw InputError({.file = path_.string()}, "cannot write the output: " + cause);
  }
}

void OutputFile::spare(const std::vector<fs::path>& inputs) const {
  if (std::ranges::any_of(inputs, [&](const fs::path& input) { return belongs_to(target_, input); })) {
    throw InputError({.file = path_.string()}, "cannot write the output: it is an input; choose another name with -o");
  }
}

void OutputFile::remove_leftovers(const fs::path& folder) { remove_siblings(folder, ".affray-"); }

void OutputFile::remove_own_leftovers() const { remove_siblings(target_.parent_path(), sibling_prefix(target_)); }

void OutputFile::write(std::string_view contents, std::string_view more) const {
  try {
    const Sibling sibling(target_);
    sibling.write(contents);
    if (!more.empty()) {
      sibling.write(more);
    }
    sibling.replace(target_);
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format("{}: cannot write the output: {}; any earlier file of that name is untouched",
                                         path_.string(), error.code().message()));
  }
}

}  // namespace affray
