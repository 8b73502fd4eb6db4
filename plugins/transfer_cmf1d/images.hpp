#pragma once

#include "observation.hpp"
#include "plan.hpp"

namespace affray::cmf1d {

/// Evenly spaced ln λ that resolve the light in a band, at the centres of equal parts of it.
std::vector<double> band_samples(const Plan& plan, const Medium& medium, const Band& band);
/// The impact parameters at which the images are computed, from the centre to the surface.
std::size_t image_radii(const Request& request);
/// As Solution::images. Every observer sees the same.
std::vector<double> draw_images(const Plan& plan, const Medium& medium, const Request& request,
                                const Observation& observation);

}  // namespace affray::cmf1d
