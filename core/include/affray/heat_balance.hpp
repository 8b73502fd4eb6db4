// Heating beyond LTE. Only a ResponsiveOpacity knows what its electrons lose, so it finds their temperatures, and the
// source function says how much they are heated.
#pragma once

#include <span>
#include <vector>

#include "affray/extension.hpp"

namespace affray {

/// The extension of a ResponsiveOpacity that can balance a heating.
class BalancingOpacity {
 public:
  static constexpr ExtensionId id{"balancing_opacity", 1};

  /// In erg/s/cm³ for each node. Called before each ResponsiveOpacity::revise(), which then sets the gas's
  /// temperatures.
  virtual void heat(std::span<const double> power) = 0;

 protected:
  ~BalancingOpacity() = default;
};

/// The extension of a HeatedSource that can leave the gas's temperatures to such an opacity.
class HeatSupply {
 public:
  static constexpr ExtensionId id{"heat_supply", 1};

  /// Called before SourceFunction::start(). From then on, revise() changes only the heating and the core.
  virtual void leave_balance_to_opacity() = 0;
  /// As the last revise() has left it.
  virtual std::vector<double> heating() const = 0;

 protected:
  ~HeatSupply() = default;
};

}  // namespace affray
