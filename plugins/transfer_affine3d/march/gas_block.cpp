#include "march/gas_block.hpp"

#include <algorithm>

#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// J − B falls as 1/τ, and would drown in the rounding of a float. A bin of this depth is as black as any deeper one,
/// and gives the same product of absorption and J − B.
void thin_out_deep_bins(std::span<float> absorption, std::span<float> scattering, float bin_length) {
  constexpr float deepest = 1e3F;
  for (std::size_t i = 0; i < absorption.size(); ++i) {
    const float share = deepest / std::max(absorption[i] * bin_length, deepest);
    absorption[i] *= share;
    scattering[i] *= share;
  }
}

}  // namespace

GasBlock::GasBlock(Medium& medium, const Layout& layout, bool keep_radiation)
    : medium_(medium),
      layout_(layout),
      depth_then_cover_(block_bins, layout.size()),
      epsilon_then_glow_(block_bins, layout.size()),
      thermal_(block_bins, layout.size()),
      mean_intensity_(keep_radiation ? block_bins : 0, layout.size()),
      absorption_(keep_radiation ? medium.gas().grid.size() : 0, block_bins),
      by_node_(layout.size(), 2 * block_bins),
      core_thermal_(layout.size()),
      core_gradient_(layout.size()),
      scratch_(thread_count(), Table(3, layout.extent[2] * block_bins)) {
  if (layout.core == 0) {
    return;
  }
  const double touched = layout.core + 3.5 * *std::max_element(layout.cell.begin(), layout.cell.end());
  for (int i = 0; i < layout.extent[0]; ++i) {
    for (int j = 0; j < layout.extent[1]; ++j) {
      for (int k = 0; k < layout.extent[2]; ++k) {
        const Vec3 position{layout.coordinate(0, static_cast<float>(i)), layout.coordinate(1, static_cast<float>(j)),
                            layout.coordinate(2, static_cast<float>(k))};
        if (norm(position) < touched) {
          core_nodes_.emplace_back(layout.index(i, j, k), CoreLight::patches(medium, position));
        }
      }
    }
  }
}

double GasBlock::bytes(const Layout& layout, bool keep_radiation) {
  return static_cast<double>(sizeof(float) * layout.size() * ((keep_radiation ? 7 : 5) * block_bins + 2));
}

template <class Body>
void GasBlock::for_each_row(const Body& body) const {
  const Gas& gas = medium_.gas();
  constexpr int margin = Layout::margin;
  parallel_for(layout_.extent[0], [&](std::size_t plane, std::size_t thread) {
    for (const Row& row : layout_.gas_rows[plane]) {
      const std::size_t start = gas.grid.node(plane - margin, row.j - margin, 0);
      std::size_t first = 0;
      std::size_t end = gas.grid.axes[2].size();
      while (gas.filling[start + first] == 0) {
        ++first;
      }
      while (gas.filling[start + end - 1] == 0) {
        --end;
      }
      body(NodeRange{start + first, end - first},
           layout_.index(static_cast<int>(plane), row.j, static_cast<int>(first) + margin), thread);
    }
  });
}

void GasBlock::load(const WavelengthBins& bins) {
  bins_ = bins;
  const Gas& gas = medium_.gas();
  const auto bin_length = static_cast<float>(bins.step / gas.beta_per_radius());
  for_each_row([&](NodeRange nodes, std::ptrdiff_t at, std::size_t thread) {
    const std::span absorption(scratch_[thread][0], nodes.count * block_bins);
    const std::span scattering(scratch_[thread][1], absorption.size());
    const std::span thermal(scratch_[thread][2], absorption.size());
    medium_.opacity(nodes, {absorption, scattering});
    medium_.thermal_source(nodes, bins, thermal);
    if (absorption_.rows() > 0) {
      thin_out_deep_bins(absorption, scattering, bin_length);
      std::copy(absorption.begin(), absorption.end(), absorption_[nodes.first]);
    }
    for (std::size_t node = 0; node < nodes.count; ++node) {
      const float length = gas.filling[nodes.first + node] > 0 ? bin_length : 0;
      for (std::size_t i = node * block_bins; i < (node + 1) * block_bins; ++i) {
        const float absorbed = absorption[i] * length;
        scattering[i] = absorbed + scattering[i] * length;
        absorption[i] = absorbed / (scattering[i] + 1e-30F);
      }
    }
    for (std::size_t bin = 0; bin < block_bins; ++bin) {
      float* const depth = depth_then_cover_[bin] + at;
      float* const epsilon = epsilon_then_glow_[bin] + at;
      float* const planck = thermal_[bin] + at;
      for (std::size_t node = 0; node < nodes.count; ++node) {
        depth[node] = scattering[node * block_bins + bin];
        epsilon[node] = absorption[node * block_bins + bin];
        planck[node] = thermal[node * block_bins + bin];
      }
    }
  });
}

BinFields GasBlock::unsolved(std::size_t bin) {
  return {depth_then_cover_[bin], epsilon_then_glow_[bin], thermal_[bin],
          mean_intensity_.rows() > 0 ? mean_intensity_[bin] : nullptr};
}

LayerFields GasBlock::solved(std::size_t bin, const CoreLight& core) {
  for (const auto& [at, patches] : core_nodes_) {
    const auto [thermal, gradient] = core.terms(patches, bin);
    core_thermal_[at] = thermal;
    core_gradient_[at] = gradient;
  }
  return {depth_then_cover_[bin], epsilon_then_glow_[bin], core_thermal_.data(), core_gradient_.data(),
          static_cast<float>(bins_.step)};
}

const Table& GasBlock::by_node() {
  for_each_row([&](NodeRange nodes, std::ptrdiff_t at, std::size_t /*thread*/) {
    float* const out = by_node_[at];
    for (std::size_t bin = 0; bin < block_bins; ++bin) {
      const float* const cover = depth_then_cover_[bin] + at;
      const float* const glow = epsilon_then_glow_[bin] + at;
      for (std::size_t node = 0; node < nodes.count; ++node) {
        out[2 * node * block_bins + bin] = cover[node];
        out[(2 * node + 1) * block_bins + bin] = glow[node];
      }
    }
  });
  return by_node_;
}

void GasBlock::deliver() {
  const Grid& grid = medium_.gas().grid;
  const std::size_t length = grid.axes[2].size();
  parallel_pieces(grid.size(), length, [&](std::size_t first, std::size_t /*length*/, std::size_t thread) {
    const auto row = static_cast<int>(first / length);
    const auto rows = static_cast<int>(grid.axes[1].size());
    const std::ptrdiff_t at = layout_.index(row / rows + Layout::margin, row % rows + Layout::margin, Layout::margin);
    const std::span mean(scratch_[thread][0], length * block_bins);
    for (std::size_t bin = 0; bin < block_bins; ++bin) {
      for (std::size_t node = 0; node < length; ++node) {
        mean[node * block_bins + bin] = mean_intensity_[bin][at + node];
      }
    }
    medium_.deliver({{first, length}, bins_, mean, {absorption_[first], mean.size()}});
  });
}

}  // namespace affray::affine
