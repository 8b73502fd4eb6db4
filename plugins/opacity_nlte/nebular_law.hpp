#pragma once

#include <span>

#include "saha.hpp"
#include "zone_state.hpp"

namespace affray::nlte {

/// Ionisation by a dilute blackbody, after Mazzali & Lucy (1993, A&A 279, 447).
struct NebularLaw {
  /// ζ, the share of recombinations that go straight to the ground state.
  double ground_recombination = 0;
  /// Whether an opaque continuum keeps the blackbody out, and takes back the photons of those recombinations.
  bool shields = true;

  /// Leaves the zone's ionisation in `saha`. `atoms` and `known` are as for its solve().
  void ionise(const ZoneState& zone, const lte::IonisationStages& stages, std::span<const double> atoms,
              std::span<const double> known, lte::SahaSolver& saha) const;
};

}  // namespace affray::nlte
