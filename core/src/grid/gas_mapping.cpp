#include "grid/gas_mapping.hpp"

#include <algorithm>
#include <memory>

#include "grid/cell_integrator.hpp"
#include "grid/parallel_for.hpp"
#include "grid/shell_mapping.hpp"

namespace affray {
namespace {

double volume_outside_core(const Gas& gas, std::size_t node) {
  constexpr double sliver = 1e-9;
  const Box cell = cell_box(gas.grid, node);
  const double whole = box_volume(cell, gas.grid.coordinates);
  const double outside = whole - volume_within(cell, gas.grid.coordinates, gas.model.core_radius);
  return outside > sliver * whole ? outside : 0;
}

void map_cells(const Model& model, Gas& gas) {
  const auto survey =
      CellIntegrator::needs_survey(gas.model, gas.grid.coordinates) ? std::make_unique<MassSurvey>(model) : nullptr;
  for_chunks(gas.grid.size(), [&](std::size_t first, std::size_t end) {
    CellIntegrator integrator(model, gas.grid.coordinates, survey.get());
    for (std::size_t node = first; node < end; ++node) {
      if (gas.volume[node] > 0) {
        integrator.integrate(cell_box(gas.grid, node), node).store(gas.volume[node], gas, node);
      }
    }
  });
}

void fill_core(const Model& model, Gas& gas) {
  const double just_above = gas.model.core_radius * (1 + 1e-9);
  for_chunks(gas.grid.size(), [&](std::size_t first, std::size_t end) {
    ModelSampler sampler(model);
    GasMean mean(gas.model.species.size());
    for (std::size_t node = first; node < end; ++node) {
      if (gas.volume[node] == 0) {
        const Vec3 position = gas.grid.position(node);
        const bool any_direction = gas.model.spherical || norm(position) == 0;
        const Vec3 above = any_direction ? Vec3{0, 0, just_above} : just_above / norm(position) * position;
        mean.clear();
        mean.add(sampler.sample({&above, 1}).front(), 1);
        mean.store(1, gas, node);
      }
    }
  });
}

}  // namespace

Gas map_onto_grid(const Model& model, Grid grid) {
  const std::size_t nodes = grid.size();
  Gas gas{model.info(), std::move(grid)};
  gas.volume.resize(nodes);
  gas.filling.resize(nodes);
  gas.density.resize(nodes);
  gas.temperature.resize(nodes);
  gas.mass_fraction.resize(nodes * gas.model.species.size());
  for_chunks(nodes, [&](std::size_t first, std::size_t end) {
    for (std::size_t node = first; node < end; ++node) {
      gas.volume[node] = volume_outside_core(gas, node);
    }
  });
  if (gas.model.spherical) {
    map_shells(model, gas);
  } else {
    map_cells(model, gas);
  }
  fill_core(model, gas);
  return gas;
}

GridMasses grid_masses(const Gas& gas) {
  const std::vector<Species>& species = gas.model.species;
  const std::size_t nickel = std::ranges::find(species, Species{28, 56}) - species.begin();
  GridMasses masses;
  for (std::size_t node = 0; node < gas.density.size(); ++node) {
    const double mass = gas.density[node] * gas.volume[node];
    masses.total += mass;
    masses.nickel56 += nickel < species.size() ? mass * gas.mass_fraction[node * species.size() + nickel] : 0;
  }
  return masses;
}

}  // namespace affray
