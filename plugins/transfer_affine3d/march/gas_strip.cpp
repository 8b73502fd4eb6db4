#include "march/gas_strip.hpp"

#include <algorithm>

#include "common/deep_bins.hpp"
#include "common/transpose.hpp"
#include "march/packing.hpp"

namespace affray::affine {
namespace {

/// An odd number of cache lines, so that the bins of one node fall into different sets of the cache.
std::size_t table_width(const Slab& slab) { return slab.packed_size() | widest_vector; }

}  // namespace

GasStrip::GasStrip(Medium& medium, const Layout& layout, bool keep_radiation, const Ranks& ranks)
    : medium_(medium),
      layout_(layout),
      ranks_(ranks),
      slabs_(layout.slabs(ranks.count())),
      depth_(strip_bins, table_width(slab())),
      epsilon_(depth_),
      thermal_(depth_),
      radiation_{Table(keep_radiation ? layout.packed_size : 0, strip_bins),
                 Table(keep_radiation ? layout.packed_size : 0, strip_bins)},
      scratch_(thread_count(), Table(3, whole_vectors(layout.extent[2]) * strip_bins)),
      dark_(layout.extent[2] * strip_bins) {}

double GasStrip::bytes(const Layout& layout, bool keep_radiation, double ranks) {
  return sizeof(float) * static_cast<double>(layout.packed_size * strip_bins) * (3 / ranks + (keep_radiation ? 2 : 0));
}

void GasStrip::load(const WavelengthBins& bins) {
  for_each_gas_row(layout_, slab(), [&](int plane, const Row& row, std::size_t thread) {
    load_row(plane, row, bins, scratch_[thread]);
  });
}

void GasStrip::load_row(int plane, const Row& row, const WavelengthBins& bins, Table& scratch) {
  const Gas& gas = medium_.gas();
  const NodeRange nodes = layout_.nodes(gas.grid, plane, row);
  const std::size_t size = nodes.count * strip_bins;
  float* const absorption = scratch[0];
  float* const scattering = scratch[1];
  float* const thermal = scratch[2];
  // The row goes to a hundred places, which are too many for the hardware to foresee.
  const BinFields out = bin(0, row.packed);
  for (std::size_t at = 0; at < strip_bins * bin_stride(); at += bin_stride()) {
    for (int k = 0; k < row.length; k += widest_vector) {
      for (const float* const field : {out.depth, out.epsilon, out.thermal}) {
        __builtin_prefetch(field + at + k, 1, 2);
      }
    }
  }
  medium_.opacity(nodes, {{absorption, size}, {scattering, size}});
  medium_.thermal_source(nodes, bins, {thermal, size});
  const auto bin_length = static_cast<float>(bins.step / gas.beta_per_radius());
  if (radiation_.absorption.rows() > 0) {
    std::transform(absorption, absorption + size, radiation_.absorption[row.packed],
                   [most = deepest_delivered_bin / bin_length](float value) { return value < most ? value : most; });
  }
  for (std::size_t node = 0; node < nodes.count; ++node) {
    const float length = gas.filling[nodes.first + node] > 0 ? bin_length : 0;
#pragma omp simd
    for (std::size_t i = node * strip_bins; i < (node + 1) * strip_bins; ++i) {
      const float absorbed = absorption[i] * length;
      scattering[i] = absorbed + scattering[i] * length;
      absorption[i] = absorbed / (scattering[i] + 1e-30F);
    }
  }
  for (const auto& [from, to] : {std::pair{scattering, out.depth}, {absorption, out.epsilon}, {thermal, out.thermal}}) {
    std::fill(from + size, from + row.length * strip_bins, 0.0F);
    transpose({from, strip_bins}, row.length, strip_bins, {to, bin_stride()});
  }
}

const GasStrip::Radiation& GasStrip::radiation() {
  for_each_gas_row(layout_, slab(), [&](int /*plane*/, const Row& row, std::size_t /*thread*/) {
    transpose({bin(0, row.packed).thermal, bin_stride()}, strip_bins, row.length,
              {radiation_.mean_intensity[row.packed], strip_bins});
  });
  exchange_slabs(ranks_, slabs_, strip_bins, radiation_.mean_intensity[0]);
  exchange_slabs(ranks_, slabs_, strip_bins, radiation_.absorption[0]);
  return radiation_;
}

void GasStrip::deliver(const Radiation& radiation, const WavelengthBins& bins) {
  const Grid& grid = medium_.gas().grid;
  const std::size_t length = grid.axes[2].size();
  // Every node must be delivered, but the lattice does not reach those beyond the gas.
  const auto deliver_dark = [&](std::size_t first, std::size_t end) {
    for (; first < end; first += length) {
      const std::span<const float> dark(dark_.data(), std::min(length, end - first) * strip_bins);
      medium_.deliver({{first, dark.size() / strip_bins}, bins, dark, dark});
    }
  };
  parallel_for(grid.axes[0].size(), [&](std::size_t index, std::size_t /*thread*/) {
    const int plane = static_cast<int>(index) + Layout::margin;
    std::size_t next = grid.node(index, 0, 0);
    for (const Row& row : layout_.gas_rows[plane]) {
      const NodeRange nodes = layout_.nodes(grid, plane, row);
      const std::size_t size = nodes.count * strip_bins;
      deliver_dark(next, nodes.first);
      medium_.deliver(
          {nodes, bins, {radiation.mean_intensity[row.packed], size}, {radiation.absorption[row.packed], size}});
      next = nodes.first + nodes.count;
    }
    deliver_dark(next, grid.node(index + 1, 0, 0));
  });
}

}  // namespace affray::affine
