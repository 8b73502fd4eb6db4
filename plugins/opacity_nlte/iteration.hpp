#pragma once

#include <span>
#include <vector>

#include "affray/responsive_opacity.hpp"
#include "affray/toolkit/anderson.hpp"
#include "zone_state.hpp"

namespace affray::nlte {

/// Takes the step from one pass to the next, by Anderson's method on the logarithms of the temperatures, the dilution
/// factors and the populations.
///
/// The method remembers many steps, so it is given only the ions that exchange most of each zone's light. The others
/// take their plain corrections.
class Iteration {
 public:
  /// `temperatures` and `core_temperature` come as the source function's proposal. Returns the root mean square of the
  /// corrections, each weighted by its importance.
  double step(std::span<ZoneState> zones, std::span<const ZoneCorrection> corrections, std::span<double> temperatures,
              double& core_temperature, const PassTemperatures& solved);

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& anderson_& places_& unknowns_& mixing_& last_error_;
  }

  static constexpr std::size_t depth = 20;

 private:
  /// Where an ion's populations start among the unknowns.
  struct Place {
    std::size_t ion = 0;
    std::size_t first = 0;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& ion& first;
    }
  };

  /// The squares of the populations' weighted corrections, summed over the ions with a place and over the others.
  struct Errors {
    double accelerated = 0;
    double plain = 0;
  };

  const Place* find(std::size_t zone, std::size_t ion) const;
  Errors measure(std::span<const ZoneState> zones, std::span<const ZoneCorrection> corrections) const;
  /// Moves the unknowns on, and returns the length of the weighted residuals.
  double advance(std::span<const float> residuals, std::span<const float> weights);
  void choose_ions(std::span<const ZoneState> zones, std::span<const ZoneCorrection> corrections);

  toolkit::Anderson<float> anderson_{{.depth = depth, .regularisation = 1e-3}};
  /// For each zone.
  std::vector<std::vector<Place>> places_;
  /// The core's temperature; each zone's temperature, T_R and W; and then the populations.
  std::vector<float> unknowns_;
  /// The share of a correction that a plain step takes.
  float mixing_ = 1;
  double last_error_ = HUGE_VAL;
};

}  // namespace affray::nlte
