#pragma once

#include <array>
#include <cmath>

#include "affray/physics.hpp"
#include "affray/species.hpp"

namespace affray {

/// parent → daughter → a stable isotope, which is counted with its element.
struct DecayChain {
  Species parent;
  Species daughter;
  Species product;
  double parent_half_life;
  double daughter_half_life;

  /// Where the mass of each radioactive member has gone after some time.
  struct Shares {
    double parent_left;
    double parent_as_daughter;
    double daughter_left;
  };

  /// The Bateman solution. A negative time runs it backwards.
  Shares after(double elapsed) const {
    const double parent_left = std::exp2(-elapsed / parent_half_life);
    const double daughter_left = std::exp2(-elapsed / daughter_half_life);
    return {parent_left, (daughter_left - parent_left) / (1 - parent_half_life / daughter_half_life), daughter_left};
  }
};

// Half-lives are those in the headers of the StaNdaRT toy06 and DDC10 models.
inline constexpr DecayChain nickel56_chain{{28, 56}, {27, 56}, {26, 0}, 6.075 * cgs::day, 77.236 * cgs::day};
inline constexpr DecayChain iron52_chain{{26, 52}, {25, 52}, {24, 0}, 0.34479 * cgs::day, 0.01472 * cgs::day};
inline constexpr DecayChain chromium48_chain{{24, 48}, {23, 48}, {22, 0}, 0.89833 * cgs::day, 15.9735 * cgs::day};
inline constexpr std::array decay_chains{nickel56_chain, iron52_chain, chromium48_chain};

}  // namespace affray
