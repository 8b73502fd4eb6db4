// The net absorption in lines far deeper than the difference of two floats can resolve.
#include "affray/net_absorption.hpp"

#include <numeric>

#include "medium/medium_view.hpp"
#include "medium/summed_medium.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

constexpr double bin_width = 2e-3;
constexpr double line_depth = 1e8;
constexpr double gas_temperature = 1e4;
/// The centre of a bin, near 5000 Å.
constexpr double ln_line = -4952 * bin_width;

const std::string hot_ball = R"(
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 6000 km/s}
geometry: {plugin: geometry_cartesian, cells: 12}
opacity: [{plugin: opacity_grey, tau_max: 1}]
source: {plugin: source_thermal, temperature: 1e4 K}
solver: {plugin: transfer_cmf1d, points: 12}
wavelengths: {min: 4950 A, max: 5050 A, count: 2}
observers: []
)";

const std::array<std::string, 3> solver_choices = {
    "solver.directions=200", "solver={plugin: transfer_affine3d, method: march, directions: 24}",
    "solver={plugin: transfer_affine3d, method: splitting, directions: 24}"};

/// One absorbing line, in otherwise transparent gas.
class DeepLine final : public Opacity {
 public:
  double resolution() const override { return bin_width; }
  void add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    for (std::size_t i = 0; i < nodes.count * bins.count; ++i) {
      if (std::abs(std::log(bins.centre(i % bins.count)) - ln_line) < bins.step / 2) {
        out.absorption[i] += static_cast<float>(line_depth * gas.beta_per_radius() / bins.step);
      }
    }
  }
};

/// A source function of the first release. It sums what the line takes from the gas.
class SubtractingSource : public SourceFunction {
 public:
  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& /*core*/) override {
    std::ranges::fill(gas.temperature, gas_temperature);
    loss.resize(gas.grid.size());
    deepest.resize(gas.grid.size());
  }

  void absorb(const Gas& gas, const RadiationBlock& block) override {
    std::vector<float> net(block.nodes.count * block.bins.count);
    emit(gas, block.nodes, block.bins, net);
    for (std::size_t i = 0; i < net.size(); ++i) {
      net[i] = block.absorption[i] * (block.mean_intensity[i] - net[i]);
    }
    add(gas, block, net);
  }

  /// For each node: ct ∫κ (B − J) d ln λ over B, and the greatest depth of a bin.
  std::vector<double> loss;
  std::vector<double> deepest;

 protected:
  void add(const Gas& gas, const RadiationBlock& block, std::span<const float> net) {
    const double bin_length = block.bins.step / gas.beta_per_radius();
    for (std::size_t i = 0; i < block.nodes.count * block.bins.count; ++i) {
      const std::size_t node = block.nodes.first + i / block.bins.count;
      loss[node] -= net[i] * bin_length / planck_occupation(std::exp(ln_line), gas_temperature);
      deepest[node] = std::max(deepest[node], block.absorption[i] * bin_length);
    }
  }
};

class NetTakingSource final : public SubtractingSource, public Extensible, public NetAbsorptionSource {
 public:
  void absorb_net(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override {
    add(gas, block, net);
  }
  void collect(ExtensionId wanted, std::vector<void*>& found) const override {
    if (wanted == id) {
      found.push_back(static_cast<NetAbsorptionSource*>(const_cast<NetTakingSource*>(this)));
    }
  }
};

/// Makes any solver one of the first release, which delivers J alone.
class WithoutNet final : public MediumView {
 public:
  explicit WithoutNet(Medium& whole) : MediumView(whole), behind_(whole) {}
  void deliver_net(const RadiationBlock& block, std::span<const float> /*net*/) override { behind_.deliver(block); }

 private:
  MediumView behind_;
};

struct Transparent final : DepthScale {
  double depth_at(const Vec3& /*position*/) const override { return 0; }
  double mean_depth_at(double /*radius*/) const override { return 0; }
};

struct Seen {
  double loss;
  double deepest;
};

/// What the source function finds at half the radius. No light enters the line, so by Sobolev's law the loss is 1.
template <class Source, class View = MediumView>
Seen seen_by(const std::string& solver) {
  Prepared prepared(hot_ball, {solver});
  DeepLine line;
  Source source;
  SummedMedium medium(prepared.gas(), {}, {&line}, source, Transparent());
  View view(medium);
  Request request = prepared.request();
  request.radiation_field = true;
  prepared.solver().estimate(view, request);
  prepared.solver().solve(view, request);
  std::vector<std::size_t> nodes(source.loss.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  const std::size_t node =
      std::ranges::min(nodes, {}, [&](std::size_t i) { return std::abs(norm(medium.gas().grid.position(i)) - 5e14); });
  BOOST_TEST_MESSAGE(solver << ": " << source.loss[node]);
  return {source.loss[node], source.deepest[node]};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(net_absorption)

BOOST_AUTO_TEST_CASE(every_solver_delivers_it_with_the_true_absorption) {
  for (const std::string& solver : solver_choices) {
    BOOST_TEST_INFO_SCOPE(solver);
    const Seen seen = seen_by<NetTakingSource>(solver);
    BOOST_TEST(seen.loss == 1, tolerance(0.01));
    BOOST_TEST(seen.deepest == line_depth, tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(a_source_function_that_subtracts_floats_finds_the_same) {
  for (const std::string& solver : solver_choices) {
    BOOST_TEST_INFO_SCOPE(solver);
    BOOST_TEST(seen_by<SubtractingSource>(solver).loss == seen_by<NetTakingSource>(solver).loss, tolerance(1e-3));
  }
}

BOOST_AUTO_TEST_CASE(it_is_estimated_for_a_solver_that_delivers_j_alone) {
  for (const std::string& solver : {solver_choices[0], solver_choices[1]}) {
    BOOST_TEST_INFO_SCOPE(solver);
    BOOST_TEST((seen_by<NetTakingSource, WithoutNet>(solver).loss) == 1, tolerance(0.01));
    BOOST_TEST((seen_by<SubtractingSource, WithoutNet>(solver).loss) == 1, tolerance(0.01));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test
