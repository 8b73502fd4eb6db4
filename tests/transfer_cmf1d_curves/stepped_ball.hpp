#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <stdexcept>

#include "affray/net_absorption.hpp"
#include "evolution/curve_grid.hpp"
#include "evolution/spherical_evolution.hpp"

namespace affray::test {

/// Gas from formulae that do not change with time. Extinctions are per unit of rapidity, and `bin` counts from 1 cm.
struct SteppedLaws {
  using Law = std::function<double(double rapidity, std::int64_t bin)>;
  static Law uniform(double value) {
    return [value](double, std::int64_t) { return value; };
  }

  double beta = 0.3;
  Law absorption = uniform(0);
  Law scattering = uniform(0);
  Law thermal = uniform(1);
  bool starts_lit = true;
  std::size_t points = 65;
};

/// Steps such gas with the spherical solver, and keeps the accounts of each diagonal.
class SteppedBall : public Medium, public DepthScale, public Extensible, public NetAbsorptionReceiver {
 public:
  static constexpr double time = 1e6;
  static constexpr std::int64_t first_step = 100;

  struct Account {
    double stored = 0;
    double emerged = 0;
    /// In the last pass, for each node: the net absorption per unit of proper volume and of ln τ, and the last bin's J.
    std::vector<double> heating{};
    std::vector<double> mean_intensity{};
    double absorbed = 0;  ///< net, in the last pass
    std::size_t deliveries = 0;
    std::map<std::int64_t, double> light{};  ///< by sample
  };

  explicit SteppedBall(SteppedLaws laws)
      : laws_(std::move(laws)), solver_(laws_.points, 1200 * cgs::kilometre / cgs::speed_of_light, {}) {
    const double radius = laws_.beta * cgs::speed_of_light * time;
    gas_.model = {.time = time, .outer_radius = radius, .gas_radius = radius};
    gas_.grid = solver_.regrid(gas_.model, *this, {});
    for (std::size_t node = 0; node < gas_.grid.size(); ++node) {
      gas_.volume.push_back(gas_.grid.volume(node));
    }
    rapidities = cmf1d::node_rapidities(gas_);
    shares.resize(rapidities.size());
    step = {solver_.divide(*this, 0.1), first_step, {-200}};
    step.starting_dilution.assign(laws_.starts_lit ? rapidities.size() : 0, 1);
    restart();
  }

  void restart() { light = solver_.start(*this, step.sizes, std::vector<Vec3>{{0, 0, 1}}); }

  void try_step() {
    open_accounts();
    light->try_step(*this, step);
  }

  Emergence take_steps(std::size_t count) {
    Emergence emergence;
    for (std::size_t i = 0; i < count; ++i) {
      open_accounts();
      emergence = light->take_step(*this, step);
      for (std::size_t index = 0; index < step.diagonals.size(); ++index) {
        Account& account = accounts[step.diagonals[index]];
        account.stored = emergence.stored[index];
        for (std::size_t sample = 0; sample < emergence.samples; ++sample) {
          const double value = emergence.light[(2 * index + 1) * emergence.samples + sample];
          account.light[emergence.first_sample + static_cast<std::int64_t>(sample)] += value;
          account.emerged += value * step.sizes.sample_spacing;
        }
      }
      ++step.number;
      step.starting_dilution.clear();
    }
    return emergence;
  }

  const Account& account() const { return accounts.at(step.diagonals.front()); }
  double proper_volume(std::size_t node) const {
    return gas_.volume[node] * std::pow(gas_.beta_per_radius(), 3) * std::pow(std::cosh(rapidities[node]), 4);
  }

  double depth_at(const Vec3& position) const override { return mean_depth_at(norm(position)); }
  double mean_depth_at(double radius) const override { return 1 - radius / gas_.model.gas_radius; }
  const Gas& gas() const override { return gas_; }
  const InnerBoundary& core() const override { return core_; }
  double resolution() const override { return std::numeric_limits<double>::infinity(); }
  const std::vector<RedistributedLine>& lines() const override { return lines_; }
  std::vector<float> continuum(double /*wavelength*/) override { throw std::logic_error("not needed"); }
  void tabulate(const WavelengthBins& bins) override { bins_ = bins; }
  void opacity(NodeRange nodes, const OpacityBlock& out) const override {
    fill(nodes, bins_, out.absorption, laws_.absorption, gas_.beta_per_radius());
    fill(nodes, bins_, out.scattering, laws_.scattering, gas_.beta_per_radius());
  }
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    fill(nodes, bins, out, laws_.thermal, 1);
  }

  void collect(ExtensionId wanted, std::vector<void*>& found) const override {
    if (wanted == NetAbsorptionReceiver::id) {
      found.push_back(static_cast<NetAbsorptionReceiver*>(const_cast<SteppedBall*>(this)));
    }
  }
  void deliver(const RadiationBlock& /*block*/) override { throw std::logic_error("the net absorption is missing"); }
  void deliver_net(const RadiationBlock& block, std::span<const float> net_absorption) override {
    const std::scoped_lock lock(mutex_);
    for (std::size_t i = 0; i < net_absorption.size(); ++i) {
      const std::size_t node = block.nodes.first + i / block.bins.count;
      const double ln_wavelength = block.bins.ln_first + block.bins.step * (i % block.bins.count);
      Account& account = accounts.at(std::floor(ln_wavelength / step.sizes.step()) - step.number);
      const double net = net_absorption[i] / gas_.beta_per_radius();
      shares[node] = block.sampled_share[i / block.bins.count];
      account.heating[node] += net / step.sizes.bins_per_step;
      account.absorbed += net * step.sizes.bin_width * proper_volume(node) * shares[node];
      account.mean_intensity[node] = block.mean_intensity[i];
      ++account.deliveries;
    }
  }

  TimeStep step;
  std::unique_ptr<StoredLight> light;
  std::map<std::int64_t, Account> accounts;
  std::vector<double> rapidities;
  std::vector<double> shares;

 private:
  void open_accounts() {
    for (const std::int64_t diagonal : step.diagonals) {
      Account& account = accounts[diagonal];
      account.heating.assign(rapidities.size(), 0);
      account.mean_intensity.assign(rapidities.size(), 0);
      account.absorbed = 0;
      account.deliveries = 0;
    }
  }

  void fill(NodeRange nodes, const WavelengthBins& bins, std::span<float> out, const SteppedLaws::Law& law,
            double unit) const {
    const auto first = static_cast<std::int64_t>(std::floor(bins.ln_first / bins.step));
    for (std::size_t i = 0; i < nodes.count * bins.count; ++i) {
      const auto bin = static_cast<std::int64_t>(i % bins.count);
      out[i] = static_cast<float>(unit * law(rapidities[nodes.first + i / bins.count], first + bin));
    }
  }

  SteppedLaws laws_;
  cmf1d::SphericalEvolution solver_;
  Gas gas_;
  InnerBoundary core_;
  std::vector<RedistributedLine> lines_;
  WavelengthBins bins_;
  std::mutex mutex_;
};

}  // namespace affray::test
