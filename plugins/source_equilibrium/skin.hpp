#pragma once

#include <span>
#include <vector>

#include "exchange.hpp"

namespace affray::equilibrium {

/// The outermost shells of a spherical grid, where they are far thinner than the layer over which a bin spreads its
/// lines. Opaque lines make such shells trade vastly more heat than they lose, and no iteration balances them one by
/// one. So in each direction they share one balance and one temperature. Gas without lines has no skin.
class Skin {
 public:
  Skin(const Gas& gas, std::span<const Exchange> nodes);

  /// Replaces the values in each patch of the skin by their mean over its volume.
  void level(std::span<double> values) const;

 private:
  struct Member {
    std::size_t node;
    double volume;
  };

  std::vector<std::vector<Member>> patches_;
};

}  // namespace affray::equilibrium
