#include <algorithm>
#include <utility>

#include "affray/plugin.hpp"
#include "affray/source.hpp"

namespace {

using namespace affray;

/// Scales one temperature by the fourth root of the wanted luminosity over the emergent one.
class TestSource : public SourceFunction {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("luminosity", Dimension::power, "what is to emerge"),
        Parameter::integer("max_passes", "when to give up").defaults_to("30"),
        Parameter::flag("accurate", "whether to end on an accurate pass that changes nothing").defaults_to("false")};
  }

  explicit TestSource(const Settings& settings)
      : wanted_(settings.number("luminosity")),
        passes_left_(settings.integer("max_passes")),
        ends_accurately_(settings.flag("accurate")) {}

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& core) override {
    std::ranges::fill(gas.temperature, 5000);
    core.temperature = core.temperature_is_free ? 5000 : core.temperature;
    deliveries_.resize(gas.grid.size());
  }

  void prepare(const Gas& /*gas*/, const ContinuumLookup& continuum) override {
    const std::vector<float> extinction = continuum(5000 * cgs::angstrom);
    continuum_.assign(extinction.begin(), extinction.end());
  }

  bool needs_radiation() const override { return true; }
  std::size_t expected_passes() const override { return 7; }
  std::optional<double> heating_power() const override { return wanted_; }

  void absorb(const Gas& /*gas*/, const RadiationBlock& block) override {
    for (std::size_t i = 0; i < block.nodes.count; ++i) {
      deliveries_[block.nodes.first + i] += static_cast<double>(block.bins.count);
    }
  }

  Revision revise(Gas& gas, InnerBoundary& /*core*/, double luminosity) override {
    const double error = std::abs(luminosity / wanted_ - 1);
    const bool converged = error < 1e-5;
    if (converged && ends_accurately_) {
      return {.settled = std::exchange(was_accurate_, true), .error = error, .accurate = true};
    }
    std::ranges::fill(gas.temperature, gas.temperature[0] * std::pow(wanted_ / luminosity, 0.25));
    return {--passes_left_ == 0 || converged, converged, error};
  }

  std::vector<NodeField> describe(const Gas& /*gas*/) const override {
    return {{"deliveries", "", deliveries_}, {"prepared_continuum", "1/cm", continuum_}};
  }

 private:
  double wanted_;
  std::int64_t passes_left_;
  bool ends_accurately_;
  bool was_accurate_ = false;
  std::vector<double> deliveries_;
  std::vector<double> continuum_;
};

}  // namespace

AFFRAY_PLUGIN(TestSource, "test_source", "A temperature that follows the luminosity, for tests")
