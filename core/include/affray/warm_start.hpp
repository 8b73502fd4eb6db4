#pragma once

#include <string>

#include "affray/extension.hpp"
#include "affray/gas.hpp"

namespace affray {

/// The extension of a ResponsiveOpacity whose iteration can start where another run of this process ended.
class WarmStart {
 public:
  static constexpr ExtensionId id{"warm_start", 1};

  /// After the last pass. It is never stored in a file.
  virtual std::string bequeath(const Gas& gas) const = 0;
  /// Called before the first pass, and followed by Opacity::prepare(). The other run had this plugin, but may have had
  /// any other gas and keys. Returns whether it was of use.
  virtual bool inherit(const Gas& gas, const std::string& bequest) = 0;

 protected:
  ~WarmStart() = default;
};

}  // namespace affray
