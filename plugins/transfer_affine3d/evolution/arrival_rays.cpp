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

ArrivalRays::ArrivalRays(const Gas& gas, const Layout& layout, double layer, std::span<const Vec3> observers,
                         Light light)
    : layout_(layout), layer_(layer), observers_(observers.size()), light_(light) {
  const std::vector<View> views = views_for({.observers = {observers.begin(), observers.end()}}, light);
  const ImagePlane image_plane = image_plane_of(gas);
  // The ray that grazes the gas has ξ = γβ.
  const double to_xi = gas.beta_per_radius() / std::sqrt(1 - layout.reach * layout.reach);
  bundles_.resize(views.size());
  parallel_for(views.size(), [&](std::size_t i, std::size_t /*thread*/) {
    const double weight = to_xi * to_xi * (i < observers_ ? 1 : views[i].mean_weight);
    bundles_[i].stokes = i < observers_ ? stokes_count(light) : 1;
    bundles_[i].frame = Frame(views[i].direction);
    for (const ImageRay& ray : in_cache_order(image_plane.rays(views[i]), views[i], gas)) {
      add_ray(to_xi * ray.closest, views[i].direction, weight * ray.area, bundles_[i]);
    }
  });
  for (Bundle& bundle : bundles_) {
    bundle.first_photon = photons_;
    for (const Ray& ray : bundle.rays) {
      photons_ += bundle.stokes * ray.path.handovers();
      longest_ = std::max(longest_, ray.path.layers);
      earliest_ = std::min(earliest_, ray.shift);
      latest_ = std::max(latest_, ray.shift);
    }
  }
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
  const std::size_t stokes = stokes_count(light_);
  Table sums(stokes * bundles_.size(), samples);
  parallel_for(bundles_.size(), [&](std::size_t index, std::size_t /*thread*/) {
    const Bundle& bundle = bundles_[index];
    const std::vector<Ray>& rays = bundle.rays;
    float* carried = photons.data() + bundle.first_photon;
    SightFollower follower(layout_, layer_, longest_, light_);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      if (i == 0) {
        follower.begin(rays[i].path, bundle.stokes);
      }
      StokesPhotons leaving{};
      carried = follower.follow(table, rays[i].path, bundle.frame, rays[std::min(i + 1, rays.size() - 1)].path, carried,
                                leaving, tally.first_photon);
      const std::ptrdiff_t first = tally.first_layer / 2 + rays[i].shift - earliest_;
      for (std::size_t row = 0; row < bundle.stokes; ++row) {
        for (auto n = static_cast<std::ptrdiff_t>(tally.first_photon); n < std::ssize(leaving[row]); ++n) {
          sums[stokes * index + row][first + n] += rays[i].weight * leaving[row][n];
        }
      }
    }
  });
  for (std::size_t index = 0; index < bundles_.size(); ++index) {
    for (std::size_t row = 0; row < bundles_[index].stokes; ++row) {
      float* const curve = &tally.light[(index < observers_ ? row * observers_ + index : curves() - 1) * samples];
      std::transform(curve, curve + samples, sums[stokes * index + row], curve, std::plus());
    }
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
