// The loops over lines. They are vectorised, with the instruction set chosen at run time.
//
// With x a level's share of the ion over its weight, a line has the Sobolev depth τ = (π e²/m c) gf λ N t (x_l − x_u),
// the escape probability β = (1 − e^−τ)/τ and the source function S = x_u/(x_l − x_u). Intensities are occupation
// numbers, and energies are over k, in K.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "affray/bins.hpp"
#include "affray/physics.hpp"

namespace affray::nlte {

/// π e²/m c
inline constexpr double sobolev_constant =
    pi * cgs::electron_charge * cgs::electron_charge / (cgs::electron_mass * cgs::speed_of_light);

/// One ion's lines.
struct LineTable {
  /// Lets the kernels read whole vectors at the end.
  void pad();

  std::vector<double> log_wavelength;
  std::vector<float> strength;  ///< (π e²/m c) gf λ
  /// The same, or 0 where a table gives the collisions in place of van Regemorter's law.
  std::vector<float> colliding_strength;
  std::vector<float> photon_energy;
  /// Of the two levels, above their groups' energies.
  std::vector<float> lower_height;
  std::vector<float> upper_height;
  std::vector<std::int32_t> lower_group;
  std::vector<std::int32_t> upper_group;
  std::vector<std::int32_t> pair;
};

struct LineRange {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// One ion at one zone.
struct Excitation {
  const float* populations;  ///< x at each group's energy
  float column;              ///< N t
  float temperature;         ///< of the electrons
  /// No line's S exceeds kT/hν at this temperature. That keeps an inverted line an absorber, with its true emission.
  float hottest;
  float collision_rate;  ///< downwards, times the upper level's weight, for a collision strength of one
};

/// Over the lines of one bin.
struct alignas(16) BinSums {
  float depth = 0;        ///< Σ τ
  float absorptance = 0;  ///< Σ (1 − e^−τ)
  float emission = 0;     ///< Σ (1 − e^−τ) S
};

/// The transitions between two groups, for each ion and second.
struct PairFlow {
  float up = 0;
  float down = 0;
  float down_by_collisions = 0;  ///< a part of `down`

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& up& down& down_by_collisions;
  }
};

/// The light that falls on lines: that of their `bins`, or if there are none, a dilute blackbody.
struct IncidentLight {
  WavelengthBins bins{};
  const float* in_bins = nullptr;
  float dilution = 0;
  float temperature = 0;
};

/// The lines must lie within the bins.
void add_bin_sums(const LineTable& lines, LineRange range, const Excitation& ion, const WavelengthBins& bins,
                  BinSums* sums);
/// Adds the radiative transitions, and the collisions by van Regemorter's law.
void add_pair_flows(const LineTable& lines, LineRange range, const Excitation& ion, const IncidentLight& light,
                    PairFlow* flows);

}  // namespace affray::nlte
