#include "stage/request.hpp"

#include <fmt/core.h>

namespace affray {
namespace {

double beta_at(double radius, const ModelInfo& model) { return radius / (cgs::speed_of_light * model.time); }

void check_inner_boundary(const Manifest& manifest, const ModelInfo& model) {
  const bool has_boundary = manifest.inner_boundary.type != InnerBoundary::Type::none;
  if (model.core_radius > 0 && !has_boundary) {
    throw InputError(manifest.inner_boundary_place,
                     "this section is missing, and the model has a core; give {type: diffusion}, or "
                     "{type: blackbody, temperature: ...}");
  }
  if (model.core_radius == 0 && has_boundary) {
    throw InputError(manifest.inner_boundary_place, "the model has no core; remove this section, or give it one");
  }
}

Vec3 place_probe(const Probe& probe, const ModelInfo& model) {
  // A probe meant for the core's surface may be rounded to just below it.
  constexpr double rounding = 1e-9;
  const Vec3 position = model.outer_radius * probe.position;
  const double radius = norm(position);
  if (radius < model.core_radius * (1 - rounding)) {
    throw InputError(probe.place, fmt::format("this probe lies inside the core, which reaches {:.9g} outer radii",
                                              model.core_radius / model.outer_radius));
  }
  if (!(beta_at(radius, model) < 1)) {
    throw InputError(probe.place,
                     "the flow would exceed the speed of light at this probe; positions are in outer radii");
  }
  return radius < model.core_radius ? (1 + 2 * rounding) * position : position;
}

}  // namespace

void require_core_temperature(const Manifest& manifest, const InnerBoundary& core) {
  if (core.type == InnerBoundary::Type::blackbody && core.temperature_is_free && core.temperature == 0) {
    Place place = manifest.inner_boundary_place;
    place.key += ".temperature";
    throw InputError(place, fmt::format("this key is missing, and {} does not find the core's temperature; give one, "
                                        "or use a source that finds it from a luminosity",
                                        manifest.source.name()));
  }
}

Request make_request(const Manifest& manifest, const ModelInfo& model) {
  if (const double beta = beta_at(model.gas_radius, model); beta >= 1) {
    throw InputError(manifest.model.settings.place(),
                     fmt::format("the outermost gas moves at {:.4g} c, which is not below the speed of light", beta));
  }
  if (!manifest.curve) {
    check_inner_boundary(manifest, model);
  }
  Request request{.wavelengths = manifest.wavelengths,
                  .image_bands = manifest.images.bands,
                  .image_pixels = manifest.images.pixels};
  for (const Observer& observer : manifest.observers) {
    request.observers.push_back(unit_vector(observer.theta, observer.phi));
  }
  for (const Probe& probe : manifest.probes) {
    request.probes.push_back(place_probe(probe, model));
  }
  return request;
}

}  // namespace affray
