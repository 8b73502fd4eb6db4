#pragma once

#include <span>
#include <vector>

#include "cells.hpp"
#include "exchange.hpp"
#include "network.hpp"

namespace affray::equilibrium {

/// What a solver does to a heating in cells that are many free paths across.
///
/// It interpolates between nodes at every collision, which evens out details of a few cells far sooner than diffusion
/// would: its operator is −D∇² + αχh⁴∇⁴, or −D∇²(1 − ℓ²∇²). This inverts the bracket. Without it the diffusion's
/// correction overshoots, and the iteration diverges.
class Blur {
 public:
  Blur(const Gas& gas, const Cells& cells, std::span<const Exchange> exchanges);

  /// Keeps the total power.
  std::vector<double> operator()(std::vector<double> heating) const;

 private:
  const Gas& gas_;
  Network network_;
};

}  // namespace affray::equilibrium
