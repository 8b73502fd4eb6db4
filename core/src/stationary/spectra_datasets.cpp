#include "stationary/spectra_datasets.hpp"

#include "stage/datasets.hpp"

namespace affray {
namespace {

void add_probes(Result& result, const Manifest& manifest, const Solution& solution) {
  std::vector<double> positions;
  for (const Probe& probe : manifest.probes) {
    positions.insert(positions.end(), {probe.position.x, probe.position.y, probe.position.z});
  }
  result.add("probes/position", "outer radii", positions, {manifest.probes.size(), 3});
  result.add("probes/mean_intensity", "erg/s/cm²/sr/Å", scaled(solution.mean_intensity, cgs::angstrom),
             {manifest.probes.size(), manifest.wavelengths.size()});
}

void add_images(Result& result, const Request& request, const ModelInfo& model, const Outcome& outcome) {
  if (request.image_bands.empty()) {
    return;
  }
  const std::size_t observers = request.observers.size();
  const std::size_t pixels = request.image_pixels;
  const Shape shape{observers, request.image_bands.size(), pixels, pixels};
  result.add("images/intensity", "erg/s/cm²/sr", outcome.solution.images, shape);
  add_stokes(result, "images/", "erg/s/cm²/sr", outcome.image_stokes, 1, shape);
  std::vector<double> bands;
  for (const Band& band : request.image_bands) {
    bands.insert(bands.end(), {band.min / cgs::angstrom, band.max / cgs::angstrom});
  }
  result.add("images/band", "Å", bands, {request.image_bands.size(), 2});
  const std::vector<double> offsets = Axis::centred(-model.gas_radius, model.gas_radius, pixels).nodes;
  result.add("images/offset", "cm", offsets, {pixels});
  result.add("images/velocity", "km/s", scaled(offsets, 1 / (cgs::kilometre * model.time)), {pixels});
  std::vector<double> axes;
  for (const Vec3& observer : request.observers) {
    for (const Vec3& axis : image_axes(observer)) {
      axes.insert(axes.end(), {axis.x, axis.y, axis.z});
    }
  }
  result.add("images/axes", "", axes, {observers, 2, 3});
}

}  // namespace

void add_spectra(Outcome& outcome, const Setup& setup) {
  Result& result = outcome.result;
  const Solution& solution = outcome.solution;
  const std::size_t wavelengths = setup.request().wavelengths.size();
  const std::size_t observers = setup.request().observers.size();
  result.add("spectrum/luminosity", "erg/s/Å", scaled(solution.luminosity, cgs::angstrom), {observers, wavelengths});
  result.add("spectrum/mean", "erg/s/Å", scaled(solution.mean_luminosity, cgs::angstrom), {wavelengths});
  add_stokes(result, "spectrum/", "erg/s/Å", outcome.spectral_stokes, cgs::angstrom, {observers, wavelengths});
  add_probes(result, setup.manifest(), solution);
  add_images(result, setup.request(), setup.gas().model, outcome);
  result.add("convergence/solver_error", "", solution.error_history, {solution.error_history.size()});
  result.add("convergence/source_error", "", outcome.source_errors, {outcome.source_errors.size()});
  add_scalars(result, "solver/", solution.statistics);
}

}  // namespace affray
