#include <affray/plugin.hpp>
#include <affray/solver.hpp>

namespace {

using namespace affray;

/// Lets out all that the gas emits, as if it were transparent and at rest. It delivers a quarter of the source as J.
class Transparent : public TransferSolver {
 public:
  static std::vector<Parameter> parameters() { return {}; }

  explicit Transparent(const Settings& /*settings*/) {}

  Cost estimate(Medium& /*medium*/, const Request& /*request*/) const override { return {.core_seconds = 1}; }

  Solution solve(Medium& medium, const Request& request) override {
    Solution solution{.statistics = {{"ranks", "", static_cast<double>(request.ranks->count())}}};
    for (const double wavelength : request.wavelengths) {
      solution.mean_luminosity.push_back(emission(medium, wavelength, request.radiation_field));
    }
    for (std::size_t i = 0; i < request.observers.size(); ++i) {
      solution.luminosity.insert(solution.luminosity.end(), solution.mean_luminosity.begin(),
                                 solution.mean_luminosity.end());
    }
    return solution;
  }

 private:
  static double emission(Medium& medium, double wavelength, bool deliver) {
    const NodeRange nodes{0, medium.gas().grid.size()};
    const WavelengthBins bin{std::log(wavelength), 1e-3, 1};
    std::vector<float> absorption(nodes.count);
    std::vector<float> scattering(nodes.count);
    std::vector<float> light(nodes.count);
    medium.tabulate(bin);
    medium.opacity(nodes, {absorption, scattering});
    medium.thermal_source(nodes, bin, light);
    double sum = 0;
    for (std::size_t node = 0; node < nodes.count; ++node) {
      sum += medium.gas().volume[node] * absorption[node] * light[node];
      light[node] /= 4;
    }
    if (deliver) {
      medium.deliver({nodes, bin, light, absorption});
    }
    return 4 * pi * sum * intensity_per_occupation(wavelength);
  }
};

}  // namespace

AFFRAY_PLUGIN(Transparent, "released_solver", "The emission of transparent gas")
