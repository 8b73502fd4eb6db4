#include "march/layer_table.hpp"

#include <algorithm>

#include "common/transpose.hpp"

namespace affray::affine {

LayerTable::LayerTable(const Layout& layout, const Binning& binning, Light light, const Ranks& ranks)
    : layout_(layout),
      binning_(binning),
      ranks_(ranks),
      table_(layout.size(), node_width),
      dipoles_(light == Light::polarised ? layout.size() : 0, dipole_width) {}

double LayerTable::bytes(const Layout& layout, Light light) {
  return sizeof(float) *
         static_cast<double>(layout.size() * (node_width + (light == Light::polarised ? dipole_width : 0)));
}

void LayerTable::add(GasStrip& gas, std::size_t strip) {
  const std::size_t pairs = strip_bins / binning_.bins_per_layer / 2;
  const std::size_t pair_stride = 2 * binning_.bins_per_layer * gas.bin_stride();
  for_each_gas_row(layout_, gas.slab(), [&](int plane, const Row& row, std::size_t /*thread*/) {
    for (std::size_t parity = 0; parity < 2; ++parity) {
      const BinFields layer = gas.bin(parity * binning_.bins_per_layer, row.packed);
      float* const out = table_[layout_.start(plane, row)] + 2 * parity * run + strip * pairs;
      // The filling holds zeros, and a whole number of tiles is quicker.
      const std::size_t count = (row.count + pairs - 1) / pairs * pairs;
      transpose({layer.depth, pair_stride}, pairs, count, {out, node_width});
      transpose({layer.epsilon, pair_stride}, pairs, count, {out + run, node_width});
      for (std::size_t i = 0; layer.dipole != nullptr && i < packed_tensor_size; ++i) {
        transpose({layer.dipole + i * gas.bin_stride(), 2 * packed_tensor_size * gas.bin_stride()}, pairs, count,
                  {dipoles_[layout_.start(plane, row)] + (parity * packed_tensor_size + i) * run + strip * pairs,
                   dipole_width});
      }
    }
  });
}

void LayerTable::complete(const GasStrip& gas) {
  exchange(gas, table_);
  if (dipoles_.rows() > 0) {
    exchange(gas, dipoles_);
  }
}

void LayerTable::exchange(const GasStrip& gas, Table& table) {
  for (std::size_t rank = 0; ranks_.count() > 1 && rank < ranks_.count(); ++rank) {
    for (int plane = gas.slabs()[rank].first_plane; plane < gas.slabs()[rank].end_plane; ++plane) {
      // A plane at a time, so that the message stays in the cache.
      const auto for_each_row = [&](const auto& body) {
        for (const Row& row : layout_.gas_rows[plane]) {
          body(table[layout_.start(plane, row)], row.count * table.width());
        }
      };
      std::size_t size = 0;
      for_each_row([&](float* /*row*/, std::size_t count) { size += count; });
      message_.resize(std::max(message_.size(), size));
      float* next = message_.data();
      if (rank == ranks_.index()) {
        for_each_row([&](float* row, std::size_t count) { next = std::copy_n(row, count, next); });
      }
      ranks_.broadcast({message_.data(), size}, rank);
      if (rank != ranks_.index()) {
        for_each_row([&](float* row, std::size_t count) { next = std::ranges::copy_n(next, count, row).in; });
      }
    }
  }
}

}  // namespace affray::affine
