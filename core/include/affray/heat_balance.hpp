// Heating beyond LTE. Only a ResponsiveOpacity knows what its electrons lose, so it finds their temperatures, and the
// source function says how much they are heated.
#pragma once

#include <vector>

#include "affray/extension.hpp"

namespace affray {

/// In erg/s/cm³ for each node.
struct PowerSupply {
  /// What the electrons take up.
  std::vector<double> heating{};
  /// What the stored light gives to the light that is on its way, or takes from it if negative. Empty if none does.
  std::vector<double> release{};
};

/// What a light curve has found at one of its times, beyond the heating.
struct CurveEpoch {
  std::vector<double> release{};  ///< as in PowerSupply
  double luminosity = 0;
};

/// The extension of a ResponsiveOpacity that can balance a heating.
class BalancingOpacity {
 public:
  static constexpr ExtensionId id{"balancing_opacity", 1};

  /// Called before each ResponsiveOpacity::revise(), which then sets the gas's temperatures.
  virtual void heat(const PowerSupply& supply) = 0;

 protected:
  ~BalancingOpacity() = default;
};

/// The extension of a HeatedSource that can leave the gas's temperatures to such an opacity.
class HeatSupply {
 public:
  static constexpr ExtensionId id{"heat_supply", 1};

  /// Called before SourceFunction::start(). From then on, revise() changes only the heating and the core.
  virtual void leave_balance_to_opacity() = 0;
  /// Called before SourceFunction::start(), if the run refines an epoch of a light curve.
  virtual void take_up(CurveEpoch epoch) = 0;
  /// As the last revise() has left it.
  virtual PowerSupply supply() const = 0;

 protected:
  ~HeatSupply() = default;
};

}  // namespace affray
