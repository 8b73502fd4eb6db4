#include "delivery.hpp"

#include <algorithm>

#include "affray/net_absorption.hpp"
#include "affray/toolkit/parallel.hpp"

namespace affray::cmf1d {
namespace {

constexpr std::size_t cells_at_once = 16;

/// A few rays misjudge the volume of a shell near their turning points by tens of percent.
std::vector<double> sampled_shares(const Gas& gas, const Shells& shells, std::vector<double> volumes) {
  for (std::size_t cell = 0; cell < volumes.size(); ++cell) {
    volumes[cell] *= pi * std::pow(shells.surface(), 3) / gas.volume[cell];
  }
  return volumes;
}

}  // namespace

void deliver(Medium& medium, const Request& request, const Material& material, const RaySet& rays, const Field& field) {
  const WavelengthGrid& grid = material.grid();
  const Shells& shells = material.shells();
  const double first = std::floor(std::log(request.wavelengths.front()) / grid.base);
  const double last = std::ceil(std::log(request.wavelengths.back()) / grid.base);
  const WavelengthBins bins{first * grid.base, grid.base, static_cast<std::size_t>(last - first) + 1};
  std::vector<std::size_t> steps;
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    steps.push_back(std::ranges::lower_bound(grid.at, (first + bin) * grid.base - 1e-13) - grid.at.begin());
  }
  const std::size_t cells = medium.gas().grid.size();
  std::vector<double> cell_volumes(cells);
  for (std::size_t shell = 0; shell < shells.count(); ++shell) {
    cell_volumes[shells.cells[shell]] += rays.shell_volume(shell);
  }
  const std::vector<double> shares = sampled_shares(medium.gas(), shells, cell_volumes);
  toolkit::parallel_ranges(cells, cells_at_once, [&](std::size_t first_cell, std::size_t end_cell) {
    const NodeRange nodes{first_cell, end_cell - first_cell};
    std::vector<float> mean(nodes.count * bins.count);
    std::vector<float> absorption(mean.size());
    std::vector<float> net(mean.size());
    for (std::size_t shell = std::ranges::lower_bound(shells.cells, first_cell) - shells.cells.begin();
         shell < shells.count() && shells.cells[shell] < end_cell; ++shell) {
      const auto part = static_cast<float>(rays.shell_volume(shell) / cell_volumes[shells.cells[shell]]);
      for (std::size_t bin = 0, at = (shells.cells[shell] - first_cell) * bins.count; bin < bins.count; ++bin, ++at) {
        absorption[at] = material.absorption(steps[bin])[shell];
        mean[at] += part * field.mean[steps[bin]][shell];
        net[at] += part * absorption[at] * field.above_thermal[steps[bin]][shell];
      }
    }
    deliver_with_net(medium, {nodes, bins, mean, absorption, std::span(shares).subspan(first_cell, nodes.count)}, net);
  });
}

}  // namespace affray::cmf1d
