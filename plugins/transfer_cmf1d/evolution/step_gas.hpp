#pragma once

#include <span>
#include <vector>

#include "affray/evolution.hpp"
#include "bin_table.hpp"

namespace affray::cmf1d {

/// A step's Medium, in tables for bundles of diagonals. Diagonal i of the step is lane i % lanes of table i / lanes.
class StepGas {
 public:
  explicit StepGas(std::size_t lanes) : lanes_(lanes) {}

  void read(Medium& medium, const TimeStep& step);
  /// After the march. See RadiationBlock::sampled_share.
  void deliver(Medium& medium, const TimeStep& step, std::span<const double> sampled_shares) const;

  std::size_t lanes() const { return lanes_; }
  std::span<BinTable> tables() { return tables_; }
  float at(std::size_t diagonal, std::size_t node, std::size_t bin, BinTable::Quantity quantity) const {
    return tables_[diagonal / lanes_].at(node, bin, quantity)[diagonal % lanes_];
  }

 private:
  std::size_t lanes_;
  std::vector<BinTable> tables_;
};

}  // namespace affray::cmf1d
