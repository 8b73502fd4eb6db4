#include "evolution/arrival_rays.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/parallel.hpp"
#include "march/sight_lines.hpp"

namespace affray::affine {
namespace {

/// The gas starts opaque, and later shines from where it is heated. Rays for that start suit both.
ImagePlane image_plane_of(const Gas& gas) { return {gas, std::vector<float>(gas.grid.size(), HUGE_VALF)}; }

}  // namespace

ArrivalRays::ArrivalRays(const Gas& gas, const Layout& layout, double layer, std::span<const Vec3> observers)
    : layout_(layout), layer_(layer), observers_(observers.size()) {
  const std::vector<View> views = views_for({.observers = {observers.begin(), observers.end()}});
  const ImagePlane image_plane = image_plane_of(gas);
  // The ray that grazes the gas has ξ = γβ.
  const double to_xi = gas.beta_per_radius() / std::sqrt(1 - layout.reach * layout.reach);
  bundles_.resize(views.size());
  parallel_for(views.size(), [&](std::size_t i, std::size_t /*thread*/) {
    const double weight = to_xi * to_xi * (i < observers_ ? 1 : views[i].mean_weight);
    for (const ImageRay& ray : in_cache_order(image_plane.rays(views[i]), views[i], gas)) {
      add_ray(to_xi * ray.closest, views[i].direction, weight * ray.area, bundles_[i]);
    }
  });
  std::int32_t longest = 1;
  for (Bundle& bundle : bundles_) {
    bundle.first_photon = photons_;
    for (const Ray& ray : bundle.rays) {
      photons_ += ray.path.handovers();
      longest = std::max(longest, ray.path.layers);
      earliest_ = std::min(earliest_, ray.shift);
      latest_ = std::max(latest_, ray.shift);
    }
  }
  redshifts_ = redshifts_for(longest, layer);
}

double ArrivalRays::estimate_layers(const Gas& gas, const Layout& layout, double layer, std::size_t observers) {
  return SightLines::estimate_layers(layout, image_plane_of(gas), {.observers = std::vector<Vec3>(observers)}, layer);
}

void ArrivalRays::add_ray(const Vec3& xi, const Vec3& observer, double weight, Bundle& bundle) const {
  const Vec3 along = observer - xi;
  const Vec3 direction = (1 / norm(along)) * along;
  const Vec3 closest = xi - dot(xi, direction) * direction;
  const auto [from, to] = layout_.stretch_in_gas(closest, direction);
  if (from >= to) {
    return;
  }
  const auto layers_at = [&](double distance) {
    const double z = dot(closest + distance * direction, observer);
    return -std::log((1 + z) / (1 - z) - dot(xi, xi)) / 2 / layer_;
  };
  const double last_edge = std::floor(layers_at(to));
  const double first_edge = std::max(std::ceil(layers_at(from)), last_edge + 1);
  // A photon that leaves with layer i arrives i + 1 + last_edge layers after the block's start, which must be even.
  const std::int32_t delay = static_cast<std::int32_t>(last_edge) + 1;
  const std::int32_t last_parity = delay & 1;
  Ray ray{{}, static_cast<float>(weight), (delay + last_parity) / 2};
  ray.path.aim(layout_, xi, along);
  ray.path.first_doppler = static_cast<float>(std::exp((first_edge - 0.5) * layer_));
  ray.path.layers = static_cast<std::int32_t>(first_edge - last_edge);
  ray.path.first_parity = (last_parity + ray.path.layers - 1) & 1;
  bundle.rays.push_back(ray);
}

void ArrivalRays::follow(const LayerTable& table, std::span<float> photons, const Tally& tally) const {
  const std::size_t samples = tally.light.size() / curves();
  Table sums(bundles_.size(), samples);
  parallel_for(bundles_.size(), [&](std::size_t index, std::size_t /*thread*/) {
    const std::vector<Ray>& rays = bundles_[index].rays;
    float* carried = photons.data() + bundles_[index].first_photon;
    std::array plans{RayPlan(redshifts_.size()), RayPlan(redshifts_.size())};
    const auto plan = [&](std::size_t ray) -> RayPlan& {
      plan_ray(layout_, rays[std::min(ray, rays.size() - 1)].path, static_cast<float>(layer_), redshifts_,
               plans[ray % 2]);
      return plans[ray % 2];
    };
    for (std::size_t i = 0; i < rays.size(); ++i) {
      SightPhotons leaving{};
      follow_ray(layout_, table, i == 0 ? plan(0) : plans[i % 2], plan(i + 1), carried, leaving, tally.first_photon);
      carried += rays[i].path.handovers();
      const std::ptrdiff_t first = tally.first_layer / 2 + rays[i].shift - earliest_;
      for (auto n = static_cast<std::ptrdiff_t>(tally.first_photon); n < std::ssize(leaving); ++n) {
        sums[index][first + n] += rays[i].weight * leaving[n];
      }
    }
  });
  for (std::size_t index = 0; index < bundles_.size(); ++index) {
    float* const curve = &tally.light[std::min(index, observers_) * samples];
    std::transform(curve, curve + samples, sums[index], curve, std::plus());
  }
}

double ArrivalRays::stored(std::span<const float> photons) const {
  double total = 0;
  const float* carried = photons.data() + bundles_[observers_].first_photon;
  for (const Bundle& bundle : std::span(bundles_).subspan(observers_)) {
    for (const Ray& ray : bundle.rays) {
      total += ray.weight * std::accumulate(carried, carried + ray.path.handovers(), 0.0);
      carried += ray.path.handovers();
    }
  }
  return 2 * layer_ * total;
}

}  // namespace affray::affine
