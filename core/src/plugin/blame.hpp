#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "affray/api.hpp"

namespace affray {

/// A plugin threw, or returned nonsense. The user's input is not at fault.
class AFFRAY_API PluginError : public std::runtime_error {
 public:
  PluginError(std::string_view plugin, std::string_view fault);
};

/// Inside a catch block: rethrows as a PluginError, unless the exception already names its culprit.
[[noreturn]] AFFRAY_API void rethrow_blaming(std::string_view plugin);

/// Makes a call into a plugin.
template <class Call>
decltype(auto) blaming(std::string_view plugin, const Call& call) {
  try {
    return call();
  } catch (...) {
    rethrow_blaming(plugin);
  }
}

}  // namespace affray
