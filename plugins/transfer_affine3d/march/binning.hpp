#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>

namespace affray::affine {

/// The bins that the opacities are asked for at a time.
inline constexpr std::size_t strip_bins = 32;
/// The layers that the sight lines cross at a time. A block is as many strips as a layer has bins.
inline constexpr std::size_t block_layers = 32;

/// The nodes see every bin. Photons need not stop that often, since the gas changes only from cell to cell: the lattice
/// crosses several bins in a step, and a sight line several in a layer. Both counts are powers of two.
struct Binning {
  static constexpr std::size_t most_bins = 16;

  /// In cells. An observer's spectrum is sampled in every second layer, and a photon must not skip the cells on its
  /// way.
  static constexpr double widest_layer = 0.6;
  static constexpr double longest_step = 1.1;

  /// With as many bins in a step and in a layer as fit into these widths.
  static Binning within(double bin, double step, double layer) {
    const auto bins_in = [bin](double width) {
      return std::bit_floor(static_cast<std::size_t>(std::clamp<double>(width / bin, 1, most_bins)));
    };
    return {bin, bins_in(step), bins_in(std::min(layer, step))};
  }

  double bin = 0;  ///< Δ ln λ
  std::size_t bins_per_step = 1;
  /// At most `bins_per_step`.
  std::size_t bins_per_layer = 1;

  double step() const { return bin * static_cast<double>(bins_per_step); }
  double layer() const { return bin * static_cast<double>(bins_per_layer); }
  std::size_t block_bins() const { return block_layers * bins_per_layer; }
};

}  // namespace affray::affine
