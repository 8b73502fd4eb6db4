#include "images.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace affray::cmf1d {
namespace {

/// ∫ I_λ dλ at evenly spaced impact parameters. The last one grazes the surface, and is dark.
std::vector<double> brightness_profile(const Plan& plan, const Medium& medium, const Band& band, std::size_t radii,
                                       const Observation& observation) {
  const std::vector<double> at = band_samples(plan, medium, band);
  const double step = std::log(band.max / band.min) / static_cast<double>(at.size());
  std::vector<double> profile(radii);
  for (std::size_t ring = 0; ring + 1 < radii; ++ring) {
    const double impact = plan.shells.surface() * static_cast<double>(ring) / static_cast<double>(radii - 1);
    const std::vector<double> light = observation.sum({{impact, std::numeric_limits<double>::infinity(), step}}, at);
    for (std::size_t i = 0; i < at.size(); ++i) {
      profile[ring] += light[i] * std::exp(at[i]) * intensity_per_occupation(std::exp(at[i]));
    }
  }
  return profile;
}

}  // namespace

std::vector<double> band_samples(const Plan& plan, const Medium& medium, const Band& band) {
  double widest = plan.grid.base;
  for (const RedistributedLine& line : medium.lines()) {
    widest = std::min(widest, line.width);
  }
  const double parts = std::ceil(std::log(band.max / band.min) / widest);
  return Axis::centred(std::log(band.min), std::log(band.max), static_cast<std::size_t>(parts)).nodes;
}

std::size_t image_radii(const Request& request) { return std::max<std::size_t>(4 * request.image_pixels, 256) + 1; }

std::vector<double> draw_images(const Plan& plan, const Medium& medium, const Request& request,
                                const Observation& observation) {
  const double half_side = medium.gas().model.gas_radius;
  const std::size_t radii = image_radii(request);
  std::vector<double> view;
  for (const Band& band : request.image_bands) {
    const std::vector<double> profile = brightness_profile(plan, medium, band, radii, observation);
    const std::vector<double> offsets = Axis::centred(-half_side, half_side, request.image_pixels).nodes;
    for (const double up : offsets) {
      for (const double right : offsets) {
        const double place = std::hypot(up, right) / plan.shells.surface() * static_cast<double>(radii - 1);
        const auto ring = static_cast<std::size_t>(place);
        view.push_back(ring + 1 < radii ? std::lerp(profile[ring], profile[ring + 1], place - std::floor(place)) : 0);
      }
    }
  }
  std::vector<double> images;
  for (std::size_t observer = 0; observer < request.observers.size(); ++observer) {
    images.insert(images.end(), view.begin(), view.end());
  }
  return images;
}

}  // namespace affray::cmf1d
