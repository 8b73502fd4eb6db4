#include "grid/species_masses.hpp"

#include <algorithm>

#include "grid/cell_integrator.hpp"
#include "grid/gas_mapping.hpp"
#include "grid/parallel_for.hpp"

namespace affray {
namespace {

/// The part of a model between two radii, as far as an integration is concerned.
class ModelZone final : public Model {
 public:
  ModelZone(const Model& model, double inner, double outer) : model_(model), info_(model.info()) {
    info_.core_radius = inner;
    info_.gas_radius = outer;
  }

  const ModelInfo& info() const override { return info_; }
  void sample(std::span<const Vec3> positions, const GasSamples& out) const override { model_.sample(positions, out); }

 private:
  const Model& model_;
  ModelInfo info_;
};

/// Over a cubic model's own cells, which may be too many to keep a second time.
SpeciesMasses masses_in_cube(const Model& model) {
  const ModelInfo& info = model.info();
  const std::size_t side = info.cells_per_side;
  const Axis axis = Axis::centred(-info.outer_radius, info.outer_radius, side);
  const Grid grid{Coordinates::cartesian, {axis, axis, axis}};
  std::vector<SpeciesMasses> slabs(side);
  toolkit::parallel_for(side, [&](std::size_t slab) {
    CellIntegrator integrator(model, grid.coordinates, nullptr);
    std::vector<float> fractions(info.species.size());
    for (std::size_t node = slab * side * side; node < (slab + 1) * side * side; ++node) {
      const Box cell = cell_box(grid, node);
      const double volume = box_volume(cell, grid.coordinates);
      const GasState mean = integrator.integrate(cell, node).over(volume, fractions);
      slabs[slab].add(mean.density * volume, mean.mass_fraction);
    }
  });
  SpeciesMasses masses;
  for (const SpeciesMasses& slab : slabs) {
    masses += slab;
  }
  return masses;
}

}  // namespace

void SpeciesMasses::add(double mass, std::span<const float> fractions) {
  total += mass;
  each.resize(fractions.size());
  for (std::size_t s = 0; s < each.size(); ++s) {
    each[s] += mass * fractions[s];
  }
}

SpeciesMasses& SpeciesMasses::operator+=(const SpeciesMasses& other) {
  total += other.total;
  each.resize(std::max(each.size(), other.each.size()));
  for (std::size_t s = 0; s < other.each.size(); ++s) {
    each[s] += other.each[s];
  }
  return *this;
}

SpeciesMasses masses_between(const Model& model, double inner, double outer) {
  const ModelInfo& info = model.info();
  const std::size_t species = info.species.size();
  inner = std::max(inner, info.core_radius);
  outer = std::min(outer, info.gas_radius);
  SpeciesMasses masses{0, std::vector<double>(species)};
  if (outer <= inner) {
    return masses;
  }
  if (info.cells_per_side > 0 && !info.spherical) {
    return masses_in_cube(ModelZone(model, inner, outer));
  }
  const std::size_t steps = info.spherical ? 1 : 8;
  const Gas gas = map_onto_grid(
      model, {Coordinates::spherical,
              {Axis::centred(inner, outer, 1), Axis::centred(0, pi, steps), Axis::centred(0, 2 * pi, steps)}});
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    masses.add(gas.density[node] * gas.volume[node], std::span(gas.mass_fraction).subspan(node * species, species));
  }
  return masses;
}

}  // namespace affray
