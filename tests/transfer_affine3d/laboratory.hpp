#pragma once

#include <cmath>
#include <functional>

#include "affray/solver.hpp"
#include "support/support.hpp"

namespace affray::test {

/// A box of gas given by formulae, in a flow so slow that only the count of bins tells of it. Photons cross a cell
/// along z in each bin, so the bins serve as time. Positions are in such cells from the centre.
class Laboratory final : public Medium {
 public:
  /// For the length of a cell.
  struct Matter {
    double absorption = 0;
    double scattering = 0;
    double thermal = 0;
  };
  using Law = std::function<Matter(const Vec3& position, int bin)>;

  /// Cells are `aspect` times as wide along x and y.
  Laboratory(std::array<std::size_t, 3> cells, double aspect, Law law) : law_(std::move(law)) {
    Vec3 corner = {aspect * cells[0], aspect * cells[1], 1.0 * cells[2]};
    corner = cell / 2 * corner;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      gas_.grid.axes[axis] = Axis::centred(-corner[axis], corner[axis], cells[axis]);
    }
    gas_.model.time = cell / (bin_width * cgs::speed_of_light);
    gas_.model.outer_radius = gas_.model.gas_radius = norm(corner);
    gas_.volume.assign(gas_.grid.size(), gas_.grid.volume(0));
    gas_.filling.assign(gas_.grid.size(), 1);
    // Cold gas asks for no bins to the blue.
    gas_.temperature.assign(gas_.grid.size(), 1e-3);
  }

  /// Marches from before bin 0, and keeps J in the bins asked for.
  void march(const std::vector<int>& bins) {
    for (const int bin : bins) {
      kept_[bin].resize(gas_.grid.size());
    }
    const auto wavelength = [](int bin) { return std::exp((bin_zero + bin) * bin_width); };
    create_plugin<TransferSolver>("{plugin: transfer_affine3d, method: march}")
        ->solve(*this, {.wavelengths = {wavelength(0), wavelength(bins.back())}, .radiation_field = true});
  }

  Vec3 position(std::size_t node) const { return (1 / cell) * gas_.grid.position(node); }
  double mean_intensity(std::size_t node, int bin) const { return kept_.at(bin).at(node); }

  const Gas& gas() const override { return gas_; }
  const InnerBoundary& core() const override { return core_; }
  double resolution() const override { return bin_width; }
  const std::vector<RedistributedLine>& lines() const override { return lines_; }
  std::vector<float> continuum(double /*wavelength*/) override { return std::vector<float>(gas_.grid.size()); }
  void tabulate(const WavelengthBins& bins) override { bins_ = bins; }

  void opacity(NodeRange nodes, const OpacityBlock& out) const override {
    for_each(nodes, bins_, [&](std::size_t at, std::size_t node, int bin) {
      const Matter matter = law_(position(node), bin);
      out.absorption[at] = static_cast<float>(matter.absorption / cell);
      out.scattering[at] = static_cast<float>(matter.scattering / cell);
    });
  }

  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    for_each(nodes, bins, [&](std::size_t at, std::size_t node, int bin) {
      out[at] = static_cast<float>(law_(position(node), bin).thermal);
    });
  }

  void deliver(const RadiationBlock& block) override {
    for_each(block.nodes, block.bins, [&](std::size_t at, std::size_t node, int bin) {
      if (const auto found = kept_.find(bin); found != kept_.end()) {
        found->second[node] = block.mean_intensity[at];
      }
    });
  }

 private:
  static constexpr double cell = 1e13;
  /// A power of two, which a float holds exactly.
  static constexpr double bin_width = 1.0 / (1 << 20);
  static constexpr double bin_zero = -10 / bin_width;

  template <class Body>
  static void for_each(NodeRange nodes, const WavelengthBins& bins, const Body& body) {
    const auto first = static_cast<int>(std::lround(bins.ln_first / bin_width - bin_zero));
    for (std::size_t at = 0; at < nodes.count * bins.count; ++at) {
      body(at, nodes.first + at / bins.count, first + static_cast<int>(at % bins.count));
    }
  }

  Law law_;
  Gas gas_;
  InnerBoundary core_;
  std::vector<RedistributedLine> lines_;
  WavelengthBins bins_;
  std::map<int, std::vector<double>> kept_;
};

}  // namespace affray::test
