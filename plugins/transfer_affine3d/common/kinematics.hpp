#pragma once

#include <algorithm>
#include <cmath>

#include "affray/gas.hpp"

namespace affray::affine {

/// f = λ_observer / λ_comoving = γ(1 − z), for z = n·β along the ray and p² = β² − z² across it.
inline double doppler_factor(double z, double p_squared) {
  // Interpolation reaches a little beyond the gas, possibly past c; nothing emits or absorbs there.
  constexpr double fastest = 0.999;
  const double beta_squared = std::min(p_squared + z * z, fastest * fastest);
  return (1 - std::clamp(z, -fastest, fastest)) / std::sqrt(1 - beta_squared);
}

/// The comoving cosine of a ray whose observer-frame cosine to the flow is `mu`.
inline double comoving_cosine(double mu, double beta) { return (mu - beta) / (1 - beta * mu); }

/// How far out interpolated gas reaches, in cm.
double gas_reach(const Gas& gas);

/// The largest |ln f| anywhere in the gas.
inline double largest_shift(const Gas& gas) {
  const double beta = std::min(gas_reach(gas), gas.model.gas_radius) * gas.beta_per_radius();
  return std::atanh(beta);
}

}  // namespace affray::affine
