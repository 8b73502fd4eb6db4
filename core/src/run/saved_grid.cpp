#include "run/saved_grid.hpp"

#include "affray/former_grid.hpp"
#include "plugin/extensions.hpp"
#include "plugin/value_checks.hpp"

namespace affray {

template <class Archive>
void serialize(Archive& archive, Axis& axis, unsigned /*version*/) {
  archive& axis.nodes& axis.edges;
}

namespace {

std::string pack_grid(const Grid& grid) { return pack(grid.coordinates, grid.axes[0], grid.axes[1], grid.axes[2]); }

Grid unpack_grid(std::string bytes) {
  Grid grid;
  unpack(std::move(bytes), grid.coordinates, grid.axes[0], grid.axes[1], grid.axes[2]);
  return grid;
}

/// Checkpoints of the first scheme hold no grid, so the geometry is asked what it proposed in their day.
std::optional<Grid> first_schemes_grid(const Setup& setup) {
  const Extended<FormerGrid> geometry(setup.manifest().geometry, setup.geometry());
  const auto proposed = geometry ? geometry.call(&FormerGrid::former_grid, setup.model().info()) : std::nullopt;
  if (!proposed) {
    return std::nullopt;
  }
  require_valid(*proposed, geometry.plugin());
  return setup.choose_grid(*proposed);
}

}  // namespace

void keep_grid(Journal& journal, const Grid& grid) {
  journal.keep("grid", [&grid] { return pack_grid(grid); });
}

std::optional<Grid> other_saved_grid(Journal& journal, const Setup& setup) {
  std::optional<Grid> grid;
  if (std::optional<std::string> saved = journal.take("grid")) {
    grid = unpack_grid(std::move(*saved));
  } else if (journal.has_other_scheme()) {
    grid = first_schemes_grid(setup);
  }
  return grid && pack_grid(*grid) != pack_grid(setup.gas().grid) ? grid : std::nullopt;
}

}  // namespace affray
