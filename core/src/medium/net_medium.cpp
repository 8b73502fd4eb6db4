#include "medium/net_medium.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace affray {
namespace {

/// Beyond this depth of a bin, the rounding of J hides a thousandth of B in the light that enters it.
constexpr double deepest_resolved_bin = 3e4;
/// A thinned bin stays well clear of that.
constexpr double thinned_share = 1.0 / 30;

/// The absorption of that depth. Only lines are so deep. In a slow flow a bin is longer than the cells.
double deepest_absorption(const Medium& medium, const WavelengthBins& bins) {
  const Gas& gas = medium.gas();
  return std::isfinite(medium.resolution())
             ? deepest_resolved_bin * std::max(gas.beta_per_radius() / bins.step, 100 / gas.model.gas_radius)
             : std::numeric_limits<float>::max();
}

void check_sizes(const Medium& medium, const RadiationBlock& block, std::size_t net_size) {
  if (block.nodes.first + block.nodes.count > medium.gas().grid.size() ||
      std::min({block.mean_intensity.size(), block.absorption.size(), net_size}) <
          block.nodes.count * block.bins.count) {
    throw std::logic_error("the Medium was given nodes beyond the grid, or a buffer too small for them");
  }
  if (!block.sampled_share.empty() && block.sampled_share.size() < block.nodes.count) {
    throw std::logic_error("the Medium was given fewer sampled shares than nodes");
  }
}

}  // namespace

// Beyond the deepest absorption, the bluer bin's J, which is about to be shifted into this one, stands in for I.
void NetMedium::deliver(const RadiationBlock& block) {
  const std::size_t count = block.bins.count;
  check_sizes(*this, block, block.nodes.count * count);
  std::vector<float> net(block.nodes.count * count);
  thermal_source(block.nodes, block.bins, net);
  const auto deepest = static_cast<float>(deepest_absorption(*this, block.bins));
  const auto per_bin_length = static_cast<float>(gas().beta_per_radius() / block.bins.step);
  for (std::size_t i = 0; i < block.nodes.count && count > 0; ++i) {
    LastBin& last = last_bins_[block.nodes.first + i];
    const bool follows = std::abs(block.bins.ln_first - block.bins.step - last.ln_wavelength) < block.bins.step / 2;
    float bluer = follows ? last.mean_intensity : net[i * count];
    for (std::size_t at = i * count; at < (i + 1) * count; ++at) {
      const float thermal = net[at];
      net[at] = std::min(block.absorption[at], deepest) * (block.mean_intensity[at] - thermal);
      if (block.absorption[at] > deepest) {
        net[at] += (1 - deepest / block.absorption[at]) * per_bin_length * (bluer - thermal);
      }
      bluer = block.mean_intensity[at];
    }
    last = {static_cast<float>(block.bins.slice(count - 1, 0).ln_first), bluer};
  }
  deliver_net(block, net);
}

void NetMedium::collect(ExtensionId wanted, std::vector<void*>& found) const {
  if (wanted == NetAbsorptionReceiver::id) {
    found.push_back(static_cast<NetAbsorptionReceiver*>(const_cast<NetMedium*>(this)));
  } else {
    collect_behind(wanted, found);
  }
}

ThinnedBlock::ThinnedBlock(const Medium& medium, const RadiationBlock& whole, std::span<const float> net)
    : mean_intensity_(whole.nodes.count * whole.bins.count),
      absorption_(mean_intensity_.size()),
      block_{whole.nodes, whole.bins, mean_intensity_, absorption_, whole.sampled_share} {
  medium.thermal_source(whole.nodes, whole.bins, mean_intensity_);
  const auto deepest = static_cast<float>(thinned_share * deepest_absorption(medium, whole.bins));
  for (std::size_t i = 0; i < absorption_.size(); ++i) {
    const float thermal = mean_intensity_[i];
    const float mean = whole.mean_intensity[i];
    absorption_[i] = std::min(whole.absorption[i], deepest);
    const float implied = std::isnormal(net[i]) && absorption_[i] > 0 ? thermal + net[i] / absorption_[i] : mean;
    // Where J is far below B it is better left as it is: the difference is safe, and B's rounding would swamp J.
    mean_intensity_[i] = std::max(2 * mean < thermal ? std::lerp(mean, implied, 2 * mean / thermal) : implied, 0.0F);
  }
}

void deliver_with_net(Medium& medium, const RadiationBlock& block, std::span<const float> net) {
  check_sizes(medium, block, net.size());
  if (auto* receiver = find_extension<NetAbsorptionReceiver>(medium)) {
    receiver->deliver_net(block, net);
  } else {
    medium.deliver(ThinnedBlock(medium, block, net).block());
  }
}

}  // namespace affray
