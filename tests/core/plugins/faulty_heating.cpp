#include "affray/heating.hpp"
#include "affray/plugin.hpp"

namespace {

using namespace affray;

class FaultyHeating : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::word("fault", {"overwrite", "temperature", "early_nan", "memory", "vacuum", "excess"},
                            "the rule that it breaks")};
  }

  explicit FaultyHeating(const Settings& settings) : fault_(settings.text("fault")) {}

  void add(const Gas& gas, std::span<double> power) const override {
    latest_time_ = std::max(latest_time_, gas.model.time);
    double per_gram = fault_ == "memory" ? 1e15 / latest_time_ : 1e9;
    per_gram *= fault_ == "early_nan" ? std::sqrt(gas.model.time / cgs::day - 0.5) : 1;
    for (std::size_t node = 0; node < power.size(); ++node) {
      power[node] *= fault_ == "overwrite" ? 0 : 1;
      power[node] += per_gram * gas.density[node] * (fault_ == "temperature" ? gas.temperature[node] / 1e4 : 1);
      power[node] += fault_ == "vacuum" ? 1e-9 : 0;
    }
  }

  std::optional<double> released_power(const Gas& /*gas*/) const override {
    return fault_ == "excess" ? std::optional(1e40) : std::nullopt;
  }

 private:
  std::string fault_;
  mutable double latest_time_ = 0;
};

}  // namespace

AFFRAY_PLUGIN(FaultyHeating, "faulty_heating", "A heating that breaks a rule, for tests")
