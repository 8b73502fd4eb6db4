#include <atomic>
#include <stdexcept>
#include <thread>

#include "affray/opacity.hpp"
#include "affray/plugin.hpp"
#include "test_extension.hpp"

namespace {

using namespace affray;

/// Absorbs in proportion to the temperature that prepare() last saw, and scatters twice as much.
class TestOpacity : public Opacity, public test::Signature<1> {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::word("fault",
                            {"none", "construct", "throw", "throw_int", "nan", "infinite", "negative", "field",
                             "overwrite", "drift", "race"},
                            "what to get wrong")
                .defaults_to("none"),
            Parameter::number("per_kelvin", Dimension::none, "absorption in 1/cm/K").defaults_to("1e-19"),
            Parameter::number("bytes_per_node", Dimension::none, "the memory to claim").defaults_to("0"),
            Parameter::path("table", "a file that is never read").optional()};
  }

  explicit TestOpacity(Settings settings) : settings_(std::move(settings)) {
    if (has_fault("construct")) {
      throw std::runtime_error("no table");
    }
  }

  double memory_needed(std::size_t nodes) const override {
    return static_cast<double>(nodes) * settings_.number("bytes_per_node");
  }

  void prepare(const Gas& gas) override { temperature_ = gas.temperature; }

  void add(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    if (has_fault("throw")) {
      throw std::runtime_error("no such level");
    }
    if (has_fault("throw_int")) {
      throw 1;
    }
    const double scale = has_fault("drift") ? ++calls_ : 1;
    last_first_ = nodes.first;
    if (has_fault("race")) {
      std::this_thread::yield();
    }
    const double raced = has_fault("race") && last_first_ != nodes.first ? 2 : 1;
    for (std::size_t i = 0; i < nodes.count * bins.count; ++i) {
      const double absorption =
          scale * raced * settings_.number("per_kelvin") * temperature_[nodes.first + i / bins.count];
      out.absorption[i] = (has_fault("overwrite") ? 0 : out.absorption[i]) + static_cast<float>(absorption);
      out.scattering[i] += static_cast<float>(2 * absorption);
    }
    out.absorption.back() += has_fault("nan") ? NAN : 0;
    out.absorption.front() += has_fault("infinite") ? INFINITY : 0;
    out.scattering.back() -= has_fault("negative") ? 1 : 0;
  }

  std::vector<NodeField> describe(const Gas& /*gas*/) const override {
    return {{"prepared_temperature", "K", has_fault("field") ? std::vector<double>(1) : temperature_}};
  }

  std::string sign(bool fail) const override { return fail ? throw std::runtime_error("no ink") : "opacity"; }

 private:
  bool has_fault(const char* fault) const { return settings_.is("fault", fault); }

  Settings settings_;
  std::vector<double> temperature_;
  mutable std::atomic<int> calls_ = 0;
  mutable std::atomic<std::size_t> last_first_ = 0;
};

}  // namespace

AFFRAY_PLUGIN(TestOpacity, "test_opacity", "A grey opacity with faults, for tests")
AFFRAY_EXTENSIONS(TestOpacity, test::Signature<1>)
