#pragma once

#include <hwy/targets.h>

#include <cstdint>

namespace affray::affine {

/// Holds the vector kernels, ours and other plugins', to an instruction set while it lives.
class InstructionLimit {
 public:
  explicit InstructionLimit(std::int64_t disabled) { hwy::DisableTargets(disabled); }
  ~InstructionLimit() { hwy::DisableTargets(0); }
  InstructionLimit(const InstructionLimit&) = delete;
  InstructionLimit& operator=(const InstructionLimit&) = delete;
};

}  // namespace affray::affine
