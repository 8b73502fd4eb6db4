#include "common/core_light.hpp"

#include <algorithm>
#include <numeric>

#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// A spherical grid with one radius, on whose nodes the core's light is tabulated.
const Grid& surface_of(const Medium& medium) {
  static const Grid uniform{Coordinates::spherical,
                            {Axis::centred(0, 2, 1), Axis::centred(0, pi, 1), Axis::centred(0, 2 * pi, 1)}};
  static const Grid resolved{Coordinates::spherical,
                             {Axis::centred(0, 2, 1), Axis::centred(0, pi, 18), Axis::centred(0, 2 * pi, 36)}};
  return medium.core().type == InnerBoundary::Type::diffusion ? resolved : uniform;
}

struct Sample {
  std::vector<float> thermal;
  std::vector<float> extinction;
};

Sample sample(const Medium& medium, const WavelengthBins& bins, const Vec3& position) {
  Sample sum{std::vector<float>(bins.count), std::vector<float>(bins.count)};
  std::vector<float> thermal(bins.count);
  std::vector<float> absorption(bins.count);
  std::vector<float> scattering(bins.count);
  const Stencil stencil = stencil_at(medium.gas().grid, position);
  for (std::size_t tap = 0; tap < stencil.count; ++tap) {
    medium.thermal_source({stencil.node[tap], 1}, bins, thermal);
    medium.opacity({stencil.node[tap], 1}, {absorption, scattering});
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      sum.thermal[bin] += stencil.weight[tap] * thermal[bin];
      sum.extinction[bin] += stencil.weight[tap] * (absorption[bin] + scattering[bin]);
    }
  }
  return sum;
}

/// The distance above the core over which the grid resolves a gradient.
double first_layer(const Gas& gas) {
  const Axis& axis = gas.grid.axes[0];
  if (gas.grid.coordinates == Coordinates::spherical) {
    return axis.nodes[1] - axis.nodes[0];
  }
  return 1.5 * (axis.edges.back() - axis.edges.front()) / static_cast<double>(axis.size());
}

}  // namespace

CoreLight::CoreLight(const Medium& medium, std::size_t bins)
    : thermal_(surface_of(medium).size(), bins), gradient_(thermal_) {}

CoreLight::CoreLight(const Medium& medium, const WavelengthBins& bins) : CoreLight(medium, bins.count) {
  if (medium.core().type != InnerBoundary::Type::diffusion) {
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      thermal_[0][bin] = static_cast<float>(planck_occupation(bins.centre(bin), medium.core().temperature));
    }
    return;
  }
  const double radius = medium.gas().model.core_radius;
  const double layer = first_layer(medium.gas());
  parallel_for(thermal_.rows(), [&](std::size_t patch, std::size_t /*thread*/) {
    const Vec3 outwards = surface_of(medium).position(patch);
    const Sample below = sample(medium, bins, radius * outwards);
    const Sample above = sample(medium, bins, (radius + layer) * outwards);
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      const double depth = layer * (below.extinction[bin] + above.extinction[bin]) / 2;
      thermal_[patch][bin] = below.thermal[bin];
      gradient_[patch][bin] = depth > 0 ? static_cast<float>((below.thermal[bin] - above.thermal[bin]) / depth) : 0;
    }
  });
}

void CoreLight::take_means(const CoreLight& fine, std::size_t group, std::size_t first) {
  for (Table CoreLight::*table : {&CoreLight::thermal_, &CoreLight::gradient_}) {
    for (std::size_t patch = 0; patch < thermal_.rows(); ++patch) {
      for (std::size_t bin = 0; bin < fine.thermal_.width(); bin += group) {
        const float* const from = (fine.*table)[patch] + bin;
        (this->*table)[patch][first + bin / group] = std::reduce(from, from + group) / static_cast<float>(group);
      }
    }
  }
}

Stencil CoreLight::patches(const Medium& medium, const Vec3& outwards) {
  return stencil_at(surface_of(medium), outwards);
}

std::array<float, 2> CoreLight::terms(const Stencil& patches, std::size_t bin) const {
  std::array<float, 2> sum{};
  for (std::size_t tap = 0; tap < patches.count; ++tap) {
    sum[0] += patches.weight[tap] * thermal_[patches.node[tap]][bin];
    sum[1] += patches.weight[tap] * gradient_[patches.node[tap]][bin];
  }
  return sum;
}

void CoreLight::emit(const Stencil& patches, double mu, double offset, std::span<float> out) const {
  std::fill(out.begin(), out.end(), 0.0F);
  const auto cosine = static_cast<float>(mu);
  for (std::size_t tap = 0; tap < patches.count; ++tap) {
    const float* thermal = thermal_[patches.node[tap]];
    const float* gradient = gradient_[patches.node[tap]];
    const float weight = patches.weight[tap];
    for (std::size_t bin = 0; bin < out.size(); ++bin) {
      out[bin] += weight * (thermal[bin] + cosine * gradient[bin]);
    }
  }
  // A parabola through each bin and its neighbours; beyond the ends the slope continues.
  const auto shift = static_cast<float>(offset);
  float bluer = 2 * out[0] - out[1];
  for (std::size_t bin = 0; bin < out.size(); ++bin) {
    const float here = out[bin];
    const float redder = bin + 1 < out.size() ? out[bin + 1] : 2 * here - bluer;
    out[bin] = std::max(0.0F, here + shift * (redder - bluer + shift * (redder - 2 * here + bluer)) / 2);
    bluer = here;
  }
}

}  // namespace affray::affine
