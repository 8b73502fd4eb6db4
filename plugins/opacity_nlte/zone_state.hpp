#pragma once

#include <span>
#include <vector>

#include "affray/toolkit/dilute_blackbody.hpp"
#include "diffusion.hpp"
#include "model_ion.hpp"

namespace affray::nlte {

/// Colder gas excites its levels as if at this temperature, in K.
inline constexpr double coldest_excitation = 1000;

/// The relative step in temperature over which the slope of the cooling is taken.
inline constexpr float trial_warming = 0.02F;

/// The lines of every ion and tier that fall into some bins.
struct LineWindow {
  LineWindow() = default;
  LineWindow(std::span<const ModelIon> ions, const WavelengthBins& wanted);

  WavelengthBins bins{};
  std::vector<std::vector<LineRange>> ranges{};  ///< [ion][tier]
};

/// An ion that matters at a zone.
struct IonState {
  std::size_t index = 0;
  std::size_t tiers = 0;
  double density = 0;
  std::vector<float> populations{};
  /// Summed in the present pass, for each of its pairs.
  std::vector<PairFlow> flows{};

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& index& tiers& density& populations& flows;
  }
};

/// What a pass asks of one ion's groups.
struct IonCorrection {
  std::vector<float> log_change{};
  /// Each group's share of the light that the zone's lines exchange.
  std::vector<float> importance{};
};

struct ZoneCorrection {
  double log_radiation_temperature = 0;
  double log_dilution = 0;
  /// The part of the change of ln T_R that trapped light is expected to bring.
  double log_warming = 0;
  /// In the order of ZoneState::ions.
  std::vector<IonCorrection> ions{};
  /// What the corrected populations would emit more, or absorb less, in erg/s/cm³.
  double released = 0;
  /// The extinction that the light meets in the mean, in 1/cm.
  double extinction = 0;
  /// Likewise, the absorption that heats electrons whose temperature is given.
  double loss = 0;
  /// What the gas has absorbed less what it has emitted, in erg/s/cm³.
  double gain = 0;
  /// The sum of all groups' importance. It is small where the lines exchange little of the light.
  double importance = 0;
};

/// For each bin.
struct BinLight {
  std::span<const float> mean_intensity;
  std::span<const float> net;
  std::span<const float> incident;  ///< on its lines
};

/// The atoms of one zone, and the light that they have been given in the present pass. Its calls take all `models`.
struct ZoneState {
  /// An ion in equilibrium with the dilute blackbody.
  IonState new_ion(std::span<const ModelIon> models, std::size_t index, std::size_t tiers, double density) const;
  /// An ion of the last pass, at the present temperature and with so many tiers of lines.
  IonState carry_over(std::span<const ModelIon> models, const IonState& last, std::size_t tiers, double density) const;
  /// ∫J dλ
  double intensity() const { return dilution * equilibrium::planck_intensity(radiation_temperature); }
  /// For SahaSolver: the ionisation of those ions that follow their continuum.
  std::vector<double> known_ionisation(std::span<const ModelIon> models) const;
  /// The path along which the flow shifts light through one bin.
  double bin_length(const WavelengthBins& bins) const { return cgs::speed_of_light * proper_time * bins.step; }
  /// `ranges` are the ion's in a LineWindow.
  void add_lines(const ModelIon& model, const IonState& ion, std::span<const LineRange> ranges,
                 const WavelengthBins& bins, std::span<BinSums> sums) const;
  /// Overwrites `sums`.
  void sum_lines(std::span<const ModelIon> models, const LineWindow& window, std::span<BinSums> sums) const;
  /// Sums the light's moments, its free path, and what the atoms gain from it.
  void measure_light(const WavelengthBins& bins, const BinLight& given, const BinSums* sums);
  /// `incident` is the light that falls on the lines of each bin.
  void absorb(std::span<const ModelIon> models, const LineWindow& window, std::span<const float> incident);
  /// How much more the gas would radiate for each unit of ln T, in this pass's light. Call it before finish_pass().
  double cooling_slope(std::span<const ModelIon> models) const;
  /// Solves the rate equations, and clears the sums for the next pass.
  ZoneCorrection finish_pass(std::span<const ModelIon> models);

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& radiation_temperature& dilution& ions& moments& light& light_by_path& gain& bluest& reddest&
        electron_density& collision_rate& release;
  }

  double proper_time = 0;
  double temperature = 0;
  double electron_density = 0;
  double collision_rate = 0;  ///< see Excitation
  double radiation_temperature = 0;
  double dilution = 0;
  double release = 0;  ///< as in PowerSupply
  /// Ascending.
  std::vector<IonState> ions{};

  toolkit::RadiationMoments moments{};
  /// ∫ J dν in any unit, and the same weighted by the free path.
  double light = 0;
  double light_by_path = 0;
  double gain = 0;
  /// The range of ln λ that absorb() has covered.
  double bluest = HUGE_VAL;
  double reddest = -HUGE_VAL;

 private:
  Excitation excitation(const IonState& ion) const;
  /// Sets `sums` to a faint line in every bin, which stands for no atom.
  void set_background(const WavelengthBins& bins, std::span<BinSums> sums) const;
  /// For the lines between two values of ln λ.
  void absorb_blackbody(const ModelIon& model, IonState& ion, double blue, double red) const;
};

}  // namespace affray::nlte
