// The net absorption κ(J − B), delivered beside J.
//
// In a bin of depth τ, J − B is (I − B)/τ for an incident I. A strong line has τ = 10⁸, so the difference of two floats
// says nothing of the heat that it takes up. A solver knows I − B, and hands the product on.
//
// `net` is laid out as the block is, in occupation numbers per cm. κ is the block's absorption, and B what
// Medium::thermal_source() gives, or its mean over the cell if the solver lets it vary there.
#pragma once

#include <span>

#include "affray/extension.hpp"
#include "affray/solver.hpp"

namespace affray {

/// The extension of a Medium that takes it. All of the core's do. For a solver that calls Medium::deliver() instead,
/// they estimate it from J.
class NetAbsorptionReceiver {
 public:
  static constexpr ExtensionId id{"net_absorption_receiver", 1};

  /// In place of Medium::deliver(), and likewise thread-safe for different nodes.
  virtual void deliver_net(const RadiationBlock& block, std::span<const float> net) = 0;

 protected:
  ~NetAbsorptionReceiver() = default;
};

/// The extension of a source function that takes it. One without it gets blocks whose deep bins are thinned until the
/// difference of floats gives the same product.
class NetAbsorptionSource {
 public:
  static constexpr ExtensionId id{"net_absorption_source", 1};

  /// In place of SourceFunction::absorb(), and likewise called from many threads at once, for different nodes.
  virtual void absorb_net(const Gas& gas, const RadiationBlock& block, std::span<const float> net) = 0;

 protected:
  ~NetAbsorptionSource() = default;
};

/// How a solver delivers both to any Medium. One that is no NetAbsorptionReceiver gets the thinned block.
AFFRAY_API void deliver_with_net(Medium& medium, const RadiationBlock& block, std::span<const float> net);

}  // namespace affray
