#include "splitting/emergent_light.hpp"

#include <cmath>
#include <limits>

#include "affray/log.hpp"
#include "common/image_plane.hpp"
#include "common/images.hpp"
#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "common/spectra.hpp"

namespace affray::affine {
namespace {

constexpr double far_away = std::numeric_limits<double>::infinity();

/// Follows single rays through the finished source function. Each thread needs its own.
class RayFollower {
 public:
  RayFollower(const Medium& medium, const CoreLight& core, const GridTracer& tracer, const RayFields& fields,
              const WavelengthRule& rule)
      : medium_(medium), core_(core), tracer_(tracer), fields_(fields), rule_(rule), intensity_(fields.width) {}

  /// Calls add(intensity, share, first bin) for what arrives at `end`; see GridTracer::trace().
  template <class Add>
  void follow(const Vec3& closest, const Vec3& direction, double end, double observed_shift, const Add& add) {
    tracer_.trace(closest, direction, end, observed_shift, ray_);
    if (ray_.points.empty()) {
      return;
    }
    if (ray_.from_core) {
      core_.emit(CoreLight::patches(medium_, ray_.core_outwards), ray_.core_mu, 0, intensity_);
    }
    const double place =
        emerge({ray_, false, ray_.from_core ? intensity_.data() : nullptr}, fields_, rule_, workspace_, intensity_);
    const double first = std::floor(place);
    add(intensity_, 1 - (place - first), static_cast<std::ptrdiff_t>(first));
    if (place > first) {
      add(intensity_, place - first, static_cast<std::ptrdiff_t>(first) + 1);
    }
  }

 private:
  const Medium& medium_;
  const CoreLight& core_;
  const GridTracer& tracer_;
  RayFields fields_;
  WavelengthRule rule_;
  Ray ray_;
  RayWorkspace workspace_;
  std::vector<float> intensity_;
};

auto adding_to(std::vector<double>& curve, double weight) {
  return [&curve, weight](std::span<const float> intensity, double fraction, std::ptrdiff_t first) {
    accumulate(intensity, weight * fraction, first, curve);
  };
}

}  // namespace

Solution emergent_light(Medium& medium, const SpectralGas& spectral, const Table& emissivity, const RayRule& ray_rule,
                        const WavelengthRule& wavelength_rule, const Request& request) {
  const Gas& gas = medium.gas();
  const ImagePlane image_plane(medium);
  const Table extinction = spectral.extinction({0, spectral.bins.count});
  const GridTracer tracer(gas, ray_rule);
  std::vector<RayFollower> followers(thread_count(),
                                     {medium,
                                      spectral.core,
                                      tracer,
                                      {extinction[0], emissivity[0], nullptr, nullptr, extinction.width()},
                                      wavelength_rule});
  const std::vector<View> views = views_for(request);
  Spectra spectra(spectral.bins, views.size() + request.probes.size());
  Images images(request, spectral.bins);

  Progress progress("spectra",
                    static_cast<double>(spectra.curves.size()) / static_cast<double>(request.ranks->count()));
  parallel_for(views.size(), [&](std::size_t index, std::size_t thread) {
    if (!request.ranks->owns(index)) {
      return;
    }
    const View& view = views[index];
    for (const ImageRay& ray : image_plane.rays(view)) {
      followers[thread].follow(ray.closest, view.direction, far_away, 0, adding_to(spectra.curves[index], ray.area));
    }
    for (std::size_t pixel = 0; index < request.observers.size() && pixel < images.pixels(); ++pixel) {
      followers[thread].follow(images.closest(view.direction, pixel, gas.model.gas_radius), view.direction, far_away, 0,
                               [&](std::span<const float> intensity, double fraction, std::ptrdiff_t first) {
                                 images.add(index, pixel, intensity, fraction, first);
                               });
    }
    progress.advance();
  });
  parallel_for(request.probes.size(), [&](std::size_t index, std::size_t thread) {
    if (!request.ranks->owns(views.size() + index)) {
      return;
    }
    const Vec3& probe = request.probes[index];
    const Vec3 beta = gas.beta_per_radius() * probe;
    for (const auto& [towards, weight] : probe_sky(gas, probe, image_plane.reach())) {
      const double end = dot(probe, towards);
      const double z = dot(beta, towards);
      followers[thread].follow(probe - end * towards, towards, end,
                               -std::log(doppler_factor(z, dot(beta, beta) - z * z)),
                               adding_to(spectra.curves[views.size() + index], weight));
    }
    progress.advance();
  });
  return report(std::move(spectra), std::move(images.values()), views, request);
}

}  // namespace affray::affine
