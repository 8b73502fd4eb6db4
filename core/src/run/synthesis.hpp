#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "affray/solver.hpp"
#include "energy/account_plan.hpp"
#include "manifest/manifest.hpp"
#include "run/light_shares.hpp"
#include "run/twin.hpp"

namespace affray {

class EnergyAccount;
class Journal;
class MemoryPlan;
class SummedMedium;

/// What a run is expected to take on each rank.
struct Forecast {
  double peak_bytes = 0;
  double available_bytes = 0;
  double core_seconds = 0;
  /// Those that the source function is expected to take.
  std::size_t passes = 1;
  /// Beyond the peak, while a checkpoint is written.
  double checkpoint_bytes = 0;
};

/// All that a run found, beside the gas.
struct Outcome {
  Solution solution{};
  /// On a 3D grid.
  std::optional<SpectrumError> error{};
  /// Both the solver and the source function.
  bool converged = true;
  /// The source function's error after each pass.
  std::vector<double> source_errors{};
  std::vector<NodeField> fields{};
  std::vector<Statistic> budget{};
  std::vector<LightShare> shares{};
  /// See FieldRecorder::take().
  std::vector<float> radiation_field{};
};

/// One run. It writes no file and changes no global state, so a process may do many.
class AFFRAY_API Synthesis {
 public:
  /// Does all that comes before the solve, and refuses whatever can be refused by then.
  explicit Synthesis(Manifest manifest, const Ranks& ranks = Ranks::alone());
  ~Synthesis();
  Synthesis(const Synthesis&) = delete;
  Synthesis& operator=(const Synthesis&) = delete;

  enum class Error { estimated, skipped };
  /// Every rank gets the same outcome.
  Outcome solve(Checkpoints& checkpoints = Checkpoints::none(), Error error = Error::estimated);

  const Manifest& manifest() const { return manifest_; }
  const Request& request() const { return request_; }
  const Forecast& forecast() const { return forecast_; }
  /// The geometry's, which the solver may have replaced.
  Grid proposed_grid() const;
  const Gas& gas() const;
  Medium& medium();
  Opacity& opacity(std::size_t index) { return *opacities_.at(index); }
  TransferSolver& solver() { return *solver_; }

 private:
  /// The twin of `run`, which took so many passes. It has plugins of its own, since they may keep a grid's values.
  Synthesis(const Synthesis& run, std::size_t passes);

  void create_opacities();
  void create_depth_scale();
  /// Builds the medium, and forecasts the run.
  void map_gas(Grid grid);
  void return_to_saved_grid(Journal& journal);
  std::vector<Opacity*> opacity_terms() const;
  Grid choose_grid(const Grid& proposed) const;
  void estimate(MemoryPlan& memory);
  Solution pass(Medium& medium, Request request, Journal& journal);
  /// Answers `wanted`, and keeps the account.
  Solution accounted_pass(EnergyAccount& account, const Request& wanted, Journal& journal);
  /// Returns whether its last pass has answered the manifest's request.
  bool iterate_source(Outcome& outcome, Journal& journal);
  void solve_once(Outcome& outcome, Journal& journal);
  void record_field(Outcome& outcome);
  SpectrumError estimate_error(const Outcome& outcome, Journal& journal) const;
  std::string save_medium() const;
  void restore_medium(std::string state, bool with_source);
  void close(const EnergyAccount& account, Outcome& outcome) const;

  Manifest manifest_;
  const Ranks& ranks_;
  // The plugins that are quick to construct come first, so that their refusals do not wait for a large file.
  std::unique_ptr<Geometry> geometry_;
  std::unique_ptr<TransferSolver> solver_;
  std::unique_ptr<SourceFunction> source_;
  std::shared_ptr<Model> model_;
  std::vector<std::unique_ptr<Opacity>> opacities_;
  std::shared_ptr<DepthScale> depth_;
  std::unique_ptr<SummedMedium> medium_;
  Request request_;
  std::vector<Statistic> mass_budget_;
  AccountPlan account_plan_;
  Forecast forecast_;
  /// A source function sets its own limit; this one stops a plugin that never settles.
  std::size_t most_passes_ = 1000;
  bool is_twin_ = false;
  /// A solver that takes a radial grid in place of the geometry's has refined that itself.
  bool has_twin_ = false;
};

}  // namespace affray
