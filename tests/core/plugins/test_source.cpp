#include <algorithm>

#include "affray/plugin.hpp"
#include "affray/source.hpp"

namespace {

using namespace affray;

/// Scales one temperature by the fourth root of the wanted luminosity over the emergent one.
class TestSource : public SourceFunction {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("luminosity", Dimension::power, "what is to emerge"),
            Parameter::integer("max_passes", "when to give up").defaults_to("30")};
  }

  explicit TestSource(const Settings& settings)
      : wanted_(settings.number("luminosity")), passes_left_(settings.integer("max_passes")) {}

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& /*core*/) override {
    std::ranges::fill(gas.temperature, 5000);
    deliveries_.resize(gas.grid.size());
  }

  bool needs_radiation() const override { return true; }

  void absorb(const Gas& /*gas*/, const RadiationBlock& block) override {
    for (std::size_t i = 0; i < block.nodes.count; ++i) {
      deliveries_[block.nodes.first + i] += static_cast<double>(block.bins.count);
    }
  }

  Revision revise(Gas& gas, InnerBoundary& /*core*/, double luminosity) override {
    std::ranges::fill(gas.temperature, gas.temperature[0] * std::pow(wanted_ / luminosity, 0.25));
    const double error = std::abs(luminosity / wanted_ - 1);
    const bool converged = error < 1e-5;
    return {--passes_left_ == 0 || converged, converged, error};
  }

  std::vector<NodeField> describe(const Gas& /*gas*/) const override { return {{"deliveries", "", deliveries_}}; }

 private:
  double wanted_;
  std::int64_t passes_left_;
  std::vector<double> deliveries_;
};

}  // namespace

AFFRAY_PLUGIN(TestSource, "test_source", "A temperature that follows the luminosity, for tests")
