#include "march/gas_strip.hpp"

#include <algorithm>

#include "affray/net_absorption.hpp"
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
      net_(keep_radiation ? strip_bins : 0, depth_.width()),
      radiation_{Table(keep_radiation ? layout.packed_size : 0, strip_bins),
                 Table(keep_radiation ? layout.packed_size : 0, strip_bins),
                 Table(keep_radiation ? layout.packed_size : 0, strip_bins)},
      scratch_(thread_count(), Table(3, whole_vectors(layout.extent[2]) * strip_bins)),
      dark_(layout.extent[2] * strip_bins) {}

double GasStrip::bytes(const Layout& layout, bool keep_radiation, double ranks) {
  return sizeof(float) * static_cast<double>(layout.packed_size * strip_bins) *
         (keep_radiation ? 4 / ranks + 3 : 3 / ranks);
}

void GasStrip::load(const WavelengthBins& bins) {
  bin_length_ = static_cast<float>(bins.step / medium_.gas().beta_per_radius());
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
  if (radiation_.absorption.rows() > 0) {
    std::copy_n(absorption, size, radiation_.absorption[row.packed]);
  }
  for (std::size_t node = 0; node < nodes.count; ++node) {
    const float length = gas.filling[nodes.first + node] > 0 ? bin_length_ : 0;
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
    float* const net = radiation_.net_absorption[row.packed];
    transpose({bin(0, row.packed).net, bin_stride()}, strip_bins, row.length, {net, strip_bins});
    std::for_each_n(net, row.length * strip_bins,
                    [per_length = 1 / bin_length_](float& value) { value *= per_length; });
  });
  for (Table* table : {&radiation_.mean_intensity, &radiation_.absorption, &radiation_.net_absorption}) {
    exchange_slabs(ranks_, slabs_, strip_bins, (*table)[0]);
  }
  return radiation_;
}

void GasStrip::deliver(const Radiation& radiation, const WavelengthBins& bins) {
  const Grid& grid = medium_.gas().grid;
  const std::size_t length = grid.axes[2].size();
  // Every node must be delivered, but the lattice does not reach those beyond the gas.
  const auto deliver_dark = [&](std::size_t first, std::size_t end) {
    for (; first < end; first += length) {
      const std::span<const float> dark(dark_.data(), std::min(length, end - first) * strip_bins);
      deliver_with_net(medium_, {{first, dark.size() / strip_bins}, bins, dark, dark}, dark);
    }
  };
  parallel_for(grid.axes[0].size(), [&](std::size_t index, std::size_t /*thread*/) {
    const int plane = static_cast<int>(index) + Layout::margin;
    std::size_t next = grid.node(index, 0, 0);
    for (const Row& row : layout_.gas_rows[plane]) {
      const NodeRange nodes = layout_.nodes(grid, plane, row);
      const std::size_t size = nodes.count * strip_bins;
      deliver_dark(next, nodes.first);
      deliver_with_net(
          medium_,
          {nodes, bins, {radiation.mean_intensity[row.packed], size}, {radiation.absorption[row.packed], size}},
          {radiation.net_absorption[row.packed], size});
      next = nodes.first + nodes.count;
    }
    deliver_dark(next, grid.node(index + 1, 0, 0));
  });
}

}  // namespace affray::affine
