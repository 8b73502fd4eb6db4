#pragma once

#include <functional>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/outputs.hpp"

namespace affray {

/// How a run with given temperatures keeps its energy account.
struct AccountPlan {
  /// Of the account; empty if there is none.
  std::vector<double> wavelengths{};
  /// It takes a pass of its own, rather than sharing the spectra's.
  bool own_pass = false;
  /// Of the spectra and the account together.
  Cost cost{};
};

/// With AccountChoice::automatic, the fullest account that adds little to the run.
AccountPlan plan_account(AccountChoice choice, const Medium& medium, const Request& request,
                         const std::function<Cost(const Request&)>& cost_of);

}  // namespace affray
