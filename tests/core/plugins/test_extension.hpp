#pragma once

#include <string>

#include "affray/extension.hpp"

namespace affray::test {

/// An extension of which the core knows nothing.
template <std::uint32_t Version>
class Signature {
 public:
  static constexpr ExtensionId id{"test.signature", Version};

  /// Throws if `fail` is set.
  virtual std::string sign(bool fail) const = 0;

 protected:
  ~Signature() = default;
};

}  // namespace affray::test
