#pragma once

#include <span>

namespace affray {

/// out[node][bin] = 1/(e^x − 1), with x = photon_temperature[bin]/temperature[node]; 0 at a temperature of 0.
/// A value does not depend on its place in the block, so that a solver and a source function round B alike.
void planck_occupations(std::span<const double> temperature, std::span<const float> photon_temperature, float* out);

}  // namespace affray
