#pragma once

#include <functional>
#include <mutex>

#include "affray/solver.hpp"
#include "radial_grid.hpp"
#include "solve.hpp"

namespace affray::test {

/// A spherical medium from formulae, for the opacities that no bundled plugin gives. Radii are in outer radii, and
/// extinctions per outer radius.
struct BallLaws {
  using Law = std::function<double(double radius, double wavelength)>;

  double core = 0;
  double beta = 0;
  Law absorption = [](double, double) { return 0.0; };
  Law scattering = [](double, double) { return 0.0; };
  std::function<double(double radius)> temperature = [](double) { return 1e4; };
  double resolution = std::numeric_limits<double>::infinity();
  std::vector<double> jumps{};
  std::size_t points = 60;
};

class Ball : public Medium, public DepthScale {
 public:
  static constexpr double radius = 1e15;
  static constexpr double core_temperature = 1e4;

  explicit Ball(BallLaws laws) : laws_(std::move(laws)) {
    gas_.model = {.time = radius / (laws_.beta * cgs::speed_of_light),
                  .core_radius = laws_.core * radius,
                  .outer_radius = radius,
                  .gas_radius = radius};
    for (const double jump : laws_.jumps) {
      gas_.model.radial_edges.push_back(jump * radius);
    }
    gas_.grid = cmf1d::radial_grid(gas_.model, *this, {}, laws_.points);
    for (std::size_t node = 0; node < gas_.grid.size(); ++node) {
      gas_.temperature.push_back(laws_.temperature(height(node)));
      gas_.volume.push_back(gas_.grid.volume(node));
    }
    core_ = {laws_.core > 0 ? InnerBoundary::Type::blackbody : InnerBoundary::Type::none, core_temperature};
  }

  double height(std::size_t node) const { return gas_.grid.axes[0].nodes[node] / radius; }
  /// `extinction` is a function of the radius.
  void add_line(RedistributedLine line, const std::function<double(double)>& extinction) {
    for (std::size_t node = 0; node < gas_.grid.size(); ++node) {
      line.extinction.push_back(static_cast<float>(extinction(height(node)) / radius));
    }
    lines_.push_back(std::move(line));
  }
  Solution solve(const Request& request, const cmf1d::Options& options = {}) {
    return cmf1d::solve_spherical(*this, request, options);
  }

  double depth_at(const Vec3& position) const override { return mean_depth_at(norm(position)); }
  double mean_depth_at(double at) const override { return 1 - at / radius; }
  const Gas& gas() const override { return gas_; }
  const InnerBoundary& core() const override { return core_; }
  double resolution() const override { return laws_.resolution; }
  const std::vector<RedistributedLine>& lines() const override { return lines_; }
  std::vector<float> continuum(double /*wavelength*/) override { throw std::logic_error("not needed"); }
  void tabulate(const WavelengthBins& bins) override { bins_ = bins; }
  void opacity(NodeRange nodes, const OpacityBlock& out) const override {
    fill(nodes, bins_, out.absorption, [this](double r, double at) { return laws_.absorption(r, at) / radius; });
    fill(nodes, bins_, out.scattering, [this](double r, double at) { return laws_.scattering(r, at) / radius; });
  }
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    fill(nodes, bins, out, [this](double r, double at) { return planck_occupation(at, laws_.temperature(r)); });
  }

  /// Counts the photons that the gas emits and does not absorb again.
  void deliver(const RadiationBlock& block) override {
    const std::scoped_lock lock(mutex_);
    delivered.resize(gas_.grid.size() * block.bins.count);
    for (std::size_t i = 0; i < block.mean_intensity.size(); ++i) {
      const std::size_t node = block.nodes.first + i / block.bins.count;
      const double wavelength = block.bins.centre(i % block.bins.count);
      const double excess = planck_occupation(wavelength, gas_.temperature[node]) - block.mean_intensity[i];
      const double photons = 8 * pi * cgs::speed_of_light * std::pow(wavelength, -3) * block.bins.step *
                             block.absorption[i] * excess * gas_.volume[node];
      net_photons += photons;
      net_photons_within_half += height(node) < 0.5 ? photons : 0;
      sampled_net_photons += photons * block.sampled_share[i / block.bins.count];
      delivered[block.nodes.first * block.bins.count + i] = block.mean_intensity[i];
    }
    delivered_bins = block.bins;
  }

  double net_photons = 0;              ///< per second
  double net_photons_within_half = 0;  ///< of the radius
  double sampled_net_photons = 0;      ///< the same, with the cells' volumes as the rays have them
  std::vector<double> delivered;
  WavelengthBins delivered_bins;

 private:
  void fill(NodeRange nodes, const WavelengthBins& bins, std::span<float> out, const BallLaws::Law& law) const {
    for (std::size_t i = 0; i < nodes.count * bins.count; ++i) {
      out[i] = static_cast<float>(law(height(nodes.first + i / bins.count), bins.centre(i % bins.count)));
    }
  }

  BallLaws laws_;
  Gas gas_;
  InnerBoundary core_;
  std::vector<RedistributedLine> lines_;
  WavelengthBins bins_;
  std::mutex mutex_;
};

}  // namespace affray::test
