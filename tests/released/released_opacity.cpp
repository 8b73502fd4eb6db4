#include <affray/opacity.hpp>
#include <affray/plugin.hpp>

namespace {

using namespace affray;

class Absorber : public Opacity {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("kappa", Dimension::mass_opacity, "the absorption")};
  }

  explicit Absorber(const Settings& settings) : kappa_(settings.number("kappa")) {
    if (kappa_ < 0) {
      throw InputError(settings.place("kappa"), "this would be a laser");
    }
  }

  double grey_estimate(double /*radius*/, double density) const override { return kappa_ * density; }
  double resolution() const override { return std::numeric_limits<double>::infinity(); }

  void prepare(const Gas& gas) override {
    absorption_ = gas.density;
    for (double& value : absorption_) {
      value *= kappa_;
    }
  }

  void add(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    for (std::size_t i = 0; i < nodes.count * bins.count; ++i) {
      out.absorption[i] += static_cast<float>(absorption_[nodes.first + i / bins.count]);
    }
  }

  std::vector<NodeField> describe(const Gas& /*gas*/) const override { return {{"absorption", "1/cm", absorption_}}; }

 private:
  double kappa_;
  std::vector<double> absorption_;
};

}  // namespace

AFFRAY_PLUGIN(Absorber, "released_opacity", "Grey absorption")
