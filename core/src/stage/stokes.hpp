// From the rows I, I + Q and I + U of a solver's polarised answer to Q and U.
#pragma once

#include <vector>

namespace affray {

/// Each is laid out as its I is, and empty in unpolarised light.
struct Stokes {
  std::vector<double> q{};
  std::vector<double> u{};
};

/// Leaves I in `rows`.
Stokes split_off_stokes(std::vector<double>& rows);

}  // namespace affray
