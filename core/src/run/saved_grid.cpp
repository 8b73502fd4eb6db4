#include "run/saved_grid.hpp"

#include "affray/archive.hpp"

namespace affray {

template <class Archive>
void serialize(Archive& archive, Axis& axis, unsigned /*version*/) {
  archive& axis.nodes& axis.edges;
}

std::string pack_grid(const Grid& grid) { return pack(grid.coordinates, grid.axes[0], grid.axes[1], grid.axes[2]); }

Grid unpack_grid(std::string bytes) {
  Grid grid;
  unpack(std::move(bytes), grid.coordinates, grid.axes[0], grid.axes[1], grid.axes[2]);
  return grid;
}

std::optional<Grid> first_schemes_proposal(const Manifest& manifest, const ModelInfo& model) {
  const PluginChoice& geometry = manifest.geometry;
  if (geometry.name() != "geometry_cartesian" || geometry.settings.has("cells") || geometry.settings.has("v_max") ||
      model.cells_per_side > 1) {
    return std::nullopt;
  }
  const Axis axis = Axis::centred(-model.outer_radius, model.outer_radius, 50);
  return Grid{Coordinates::cartesian, {axis, axis, axis}};
}

}  // namespace affray
