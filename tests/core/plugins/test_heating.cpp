#include "affray/heating.hpp"
#include "affray/plugin.hpp"

namespace {

using namespace affray;

class TestHeating : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("power", Dimension::none, "in erg/s/cm3, for each day since the explosion")};
  }

  explicit TestHeating(const Settings& settings) : power_(settings.number("power")) {}

  void add(const Gas& gas, std::span<double> power) const override {
    for (double& each : power) {
      each += power_ * gas.model.time / cgs::day;
    }
  }

 private:
  double power_;
};

}  // namespace

AFFRAY_PLUGIN(TestHeating, "test_heating", "An even heating, for tests")
