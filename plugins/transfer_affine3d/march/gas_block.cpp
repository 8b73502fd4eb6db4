#include "march/gas_block.hpp"

#include <algorithm>

#include "common/deep_bins.hpp"
#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// Slabs of planes that hold equal amounts of gas.
std::vector<std::size_t> even_slabs(const Layout& layout, std::size_t count) {
  std::vector<std::size_t> gas_before = {0};
  for (const std::vector<Row>& rows : layout.bare_gas_rows) {
    gas_before.push_back(gas_before.back());
    for (const Row& row : rows) {
      gas_before.back() += row.length;
    }
  }
  std::vector<std::size_t> starts(count + 1);
  for (std::size_t slab = 0; slab <= count; ++slab) {
    const auto start = std::ranges::lower_bound(gas_before, slab * gas_before.back() / count) - gas_before.begin();
    starts[slab] = std::max<std::size_t>(start, Layout::margin);
  }
  return starts;
}

}  // namespace

GasBlock::GasBlock(Medium& medium, const Layout& layout, bool keep_radiation, const Ranks& ranks)
    : medium_(medium),
      layout_(layout),
      ranks_(ranks),
      slabs_(even_slabs(layout, ranks.count())),
      depth_then_cover_(block_bins, layout.size()),
      epsilon_then_glow_(block_bins, layout.size()),
      thermal_(block_bins, layout.size()),
      radiation_{Table(keep_radiation ? block_bins : 0, layout.size()),
                 Table(keep_radiation ? medium.gas().grid.size() : 0, block_bins)},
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
void GasBlock::for_each_row(std::size_t first_plane, std::size_t end_plane, const Body& body) const {
  constexpr int margin = Layout::margin;
  parallel_for(end_plane - first_plane, [&](std::size_t index, std::size_t thread) {
    const auto plane = static_cast<int>(first_plane + index);
    for (const Row& row : layout_.bare_gas_rows[plane]) {
      const std::size_t first = medium_.gas().grid.node(plane - margin, row.j - margin, row.first - margin);
      body(NodeRange{first, static_cast<std::size_t>(row.length)}, layout_.index(plane, row.j, row.first), thread);
    }
  });
}

void GasBlock::load(const WavelengthBins& bins) {
  bins_ = bins;
  const Gas& gas = medium_.gas();
  const auto bin_length = static_cast<float>(bins.step / gas.beta_per_radius());
  for_each_row(slabs_[ranks_.index()], slabs_[ranks_.index() + 1],
               [&](NodeRange nodes, std::ptrdiff_t at, std::size_t thread) {
                 const std::span absorption(scratch_[thread][0], nodes.count * block_bins);
                 const std::span scattering(scratch_[thread][1], absorption.size());
                 const std::span thermal(scratch_[thread][2], absorption.size());
                 medium_.opacity(nodes, {absorption, scattering});
                 medium_.thermal_source(nodes, bins, thermal);
                 if (radiation_.absorption.rows() > 0) {
                   thin_out_deep_bins(absorption, scattering, bin_length);
                   std::copy(absorption.begin(), absorption.end(), radiation_.absorption[nodes.first]);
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
  share_slabs();
}

void GasBlock::share_slabs() {
  const Grid& grid = medium_.gas().grid;
  for (std::size_t rank = 0; ranks_.count() > 1 && rank < ranks_.count(); ++rank) {
    const std::size_t planes = slabs_[rank + 1] - slabs_[rank];
    for (Table* table : {&depth_then_cover_, &epsilon_then_glow_, &thermal_}) {
      for (std::size_t bin = 0; bin < block_bins; ++bin) {
        ranks_.broadcast({(*table)[bin] + slabs_[rank] * layout_.stride[0], planes * layout_.stride[0]}, rank);
      }
    }
    if (radiation_.absorption.rows() > 0) {
      ranks_.broadcast(
          {radiation_.absorption[grid.node(slabs_[rank] - Layout::margin, 0, 0)], grid.node(planes, 0, 0) * block_bins},
          rank);
    }
  }
}

BinFields GasBlock::unsolved(std::size_t bin) {
  return {depth_then_cover_[bin], epsilon_then_glow_[bin], thermal_[bin],
          radiation_.mean_intensity.rows() > 0 ? radiation_.mean_intensity[bin] : nullptr};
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
  for_each_row(slabs_.front(), slabs_.back(), [&](NodeRange nodes, std::ptrdiff_t at, std::size_t /*thread*/) {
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

void GasBlock::deliver(const Radiation& radiation, const WavelengthBins& bins) {
  const Grid& grid = medium_.gas().grid;
  const std::size_t length = grid.axes[2].size();
  parallel_pieces(grid.size(), length, [&](std::size_t first, std::size_t /*length*/, std::size_t thread) {
    const auto row = static_cast<int>(first / length);
    const auto rows = static_cast<int>(grid.axes[1].size());
    const int plane = row / rows + Layout::margin;
    const std::span mean(scratch_[thread][0], length * block_bins);
    std::ranges::fill(mean, 0.0F);
    // Beside the gas, J is known only where a vector happens to reach, which differs between processors and ranks.
    const std::vector<Row>& gas_rows = layout_.bare_gas_rows[plane];
    if (const auto gas = std::ranges::find(gas_rows, row % rows + Layout::margin, &Row::j); gas != gas_rows.end()) {
      const std::ptrdiff_t at = layout_.index(plane, gas->j, gas->first);
      float* const out = &mean[(gas->first - Layout::margin) * block_bins];
      for (std::size_t bin = 0; bin < block_bins; ++bin) {
        for (int node = 0; node < gas->length; ++node) {
          out[node * block_bins + bin] = radiation.mean_intensity[bin][at + node];
        }
      }
    }
    medium_.deliver({{first, length}, bins, mean, {radiation.absorption[first], mean.size()}});
  });
}

}  // namespace affray::affine
