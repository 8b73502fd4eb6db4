#include "result/result_writer.hpp"

#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"

namespace affray {
namespace {

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) {
    value *= factor;
  }
  return values;
}

void add_spectra(Hdf5Image& file, const Manifest& manifest, const Solution& solution) {
  const std::size_t wavelengths = manifest.wavelengths.size();
  const std::size_t observers = manifest.observers.size();
  file.add("wavelength", "Å", scaled(manifest.wavelengths, 1 / cgs::angstrom), {wavelengths});
  file.add("spectrum/luminosity", "erg/s/Å", scaled(solution.luminosity, cgs::angstrom), {observers, wavelengths});
  file.add("spectrum/mean", "erg/s/Å", scaled(solution.mean_luminosity, cgs::angstrom), {wavelengths});
  std::vector<double> theta;
  std::vector<double> phi;
  for (const Observer& observer : manifest.observers) {
    theta.push_back(observer.theta / (pi / 180));
    phi.push_back(observer.phi / (pi / 180));
  }
  file.add("spectrum/theta", "deg", theta, {observers});
  file.add("spectrum/phi", "deg", phi, {observers});

  std::vector<double> positions;
  for (const Probe& probe : manifest.probes) {
    positions.insert(positions.end(), {probe.position.x, probe.position.y, probe.position.z});
  }
  file.add("probes/position", "outer radii", positions, {manifest.probes.size(), 3});
  file.add("probes/mean_intensity", "erg/s/cm²/sr/Å", scaled(solution.mean_intensity, cgs::angstrom),
           {manifest.probes.size(), wavelengths});
}

void add_shares(Hdf5Image& file, const Manifest& manifest, const std::vector<LightShare>& shares) {
  const std::size_t wavelengths = manifest.wavelengths.size();
  for (const LightShare& share : shares) {
    file.add("shares/mean/" + share.name, "", share.of_mean, {wavelengths});
    if (!share.of_observers.empty()) {
      file.add("shares/observers/" + share.name, "", share.of_observers, {manifest.observers.size(), wavelengths});
    }
  }
}

void add_images(Hdf5Image& file, const Request& request, const ModelInfo& model, const Solution& solution) {
  if (request.image_bands.empty()) {
    return;
  }
  const std::size_t observers = request.observers.size();
  const std::size_t pixels = request.image_pixels;
  file.add("images/intensity", "erg/s/cm²/sr", solution.images,
           {observers, request.image_bands.size(), pixels, pixels});
  std::vector<double> bands;
  for (const Band& band : request.image_bands) {
    bands.insert(bands.end(), {band.min / cgs::angstrom, band.max / cgs::angstrom});
  }
  file.add("images/band", "Å", bands, {request.image_bands.size(), 2});
  const std::vector<double> offsets = Axis::centred(-model.gas_radius, model.gas_radius, pixels).nodes;
  file.add("images/offset", "cm", offsets, {pixels});
  file.add("images/velocity", "km/s", scaled(offsets, 1 / (cgs::kilometre * model.time)), {pixels});
  std::vector<double> axes;
  for (const Vec3& observer : request.observers) {
    for (const Vec3& axis : image_axes(observer)) {
      axes.insert(axes.end(), {axis.x, axis.y, axis.z});
    }
  }
  file.add("images/axes", "", axes, {observers, 2, 3});
}

void add_grid(Hdf5Image& file, const Gas& gas) {
  const Grid& grid = gas.grid;
  const bool is_cartesian = grid.coordinates == Coordinates::cartesian;
  const auto names = is_cartesian ? std::array{"x", "y", "z"} : std::array{"r", "theta", "phi"};
  for (std::size_t axis = 0; axis < names.size(); ++axis) {
    const bool is_length = is_cartesian || axis == 0;
    file.add(std::string("structure/axes/") + names[axis], is_length ? "cm" : "deg",
             scaled(grid.axes[axis].nodes, is_length ? 1 : 180 / pi), {grid.axes[axis].size()});
  }
  std::vector<double> positions;
  positions.reserve(3 * grid.size());
  for (std::size_t node = 0; node < grid.size(); ++node) {
    const Vec3 position = grid.position(node);
    positions.insert(positions.end(), {position.x, position.y, position.z});
  }
  file.add("structure/position", "cm", positions, {grid.size(), 3});
  file.add("structure/velocity", "km/s", scaled(std::move(positions), 1 / (cgs::kilometre * gas.model.time)),
           {grid.size(), 3});
  file.add("structure/volume", "cm³", gas.volume, {grid.size()});
}

