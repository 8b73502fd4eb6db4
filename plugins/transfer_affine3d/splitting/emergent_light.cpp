#include "splitting/emergent_light.hpp"

#include <cmath>
#include <limits>

#include "affray/log.hpp"
#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "common/spectra.hpp"

namespace affray::affine {

Solution emergent_light(const Medium& medium, const SpectralGas& spectral, const Table& emissivity,
                        const RayRule& ray_rule, const WavelengthRule& wavelength_rule, const Request& request) {
  const Gas& gas = medium.gas();
  const std::size_t width = spectral.bins.count;
  const double reach = gas_reach(gas);
  const Table extinction = spectral.extinction({0, width});
  const RayFields fields{extinction[0], emissivity[0], nullptr, nullptr, width};
  const GridTracer tracer(gas, ray_rule);
  const std::vector<View> views = views_for(request.observers);
  Spectra spectra(spectral.bins, views.size() + request.probes.size());

  Progress progress("spectra", static_cast<double>(spectra.curves.size()));
  parallel_for(spectra.curves.size(), [&](std::size_t curve, std::size_t /*thread*/) {
    Ray ray;
    RayWorkspace workspace;
    std::vector<float> intensity(width);
    const auto add_ray = [&](double weight) {
      if (ray.points.empty()) {
        return;
      }
      if (ray.from_core) {
        spectral.core.emit(CoreLight::patches(medium, ray.core_outwards), ray.core_mu, 0, intensity);
      }
      const double place = emerge({ray, false, ray.from_core ? intensity.data() : nullptr}, fields, wavelength_rule,
                                  workspace, intensity);
      const double first = std::floor(place);
      accumulate(intensity, weight * (1 - (place - first)), static_cast<std::ptrdiff_t>(first), spectra.curves[curve]);
      if (place > first) {
        accumulate(intensity, weight * (place - first), static_cast<std::ptrdiff_t>(first) + 1, spectra.curves[curve]);
      }
    };
    if (curve < views.size()) {
      const View& view = views[curve];
      for (const ImageRay& image_ray : image_rays(gas, reach, view.direction, view.spacing)) {
        tracer.trace(image_ray.closest, view.direction, std::numeric_limits<double>::infinity(), 0, ray);
        add_ray(image_ray.area);
      }
    } else {
      const Vec3& probe = request.probes[curve - views.size()];
      const Vec3 beta = gas.beta_per_radius() * probe;
      for (const Direction& arriving : probe_sky(gas, probe, reach)) {
        const double end = dot(probe, arriving.towards);
        const double z = dot(beta, arriving.towards);
        tracer.trace(probe - end * arriving.towards, arriving.towards, end,
                     -std::log(doppler_factor(z, dot(beta, beta) - z * z)), ray);
        add_ray(arriving.weight);
      }
    }
    progress.advance();
  });
  return report(spectra, views, request);
}

}  // namespace affray::affine
