#include "blur.hpp"

#include <algorithm>
#include <numeric>

namespace affray::equilibrium {
namespace {

/// α is about 1/45 for the 3D solver's trilinear interpolation, and 1/16 for the 1D solver's sloping shells.
constexpr double fourth_order_blur = 0.04;
/// At this rate for each volume, neighbours are already alike. Along a thin shell it would be 1e9, and defeat the
/// solver.
constexpr double thorough_mixing = 1e4;

/// χ/D, in 1/cm².
double trapping(const Exchange& node) { return node.mobility > 0 ? 3 * node.collisions / node.mobility : 0; }

}  // namespace

Blur::Blur(const Gas& gas, const Cells& cells, std::span<const Exchange> exchanges)
    : gas_(gas), network_(gas.grid.size()) {
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    network_.leak(node, gas.volume[node] > 0 ? gas.volume[node] : 1);
  }
  for (const Face& face : cells.faces) {
    if (holds_gas(gas, face.from) && holds_gas(gas, face.to)) {
      const double width = face.from_distance + face.to_distance;
      const double blur = fourth_order_blur * width * width *
                          std::midpoint(trapping(exchanges[face.from]), trapping(exchanges[face.to]));
      const double rate = face.area * width * std::min(blur, thorough_mixing);
      network_.flow(face.from, face.to, rate);
      network_.flow(face.to, face.from, rate);
    }
  }
  network_.finish();
}

std::vector<double> Blur::operator()(std::vector<double> heating) const {
  std::ranges::transform(heating, gas_.volume, heating.begin(), std::multiplies());
  return network_.solve(heating);
}

}  // namespace affray::equilibrium
