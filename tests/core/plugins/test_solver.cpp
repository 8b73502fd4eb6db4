// A solver with answers known in closed form, which still draws on every part of the Medium.
#include <algorithm>
#include <csignal>
#include <fstream>
#include <thread>

#include "affray/plugin.hpp"
#include "affray/solver.hpp"
#include "test_extension.hpp"

namespace {

using namespace affray;

/// Every node sees J = B, and the spectra are those of a black sphere with the temperature of the last node. Observer i
/// and probe i get i + 1 times as much.
class TestSolver : public TransferSolver, public test::Signature<2> {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::word("fault", {"none", "throw", "nan", "shape", "grid", "diverge", "interrupt", "crash", "stall"},
                        "what to get wrong")
            .defaults_to("none"),
        Parameter::number("bytes", Dimension::none, "the memory to claim").defaults_to("0")};
  }

  explicit TestSolver(Settings settings) : settings_(std::move(settings)) {}

  Grid choose_grid(const Model& /*model*/, const DepthScale& /*depth*/, Grid proposed) const override {
    if (has_fault("grid")) {
      std::ranges::reverse(proposed.axes[0].nodes);
    }
    return proposed;
  }

  Cost estimate(Medium& /*medium*/, const Request& /*request*/) const override {
    return {settings_.number("bytes"), 60};
  }

  Solution solve(Medium& medium, const Request& request) override {
    if (has_fault("throw")) {
      throw std::runtime_error("the solve has begun");
    }
    if (has_fault("interrupt")) {
      std::signal(SIGINT, SIG_DFL);
      std::raise(SIGINT);
    }
    if (has_fault("crash")) {
      std::abort();
    }
    // While the file is there.
    while (has_fault("stall") && std::filesystem::exists("stall")) {
      std::ofstream("stalled").flush();
      if (request.checkpoints->due()) {
        request.checkpoints->save({});
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    ++(request.draft ? drafts_ : accurate_solves_);
    Solution solution{
        .converged = !has_fault("diverge"),
        .error_history = {0.5, 0.25},
        .statistics = {{"rays", "", 7}, {"drafts", "", drafts_}, {"accurate_solves", "", accurate_solves_}}};
    std::vector<double> intensity;
    for (const double wavelength : request.wavelengths) {
      intensity.push_back(surface_occupation(medium, wavelength, request) * intensity_per_occupation(wavelength));
    }
    const double projected = 4 * pi * pi * std::pow(medium.gas().model.outer_radius, 2);
    append(solution.mean_luminosity, intensity, has_fault("nan") ? NAN : projected);
    for (std::size_t i = has_fault("shape") ? 1 : 0; i < request.observers.size(); ++i) {
      append(solution.luminosity, intensity, static_cast<double>(i + 1) * projected);
    }
    for (std::size_t i = 0; i < request.probes.size(); ++i) {
      append(solution.mean_intensity, intensity, static_cast<double>(i + 1));
    }
    return solution;
  }

  std::string sign(bool fail) const override { return fail ? throw std::runtime_error("no ink") : "solver"; }

 private:
  bool has_fault(const char* fault) const { return settings_.is("fault", fault); }

  static void append(std::vector<double>& table, const std::vector<double>& row, double factor) {
    for (const double value : row) {
      table.push_back(factor * value);
    }
  }

  static double surface_occupation(Medium& medium, double wavelength, const Request& request) {
    const NodeRange nodes{0, medium.gas().grid.size()};
    const WavelengthBins bin{std::log(wavelength), 1e-3, 1};
    std::vector<float> absorption(nodes.count);
    std::vector<float> scattering(nodes.count);
    std::vector<float> source(nodes.count);
    medium.tabulate(bin);
    medium.opacity(nodes, {absorption, scattering});
    medium.thermal_source(nodes, bin, source);
    if (request.radiation_field) {
      medium.deliver({nodes, bin, source, absorption});
    }
    return source.back();
  }

  Settings settings_;
  double drafts_ = 0;
  double accurate_solves_ = 0;
};

}  // namespace

AFFRAY_PLUGIN(TestSolver, "test_solver", "A black sphere, for tests")
AFFRAY_EXTENSIONS(TestSolver, test::Signature<2>)
