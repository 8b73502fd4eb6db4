#include "march/gas_strip.hpp"

#include <algorithm>

#include "affray/net_absorption.hpp"
#include "affray/toolkit/line_profile.hpp"
#include "common/transpose.hpp"
#include "march/node_kernels.hpp"
#include "march/packing.hpp"

namespace affray::affine {
namespace {

/// An odd number of cache lines, so that the bins of one node fall into different sets of the cache.
std::size_t table_width(const Slab& slab) { return slab.packed_size() | widest_vector; }

}  // namespace

GasStrip::Delivery GasStrip::delivery_for(const Request& request) {
  if (!request.radiation_field) {
    return Delivery::none;
  }
  return request.ranks->count() == 1 ? Delivery::this_process : Delivery::all_ranks;
}

GasStrip::GasStrip(Medium& medium, const Layout& layout, const Binning& binning, Delivery delivery, Light light,
                   const Ranks& ranks)
    : medium_(medium),
      electrons_(light == Light::polarised ? find_extension<PolarisingMedium>(medium) : nullptr),
      bins_per_layer_(binning.bins_per_layer),
      layout_(layout),
      ranks_(ranks),
      slabs_(layout.slabs(ranks.count())),
      depth_(strip_bins, table_width(slab())),
      epsilon_(depth_),
      thermal_(depth_),
      net_(delivery != Delivery::none ? strip_bins : 0, depth_.width()),
      electron_depth_(light == Light::polarised ? strip_bins : 0, depth_.width()),
      dipole_(electron_depth_.rows() / bins_per_layer_ * packed_tensor_size, depth_.width()),
      radiation_{Table(delivery == Delivery::all_ranks ? layout.packed_size : 0, strip_bins),
                 Table(delivery != Delivery::none ? layout.packed_size : 0, strip_bins),
                 Table(delivery == Delivery::all_ranks ? layout.packed_size : 0, strip_bins)},
      scratch_(thread_count(), Table(3, whole_vectors(layout.extent[2]) * strip_bins)),
      dark_(layout.extent[2] * strip_bins) {}

double GasStrip::bytes(const Layout& layout, const Binning& binning, Delivery delivery, Light light, double ranks) {
  double tables = delivery == Delivery::none ? 3 / ranks : 4 / ranks + (delivery == Delivery::all_ranks ? 3 : 1);
  if (light == Light::polarised) {
    tables += (1 + packed_tensor_size / static_cast<double>(binning.bins_per_layer)) / ranks;
  }
  return sizeof(float) * static_cast<double>(layout.packed_size * strip_bins) * tables;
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
  for (const RedistributedLine& line : medium_.lines()) {
    toolkit::add_as_plain_line(line, nodes, bins, {{absorption, size}, {scattering, size}});
  }
  convert_to_depths(std::span(gas.filling).subspan(nodes.first, nodes.count), bin_length_, absorption, scattering);
  for (const auto& [from, to] : {std::pair{scattering, out.depth}, {absorption, out.epsilon}, {thermal, out.thermal}}) {
    std::fill(from + size, from + row.length * strip_bins, 0.0F);
    transpose({from, strip_bins}, row.length, strip_bins, {to, bin_stride()});
  }
  if (electrons_ != nullptr) {
    load_electrons(nodes, row, scratch[0]);
  }
}

void GasStrip::load_electrons(NodeRange nodes, const Row& row, float* scratch) {
  const std::span<float> electrons(scratch, nodes.count * strip_bins);
  electrons_->electron_scattering(nodes, electrons);
  std::ranges::transform(electrons, scratch, [length = bin_length_](float value) { return length * value; });
  transpose({scratch, strip_bins}, row.length, strip_bins, {bin(0, row.packed).electron_depth, bin_stride()});
}

// A block holds the bins' own opacities. Whoever wants the heat of a two-level line works it out from J.
void GasStrip::leave_out_lines(NodeRange nodes, const WavelengthBins& bins, const float* absorption, float* net) const {
  std::vector<float> lines(nodes.count * strip_bins);
  for (const RedistributedLine& line : medium_.lines()) {
    toolkit::add_as_plain_line(line, nodes, bins, {lines, lines});
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    net[i] *= lines[i] > 0 ? absorption[i] / (absorption[i] + lines[i]) : 1;
  }
}

void GasStrip::read_radiation(const Row& row, float* mean_intensity, float* net_absorption) {
  const BinFields solved = bin(0, row.packed);
  transpose({solved.thermal, bin_stride()}, strip_bins, row.length, {mean_intensity, strip_bins});
  transpose({solved.net, bin_stride()}, strip_bins, row.length, {net_absorption, strip_bins});
}

const GasStrip::Radiation& GasStrip::radiation() {
  for_each_gas_row(layout_, slab(), [&](int /*plane*/, const Row& row, std::size_t /*thread*/) {
    read_radiation(row, radiation_.mean_intensity[row.packed], radiation_.net_absorption[row.packed]);
  });
  for (Table* table : {&radiation_.mean_intensity, &radiation_.absorption, &radiation_.net_absorption}) {
    exchange_slabs(ranks_, slabs_, strip_bins, (*table)[0]);
  }
  return radiation_;
}

template <class Lookup>
void GasStrip::deliver_rows(const WavelengthBins& bins, const Table& absorption, const Lookup& radiation_of) {
  const Grid& grid = medium_.gas().grid;
  const std::size_t length = grid.axes[2].size();
  // Every node must be delivered, but the lattice does not reach those beyond the gas.
  const auto deliver_dark = [&](std::size_t first, std::size_t end) {
    for (; first < end; first += length) {
      const std::span<const float> dark(dark_.data(), std::min(length, end - first) * strip_bins);
      deliver_with_net(medium_, {{first, dark.size() / strip_bins}, bins, dark, dark}, dark);
    }
  };
  parallel_for(grid.axes[0].size(), [&](std::size_t index, std::size_t thread) {
    const int plane = static_cast<int>(index) + Layout::margin;
    std::size_t next = grid.node(index, 0, 0);
    for (const Row& row : layout_.gas_rows[plane]) {
      const NodeRange nodes = layout_.nodes(grid, plane, row);
      const std::size_t size = nodes.count * strip_bins;
      deliver_dark(next, nodes.first);
      auto [mean_intensity, net] = radiation_of(row, thread);
      if (!medium_.lines().empty()) {
        net = std::copy_n(net, size, scratch_[thread][2]) - size;
        leave_out_lines(nodes, bins, absorption[row.packed], scratch_[thread][2]);
      }
      deliver_with_net(medium_, {nodes, bins, {mean_intensity, size}, {absorption[row.packed], size}}, {net, size});
      next = nodes.first + nodes.count;
    }
    deliver_dark(next, grid.node(index + 1, 0, 0));
  });
}

void GasStrip::deliver(const WavelengthBins& bins) {
  deliver_rows(bins, radiation_.absorption, [&](const Row& row, std::size_t thread) {
    Table& scratch = scratch_[thread];
    read_radiation(row, scratch[0], scratch[1]);
    // The next row lies in a hundred places.
    const BinFields next = bin(0, row.packed + row.length);
    for (std::size_t at = 0; at < strip_bins * bin_stride(); at += bin_stride()) {
      for (int k = 0; k < row.length; k += widest_vector) {
        __builtin_prefetch(next.thermal + at + k, 0, 2);
        __builtin_prefetch(next.net + at + k, 0, 2);
      }
    }
    return std::pair(scratch[0], scratch[1]);
  });
}

void GasStrip::deliver(const Radiation& radiation, const WavelengthBins& bins) {
  deliver_rows(bins, radiation.absorption, [&](const Row& row, std::size_t /*thread*/) {
    return std::pair(radiation.mean_intensity[row.packed], radiation.net_absorption[row.packed]);
  });
}

}  // namespace affray::affine
