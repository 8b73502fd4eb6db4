#pragma once

#include <array>

#include "affray/decay.hpp"

namespace affray {

/// The mass fractions of a decay chain's parent, daughter and stable product.
using ChainFractions = std::array<double, 3>;

/// Tells what a chain's parent has become since the explosion from what was there anyway.
class Progeny {
 public:
  Progeny(const DecayChain& chain, double age);

  /// What has become of a unit mass of the parent.
  const ChainFractions& of_unit_mass() const { return unit_; }
  /// The part of `present` that began as the parent.
  ChainFractions within(const ChainFractions& present) const;

 private:
  DecayChain chain_;
  ChainFractions unit_;
};

}  // namespace affray
