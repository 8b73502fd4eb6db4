#include <affray/heating.hpp>
#include <affray/plugin.hpp>

using namespace affray;

/// Every gram is heated alike, at a rate that fades with time. All values are in cgs.
class Embers : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("rate", Dimension::none, "at the explosion, in erg/s/g").at_least(0).defaults_to("1e10"),
            Parameter::number("lifetime", Dimension::time, "for a fall by a factor e").above(0).defaults_to("20 d")};
  }

  explicit Embers(Settings settings) : settings_(std::move(settings)) {}

  void add(const Gas& gas, std::span<double> power) const override {
    const double per_gram = settings_.number("rate") * std::exp(-gas.model.time / settings_.number("lifetime"));
    for (std::size_t node = 0; node < power.size(); ++node) {
      power[node] += per_gram * gas.density[node];
    }
  }

 private:
  Settings settings_;
};

AFFRAY_PLUGIN(Embers, "@NAME@", "An even heating that fades with time")
