#include <algorithm>
#include <stdexcept>

#include "affray/heating.hpp"
#include "affray/plugin.hpp"
#include "affray/source.hpp"
#include "test_extension.hpp"

namespace {

using namespace affray;

/// Takes its heating for the temperature, and adds 1000 K if the manifest listed it.
class TestHeated : public test::Signature<1>, public SourceFunction, public HeatedSource {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::text("fallback", "its default heating").defaults_to("'[{plugin: test_heating, power: 300}]'")};
  }

  explicit TestHeated(const Settings& settings) : fallback_(settings.text("fallback")) {}

  std::string default_heating() const override { return fallback_; }
  void heat(const Deposition& deposition) override { deposition_ = deposition; }

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& /*core*/) override {
    std::ranges::transform(deposition_.power, gas.temperature.begin(),
                           [&](double power) { return power + (deposition_.is_listed ? 1000 : 0); });
  }

  std::string sign(bool fail) const override { return fail ? throw std::runtime_error("no ink") : "source"; }

 private:
  std::string fallback_;
  Deposition deposition_;
};

}  // namespace

AFFRAY_PLUGIN(TestHeated, "test_heated", "A temperature that shows the heating, for tests")
AFFRAY_EXTENSIONS(TestHeated, HeatedSource, test::Signature<1>)
