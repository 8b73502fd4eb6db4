#pragma once

#include <filesystem>
#include <string>

#include "batch/index.hpp"
#include "job/provenance.hpp"

namespace affray {

/// One run of a batch, and its files.
class Member {
 public:
  Member(const Sweep& sweep, std::size_t number, const std::filesystem::path& folder);

  /// Runs it in this process, whose standard error becomes its log.
  void run(double checkpoint_interval) const;
  /// From the result and the log that run() has left.
  IndexEntry entry() const;
  /// Whether its result is undamaged, and comes from this very manifest, with the same files and plugins.
  bool is_current(const Manifest& manifest, Digests& digests) const;

 private:
  const Sweep& sweep_;
  std::size_t number_;
  std::filesystem::path result_;
  std::filesystem::path log_;
};

}  // namespace affray
