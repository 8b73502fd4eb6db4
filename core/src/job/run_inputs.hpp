#pragma once

#include <optional>
#include <string>

namespace affray {

/// What a checkpoint belongs to. The plugins' digests are left out, so that a later release can resume it.
struct RunInputs {
  std::string manifest{};  ///< as Manifest::resolved_text
  std::string files{};     ///< as Provenance::files
};

/// Words for the first change that bears on the answer, if there is one. The earlier manifest is resolved anew, so a
/// default that a later release adds is no change.
std::optional<std::string> first_change(const RunInputs& earlier, const RunInputs& now);

}  // namespace affray
