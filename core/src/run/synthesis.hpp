#pragma once

#include <memory>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"

namespace affray {

class MemoryPlan;
class SummedMedium;

/// What a run is expected to take.
struct Forecast {
  double peak_bytes = 0;
  double available_bytes = 0;
  double core_seconds = 0;
  /// Of the solver: more than one if the source function depends on the radiation.
  std::size_t passes = 1;
};

/// All that a run found, beside the gas.
struct Outcome {
  Solution solution{};
  /// Both the solver and the source function.
  bool converged = true;
  /// The source function's error after each pass.
  std::vector<double> source_errors{};
  std::vector<NodeField> fields{};
  std::vector<Statistic> budget{};
};

/// One run. It writes no file and changes no global state, so a process may do many.
class AFFRAY_API Synthesis {
 public:
  /// Does all that comes before the solve, and refuses whatever can be refused by then.
  explicit Synthesis(Manifest manifest);
  ~Synthesis();
  Synthesis(const Synthesis&) = delete;
  Synthesis& operator=(const Synthesis&) = delete;

  Outcome solve();

  const Manifest& manifest() const { return manifest_; }
  const Request& request() const { return request_; }
  const Forecast& forecast() const { return forecast_; }
  const Gas& gas() const;
  Medium& medium();
  Opacity& opacity(std::size_t index) { return *opacities_.at(index); }
  TransferSolver& solver() { return *solver_; }

 private:
  std::vector<Opacity*> opacity_terms() const;
  Grid choose_grid() const;
  void estimate(MemoryPlan& memory);
  /// An accurate pass also answers the manifest's request, since it may be the last.
  Request radiation_request(const std::vector<double>& wavelengths, bool accurate) const;
  Solution pass(const Request& request);
  /// Returns whether its last pass gave the spectra.
  bool settle_source(Outcome& outcome);

  Manifest manifest_;
  // The plugins that are quick to construct come first, so that their refusals do not wait for a large file.
  std::unique_ptr<Geometry> geometry_;
  std::unique_ptr<TransferSolver> solver_;
  std::unique_ptr<SourceFunction> source_;
  std::unique_ptr<Model> model_;
  std::vector<std::unique_ptr<Opacity>> opacities_;
  std::unique_ptr<DepthScale> depth_;
  std::unique_ptr<SummedMedium> medium_;
  Request request_;
  std::vector<Statistic> mass_budget_;
  Forecast forecast_;
};

}  // namespace affray
