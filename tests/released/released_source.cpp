#include <affray/plugin.hpp>
#include <affray/source.hpp>
#include <algorithm>

namespace {

using namespace affray;

/// Starts at half its temperature, reaches the whole after one pass, and records that pass's J over B.
class Warming : public SourceFunction {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("temperature", Dimension::temperature, "at the end")};
  }

  explicit Warming(const Settings& settings) : temperature_(settings.number("temperature")) {}

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& /*core*/) override {
    std::ranges::fill(gas.temperature, temperature_ / 2);
    dilution_.resize(gas.grid.size());
  }

  bool needs_radiation() const override { return true; }

  void absorb(const Gas& gas, const RadiationBlock& block) override {
    const std::size_t bin = block.bins.count / 2;
    for (std::size_t i = 0; i < block.nodes.count; ++i) {
      const std::size_t node = block.nodes.first + i;
      dilution_[node] = block.mean_intensity[i * block.bins.count + bin] /
                        planck_occupation(block.bins.centre(bin), gas.temperature[node]);
    }
  }

  Revision revise(Gas& gas, InnerBoundary& /*core*/, double /*luminosity*/) override {
    std::ranges::fill(gas.temperature, temperature_);
    return {.settled = true, .error = 0.125};
  }

  std::vector<NodeField> describe(const Gas& /*gas*/) const override { return {{"dilution", "", dilution_}}; }

 private:
  double temperature_;
  std::vector<double> dilution_;
};

}  // namespace

AFFRAY_PLUGIN(Warming, "released_source", "One temperature, after one pass")
