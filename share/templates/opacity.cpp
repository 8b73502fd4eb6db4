#include <affray/opacity.hpp>
#include <affray/plugin.hpp>

using namespace affray;

/// Absorption that falls as 1 / wavelength. All values are in cgs.
class Haze : public Opacity {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("kappa", Dimension::mass_opacity, "absorption at 5000 A")
                .at_least(0)
                .defaults_to("0.02 cm2/g")};
  }

  explicit Haze(const Settings& settings) : kappa_(settings.number("kappa")) {}

  /// Called from many threads at once, so it changes nothing but `out`.
  void add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      const double kappa = kappa_ * 5000 * cgs::angstrom / bins.centre(bin);
      for (std::size_t i = 0; i < nodes.count; ++i) {
        out.absorption[i * bins.count + bin] += static_cast<float>(kappa * gas.density[nodes.first + i]);
      }
    }
  }

 private:
  double kappa_;
};

AFFRAY_PLUGIN(Haze, "@NAME@", "Absorption that falls as 1 / wavelength")
