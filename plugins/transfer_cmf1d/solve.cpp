#include "solve.hpp"

#include <algorithm>

#include "delivery.hpp"
#include "images.hpp"
#include "march.hpp"
#include "observation.hpp"

namespace affray::cmf1d {
namespace {

std::vector<double> sample_emergent(const WavelengthGrid& grid, const Field& field, std::span<const double> at) {
  std::vector<double> values;
  for (const double point : at) {
    const std::size_t step = grid.covering(point, point).first;
    const double part = (point - grid.at[step]) / grid.base;
    values.push_back(std::max(std::lerp(field.emergent[step], field.emergent[step + 1], part), 0.0));
  }
  return values;
}

void report_light(const Plan& plan, const Medium& medium, const Request& request, const Material& material,
                  const Field& field, Solution& solution) {
  const Shells& shells = plan.shells;
  std::vector<double> at(request.wavelengths.size());
  std::ranges::transform(request.wavelengths, at.begin(), [](double wavelength) { return std::log(wavelength); });
  const auto in_cgs = [&](std::vector<double> occupation, double factor) {
    for (std::size_t i = 0; i < occupation.size(); ++i) {
      occupation[i] *= factor * intensity_per_occupation(request.wavelengths[i]);
    }
    return occupation;
  };

  const bool from_march = plan.spectrum_from_march(request);
  std::optional<Observation> observation;
  if (!from_march) {
    observation.emplace(material, field);
  }
  solution.mean_luminosity = in_cgs(
      from_march ? sample_emergent(plan.grid, field, at) : observation->sum(across_disc(shells, plan.output_rays), at),
      4 * pi * pi * shells.surface() * shells.surface());
  for (std::size_t i = 0; i < request.observers.size(); ++i) {
    solution.luminosity.insert(solution.luminosity.end(), solution.mean_luminosity.begin(),
                               solution.mean_luminosity.end());
  }
  if (!request.observers.empty()) {
    solution.images = draw_images(plan, medium, request, *observation);
  }
  solution.mean_intensity.resize(request.probes.size() * at.size());
  for (const double radius : probe_radii(shells, request)) {
    const std::vector<double> mean = in_cgs(observation->sum(around_point(shells, radius, plan.output_rays), at), 1);
    for (std::size_t probe = 0; probe < request.probes.size(); ++probe) {
      if (probe_radius(shells, request.probes[probe]) == radius) {
        std::ranges::copy(mean, solution.mean_intensity.begin() + probe * at.size());
      }
    }
  }
}

}  // namespace

Solution solve_spherical(Medium& medium, const Request& request, const Options& options) {
  const Plan plan(medium, request, options);
  const double bin_width = plan.grid.binned() ? plan.grid.base : 0;
  const RaySet rays = lay_rays(plan.shells, plan.march_rays, bin_width);
  const Material material(medium, plan.shells, plan.grid);
  Field field(material);
  if (material.scatters() || request.radiation_field || plan.spectrum_from_march(request)) {
    const RaySet ends = plan.blueshifts() ? lay_blueshifting_ends(plan.shells, plan.march_rays, bin_width) : RaySet{};
    const double shift = plan.shells.rapidity(plan.shells.surface());
    const Range wanted =
        plan.grid.covering(std::log(request.wavelengths.front()) - shift, std::log(request.wavelengths.back()) + shift);
    march(material, rays, ends, wanted, options.limits, field);
  }
  if (request.radiation_field) {
    deliver(medium, request, material, rays, field);
  }
  Solution solution{.converged = field.converged, .error_history = field.errors};
  report_light(plan, medium, request, material, field, solution);
  const auto leaving = std::ranges::count_if(rays.beams, [](const Beam& beam) { return beam.area > 0; });
  solution.statistics = {{"radial_points", "", static_cast<double>(plan.shells.count())},
                         {"directions", "", static_cast<double>(leaving)},
                         {"wavelength_steps", "", static_cast<double>(plan.grid.size())},
                         {"ray_pieces", "", static_cast<double>(rays.pieces.size())}};
  return solution;
}

}  // namespace affray::cmf1d
