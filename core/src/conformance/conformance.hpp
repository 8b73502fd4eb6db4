#pragma once

#include <functional>
#include <optional>
#include <string>

#include "manifest/manifest.hpp"

namespace affray {

/// Told of each check as it ends, so that a plugin that crashes shows how far it came.
using Verdicts = std::function<void(std::string_view check, const std::optional<std::string>& fault)>;

/// Tries the plugin `name` as the manifest sets it up. Returns whether it passed every check.
AFFRAY_API bool check_conformance(const Manifest& manifest, const std::string& name, const Verdicts& tell);

}  // namespace affray
