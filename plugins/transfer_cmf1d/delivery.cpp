#include "delivery.hpp"

#include <algorithm>

namespace affray::cmf1d {
namespace {

/// Over a cell, as the rays weigh it.
struct CellSums {
  double volume = 0;
  double intensity = 0;
  double thermal = 0;

  /// A source function compares J with B at the node, while the gas emitted the mean of a sloping B. In thick gas
  /// that small difference would swamp J − B, so it is taken out of J.
  double mean_intensity(double thermal_at_node) const {
    const double thermalised = 2 * intensity < thermal ? 2 * intensity / thermal : 1;
    return intensity / volume + thermalised * (thermal_at_node - thermal / volume);
  }
};

/// A few rays misjudge the volume of a shell near their turning points by tens of percent.
std::vector<double> sampled_shares(const Gas& gas, const Shells& shells, const RaySet& rays) {
  const double unit = pi * std::pow(shells.surface(), 3);
  std::vector<double> shares(gas.grid.size());
  for (std::size_t face = 0; face < shells.faces(); ++face) {
    const std::size_t cell = shells.cells[shell_of(face)];
    shares[cell] += rays.volumes[face] * unit / gas.volume[cell];
  }
  return shares;
}

}  // namespace

void deliver(Medium& medium, const Request& request, const Material& material, const RaySet& rays, const Field& field) {
  const WavelengthGrid& grid = material.grid();
  const Shells& shells = material.shells();
  const double first = std::floor(std::log(request.wavelengths.front()) / grid.base);
  const double last = std::ceil(std::log(request.wavelengths.back()) / grid.base);
  const WavelengthBins bins{first * grid.base, grid.base, static_cast<std::size_t>(last - first) + 1};
  const NodeRange cells{0, medium.gas().grid.size()};
  std::vector<float> at_nodes(cells.count * bins.count);
  std::vector<float> mean(at_nodes.size());
  std::vector<float> absorption(at_nodes.size());
  medium.thermal_source(cells, bins, at_nodes);
  std::vector<double> thermal(shells.faces());
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    const std::size_t step = std::ranges::lower_bound(grid.at, (first + bin) * grid.base - 1e-13) - grid.at.begin();
    material.thermal(step, thermal);
    std::vector<CellSums> sums(cells.count);
    for (std::size_t face = 0; face < thermal.size(); ++face) {
      const std::size_t cell = shells.cells[shell_of(face)];
      sums[cell].volume += rays.volumes[face];
      sums[cell].intensity += rays.volumes[face] * field.mean[step][shell_of(face)];
      sums[cell].thermal += rays.volumes[face] * thermal[face];
      absorption[cell * bins.count + bin] = material.absorption(step)[shell_of(face)];
    }
    for (std::size_t cell = 0; cell < cells.count; ++cell) {
      const std::size_t at = cell * bins.count + bin;
      mean[at] = static_cast<float>(std::max(sums[cell].mean_intensity(at_nodes[at]), 0.0));
    }
  }
  medium.deliver({cells, bins, mean, absorption, sampled_shares(medium.gas(), shells, rays)});
}

}  // namespace affray::cmf1d
