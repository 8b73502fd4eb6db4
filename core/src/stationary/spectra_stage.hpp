#pragma once

#include "energy/account_plan.hpp"
#include "stage/setup.hpp"
#include "stage/stage.hpp"
#include "stationary/passes.hpp"

namespace affray {

class EnergyAccount;

/// Settles the temperatures, if they depend on the radiation, and solves for the spectra and their energy account.
class SpectraStage final : public Stage {
 public:
  struct Task {
    Request request{};
    AccountChoice account = AccountChoice::never;
    /// A source function sets its own limit; this one stops a plugin that never settles.
    std::size_t most_passes = 1000;
  };

  SpectraStage(const Setup& setup, Task task) : setup_(setup), task_(std::move(task)) {}

  std::string name() const override { return "spectra"; }
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

  static bool has_saved_temperatures(const Journal& journal);
  /// All of run() but the datasets.
  void solve(Journal& journal, Outcome& outcome);
  /// As estimate() found it.
  double core_seconds() const { return core_seconds_; }

 private:
  /// Both return whether the last pass has answered the request.
  bool settle_source(Journal& journal, Outcome& outcome);
  bool iterate_source(Journal& journal, Outcome& outcome);
  /// What an accurate pass of the iteration answers.
  Request request_in_iteration() const;
  void solve_once(Journal& journal, Outcome& outcome);
  /// Answers `wanted`, and keeps the account.
  Solution accounted_pass(EnergyAccount& account, const Request& wanted, Light light, Journal& journal) const;
  void close(const EnergyAccount& account, Outcome& outcome) const;

  const Setup& setup_;
  Task task_;
  AccountPlan account_plan_;
  double core_seconds_ = 0;
};

}  // namespace affray
