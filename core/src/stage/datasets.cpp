#include "stage/datasets.hpp"

#include <array>

namespace affray {
namespace {

void add_grid(Result& result, const Gas& gas) {
  const Grid& grid = gas.grid;
  const bool is_cartesian = grid.coordinates == Coordinates::cartesian;
  const auto names = is_cartesian ? std::array{"x", "y", "z"} : std::array{"r", "theta", "phi"};
  for (std::size_t axis = 0; axis < names.size(); ++axis) {
    const bool is_length = is_cartesian || axis == 0;
    result.add(std::string("structure/axes/") + names[axis], is_length ? "cm" : "deg",
               scaled(grid.axes[axis].nodes, is_length ? 1 : 180 / pi), {grid.axes[axis].size()});
  }
  std::vector<double> positions;
  positions.reserve(3 * grid.size());
  for (std::size_t node = 0; node < grid.size(); ++node) {
    const Vec3 position = grid.position(node);
    positions.insert(positions.end(), {position.x, position.y, position.z});
  }
  result.add("structure/position", "cm", positions, {grid.size(), 3});
  result.add("structure/velocity", "km/s", scaled(std::move(positions), 1 / (cgs::kilometre * gas.model.time)),
             {grid.size(), 3});
  result.add("structure/volume", "cm³", gas.volume, {grid.size()});
}

}  // namespace

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) {
    value *= factor;
  }
  return values;
}

void add_scalars(Result& result, const std::string& group, const std::vector<Statistic>& scalars) {
  for (const Statistic& scalar : scalars) {
    result.add(group + scalar.name, scalar.unit, std::vector{scalar.value}, {});
  }
}

void add_stokes(Result& result, const std::string& group, const std::string& unit, const Stokes& stokes, double factor,
                const Shape& shape) {
  if (!stokes.q.empty()) {
    result.add(group + "stokes_q", unit, scaled(stokes.q, factor), shape);
    result.add(group + "stokes_u", unit, scaled(stokes.u, factor), shape);
  }
}

void add_wavelengths_and_observers(Result& result, const Manifest& manifest) {
  const std::size_t observers = manifest.observers.size();
  result.add("wavelength", "Å", scaled(manifest.wavelengths, 1 / cgs::angstrom), {manifest.wavelengths.size()});
  std::vector<double> theta;
  std::vector<double> phi;
  for (const Observer& observer : manifest.observers) {
    theta.push_back(observer.theta / (pi / 180));
    phi.push_back(observer.phi / (pi / 180));
  }
  result.add("spectrum/theta", "deg", theta, {observers});
  result.add("spectrum/phi", "deg", phi, {observers});
}

void add_mapped_gas(Result& result, const Gas& gas) {
  const std::size_t nodes = gas.grid.size();
  add_grid(result, gas);
  add_scalars(result, "structure/", {{"time", "s", gas.model.time}});
  if (gas.model.has_density) {
    result.add("structure/density", "g/cm³", gas.density, {nodes});
  }
  const std::vector<Species>& species = gas.model.species;
  std::vector<float> fractions(nodes);
  for (std::size_t i = 0; i < species.size(); ++i) {
    for (std::size_t node = 0; node < nodes; ++node) {
      fractions[node] = gas.mass_fraction[node * species.size() + i];
    }
    result.add("structure/mass_fraction/" + species_name(species[i]), "", fractions, {nodes});
  }
}

}  // namespace affray
