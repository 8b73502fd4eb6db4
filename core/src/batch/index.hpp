#pragma once

#include <string>
#include <vector>

#include "batch/sweep.hpp"

namespace affray {

enum class MemberStatus { pending, done, not_converged, failed };

/// What the index says of a member. Figures that are not known are negative.
struct IndexEntry {
  MemberStatus status = MemberStatus::pending;
  double seconds = -1;
  double luminosity = -1;
  /// The error, or else the gravest warning.
  std::string message{};

  bool has_result() const { return status == MemberStatus::done || status == MemberStatus::not_converged; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& status& seconds& luminosity& message;
  }
};

std::string status_name(MemberStatus status);
/// The text of index.csv, with one entry for each member.
std::string format_index(const Sweep& sweep, const std::vector<IndexEntry>& entries);
/// Throws an InputError if there is such a file, and it does not begin as a batch's index does.
void refuse_foreign_index(const std::filesystem::path& path);

}  // namespace affray
