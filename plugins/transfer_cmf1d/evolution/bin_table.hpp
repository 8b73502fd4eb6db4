#pragma once

#include <cstddef>
#include <vector>

namespace affray::cmf1d {

/// What a bundle of diagonals, one in each vector lane, meets and leaves at every node in every bin of a time step.
class BinTable {
 public:
  enum Quantity : std::size_t {
    absorption,  ///< the bin's optical depth τ_a
    scattering,  ///< τ_s
    thermal,     ///< B
    excess,      ///< J − B, which the march writes
    quantities,
  };

  BinTable(std::size_t nodes, std::size_t bins, std::size_t lanes)
      : bins_(bins), lanes_(lanes), values_(nodes * bins * quantities * lanes) {}

  std::size_t bins() const { return bins_; }
  /// The first of the lanes.
  float* at(std::size_t node, std::size_t bin, Quantity quantity) { return &values_[offset(node, bin, quantity)]; }
  const float* at(std::size_t node, std::size_t bin, Quantity quantity) const {
    return &values_[offset(node, bin, quantity)];
  }

 private:
  std::size_t offset(std::size_t node, std::size_t bin, Quantity quantity) const {
    return ((node * bins_ + bin) * quantities + quantity) * lanes_;
  }

  std::size_t bins_;
  std::size_t lanes_;
  std::vector<float> values_;
};

}  // namespace affray::cmf1d
