#pragma once

#include <optional>
#include <vector>

#include "energy/radiation_tally.hpp"

namespace affray {

/// The energy account of one pass of the solver, over a band of wavelengths.
class EnergyAccount {
 public:
  /// `wavelengths` span the band, and resolve the emergent light. With `feed_source`, the source function receives the
  /// radiation field too.
  EnergyAccount(Medium& medium, std::vector<double> wavelengths, bool feed_source);

  /// What must be asked of the solver to answer `wanted` and keep an account over `wavelengths`.
  static Request request_for(Request wanted, const Gas& gas, std::span<const double> wavelengths);
  Request request_for(Request wanted) const { return request_for(std::move(wanted), tally_.gas(), wavelengths_); }
  /// What the solver must be given.
  RadiationTally& medium() { return tally_; }
  /// Takes the account's part out of the solver's answer to request_for(wanted), and returns the rest.
  Solution receive(Solution solution, const Request& wanted);

  /// Logs the account, with a warning if it does not close, and returns it for `budget/`. Without a `heating`, the
  /// gas's net emission counts as put in.
  std::vector<Statistic> close(std::optional<double> heating, const DepthScale& depth) const;
  /// False if close() has blamed the temperatures, which have then not converged whatever the source function says.
  static bool finds_heat_radiated(const std::vector<Statistic>& budget);
  /// L_λ at the wavelengths.
  const std::vector<double>& light() const { return light_; }

 private:
  std::vector<double> wavelengths_;
  RadiationTally tally_;
  std::vector<double> light_;
  std::vector<double> at_core_;
};

}  // namespace affray