void add_gas(Hdf5Image& file, const Gas& gas, const std::vector<NodeField>& fields) {
  const std::size_t nodes = gas.grid.size();
  file.add("structure/temperature", "K", gas.temperature, {nodes});
  if (gas.model.has_density) {
    file.add("structure/density", "g/cm³", gas.density, {nodes});
  }
  const std::vector<Species>& species = gas.model.species;
  std::vector<float> fractions(nodes);
  for (std::size_t i = 0; i < species.size(); ++i) {
    for (std::size_t node = 0; node < nodes; ++node) {
      fractions[node] = gas.mass_fraction[node * species.size() + i];
    }
    file.add("structure/mass_fraction/" + species_name(species[i]), "", fractions, {nodes});
  }
  for (const NodeField& field : fields) {
    file.add("structure/" + field.name, field.unit, field.values, {nodes});
  }
}

void add_scalars(Hdf5Image& file, const std::string& group, const std::vector<Statistic>& scalars) {
  for (const Statistic& scalar : scalars) {
    file.add(group + scalar.name, scalar.unit, std::span(&scalar.value, 1), {});
  }
}

}  // namespace

std::string program_version() { return AFFRAY_VERSION; }

void write_result(const OutputFile& output, const Synthesis& synthesis, const Outcome& outcome,
                  const Provenance& provenance, const std::vector<std::string>& warnings) {
  const Solution& solution = outcome.solution;
  Hdf5Image file;
  file.set_attribute("affray_result", result_format);
  file.set_attribute("version", program_version());
  file.set_attribute("converged", outcome.converged ? 1 : 0);
  file.set_attribute("manifest", synthesis.manifest().resolved_text);
  file.set_attribute("input_digests", provenance.files);
  file.set_attribute("plugin_digests", provenance.plugins);
  std::string lines;
  for (const std::string& warning : warnings) {
    lines.append(warning).append("\n");
  }
  file.set_attribute("warnings", lines);
  add_spectra(file, synthesis.manifest(), solution);
  if (outcome.error) {
    file.add("spectrum/error", "erg/s/Å", scaled(outcome.error->of_observers, cgs::angstrom),
             {synthesis.request().observers.size(), synthesis.request().wavelengths.size()});
    file.add("spectrum/mean_error", "erg/s/Å", scaled(outcome.error->of_mean, cgs::angstrom),
             {synthesis.request().wavelengths.size()});
  }
  add_shares(file, synthesis.manifest(), outcome.shares);
  add_images(file, synthesis.request(), synthesis.gas().model, solution);
  add_grid(file, synthesis.gas());
  add_scalars(file, "structure/", {{"time", "s", synthesis.gas().model.time}});
  add_gas(file, synthesis.gas(), outcome.fields);
  if (!outcome.radiation_field.empty()) {
    file.add("structure/mean_intensity", "erg/s/cm²/sr/Å", outcome.radiation_field,
             {synthesis.gas().grid.size(), synthesis.request().wavelengths.size()});
  }
  file.add("convergence/solver_error", "", solution.error_history, {solution.error_history.size()});
  file.add("convergence/source_error", "", outcome.source_errors, {outcome.source_errors.size()});
  add_scalars(file, "budget/", outcome.budget);
  add_scalars(file, "solver/", solution.statistics);
  const std::string image = file.bytes();
  output.write(image, checksum_trailer(image));
}

}  // namespace affray
