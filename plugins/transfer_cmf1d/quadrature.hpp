#pragma once

#include <vector>

#include "shells.hpp"

namespace affray::cmf1d {

/// The light that arrives at `z_end` on the characteristic with this impact parameter, as a term of a sum.
struct Sightline {
  double impact = 0;
  double z_end = 0;
  double weight = 0;
};

/// How many sightlines go through the core, and how many past it.
struct RayCounts {
  std::size_t core = 0;
  std::size_t envelope = 0;
};

/// Sightlines that leave the gas, spread as the shells are. The weights are their shares of the disc's area.
std::vector<Sightline> across_disc(const Shells& shells, RayCounts counts);

/// Sightlines that arrive at a radius outside the core. The weights are their shares of the comoving sky.
std::vector<Sightline> around_point(const Shells& shells, double radius, RayCounts counts);

}  // namespace affray::cmf1d
