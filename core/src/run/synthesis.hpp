#pragma once

#include <memory>
#include <vector>

#include "stage/earlier_gas.hpp"
#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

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

/// One run: a Setup and a list of stages. It writes no file and changes no global state, so a process may do many.
class AFFRAY_API Synthesis {
 public:
  /// Does all that comes before the solve, and refuses whatever can be refused by then.
  explicit Synthesis(Manifest manifest, const Ranks& ranks = Ranks::alone());
  ~Synthesis();
  Synthesis(const Synthesis&) = delete;
  Synthesis& operator=(const Synthesis&) = delete;

  /// Before solve(). It changes nothing if the temperatures are given.
  void start_from(const EarlierGas& earlier);

  enum class Error { estimated, skipped };
  /// Every rank gets the same outcome.
  Outcome solve(Checkpoints& checkpoints = Checkpoints::none(), Error error = Error::estimated);

  const Manifest& manifest() const { return setup_.manifest(); }
  const Request& request() const { return setup_.request(); }
  const Forecast& forecast() const { return forecast_; }
  /// The geometry's, which the solver may have replaced.
  Grid proposed_grid() const { return setup_.geometry().lay_out(setup_.model().info(), setup_.depth()); }
  const Gas& gas() const { return setup_.gas(); }
  Medium& medium() { return setup_.medium(); }
  Opacity& opacity(std::size_t index) { return *setup_.opacities().at(index); }
  TransferSolver& solver() { return setup_.solver(); }

 private:
  /// Maps the gas, lists the stages and forecasts them.
  void prepare(Grid grid);

  Setup setup_;
  std::vector<Statistic> mass_budget_;
  std::vector<std::unique_ptr<Stage>> stages_;
  Forecast forecast_;
};

}  // namespace affray
