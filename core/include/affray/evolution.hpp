// The extensions that a light curve needs.
//
// In a homologous flow the comoving wavelength of a photon is proportional to the proper time τ of the gas that it
// passes. So ln(λ/τ) is kept in flight and in coherent scattering, and an observer finds the same ratio between the
// wavelength and the time of arrival. A light curve follows the diagonals ln(λ/τ) = dδ, for whole numbers d, through
// time steps from ln τ = sδ to (s + 1)δ, with λ in cm and τ in s. Within a step they are independent.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "affray/extension.hpp"
#include "affray/solver.hpp"

namespace affray {

/// How a solver divides ln λ and ln τ.
struct StepSizes {
  double bin_width = 0;           ///< Δ
  std::size_t bins_per_step = 0;  ///< δ/Δ
  /// Between the samples of the light that emerges, in the logarithm of the observer's time.
  double sample_spacing = 0;

  double step() const { return bin_width * static_cast<double>(bins_per_step); }
  /// How far, in ln τ, past the middle of any step a diagonal reaches this wavelength.
  double lag_at(double ln_wavelength) const {
    return ln_wavelength - step() * (std::floor(ln_wavelength / step()) + 0.5);
  }
};

/// One time step. Its Medium is the gas at one proper time, that of the step's middle, with velocities of
/// position/(c τ). The Medium allows for the moment at which a diagonal crosses each bin, so that the bin's optical
/// depth is the extinction times c τ Δ in any direction. It has no core and no redistributed lines.
struct TimeStep {
  StepSizes sizes{};
  std::int64_t number = 0;  ///< s
  /// Ascending: those that this process follows. One that is new starts dark, and one that has gone is forgotten.
  std::vector<std::int64_t> diagonals{};
  /// For each node, in a run's first step alone: the light starts isotropic, as this share of the thermal source.
  std::vector<float> starting_dilution{};
  /// Every so many diagonals are followed, by all processes together. It is above 1 if the opacities are smooth.
  std::int64_t stride = 1;

  /// Those that a diagonal crosses in this step.
  WavelengthBins bins_of(std::int64_t diagonal) const {
    return {static_cast<double>(diagonal + number) * sizes.step() + sizes.bin_width / 2, sizes.bin_width,
            sizes.bins_per_step};
  }
};

/// The light that has left the gas in one step. That of different steps adds up, also where they share a sample.
struct Emergence {
  /// Sample i arrives at ln T = (first_sample + i) × sample_spacing, with T in s on the observer's clock.
  std::int64_t first_sample = 0;
  std::size_t samples = 0;
  /// [diagonal of the step][observer, and last the mean over directions][sample]: the occupation number, integrated
  /// over the image, in units of (cT)².
  std::vector<float> light{};
  /// [diagonal of the step]: what the mean over directions has yet to receive from the photons now on their way, as
  /// the sum over its samples of light × sample_spacing. It is also ∫ n dV/(cτ)³ over the proper volume.
  std::vector<double> stored{};
};

/// The photons of a light curve, from step to step. Both kinds of pass deliver every node and bin once.
class StoredLight {
 public:
  virtual ~StoredLight() = default;

  /// Leaves the photons as they were, so that the step can be tried again with other temperatures.
  virtual void try_step(Medium& medium, const TimeStep& step) = 0;
  virtual Emergence take_step(Medium& medium, const TimeStep& step) = 0;

  /// For a checkpoint: one diagonal of the step last taken. It must not depend on the process or its vectors.
  virtual std::string save(std::int64_t diagonal) const = 0;
  /// Before `next`, the first step of a resumed run.
  virtual void restore(const TimeStep& next, std::int64_t diagonal, std::string state) = 0;
};

/// The extension of a solver that can step in time. Every Medium of a run has the same grid of velocities.
class EvolvingSolver {
 public:
  static constexpr ExtensionId id{"evolving_solver", 1};

  /// The grid of a light curve, given what TransferSolver::choose_grid() returned. The arguments are at the model's own
  /// epoch, and the grid must serve at all times.
  virtual Grid regrid(const ModelInfo& /*model*/, const DepthScale& /*depth*/, Grid chosen) const { return chosen; }
  /// The δ of a run that asks for none.
  virtual double usual_step() const { return 0.1; }
  /// The place to refuse a problem. The step should be near `wanted_step`, and a function of the grid and the
  /// opacities' resolution alone.
  virtual StepSizes divide(const Medium& medium, double wanted_step) const = 0;
  /// The bytes that so many diagonals take, and the time for one take_step() and two try_step().
  virtual Cost estimate_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                             std::size_t observers) const = 0;
  /// `observers` are unit vectors towards them.
  virtual std::unique_ptr<StoredLight> start(const Medium& medium, const StepSizes& sizes,
                                             std::span<const Vec3> observers) const = 0;

 protected:
  ~EvolvingSolver() = default;
};

/// The temperatures of a light curve, from step to step. A step begins, is tried until revise() settles, and is taken.
/// The Gas is that of the step's middle.
class ThermalHistory {
 public:
  virtual ~ThermalHistory() = default;

  /// Before the first step: the energy of the trapped light at its middle, in erg/cm³. In that step the emission must
  /// cool as 1/τ.
  virtual void start(const Gas& gas, std::span<const double> energy) = 0;
  /// Sets gas.temperature to a guess. `heating` is in erg/s/cm³.
  virtual void begin_step(Gas& gas, const StepSizes& sizes, std::vector<double> heating) = 0;
  /// Before each pass.
  virtual void prepare(const Gas& gas, const TimeStep& step, const ContinuumLookup& continuum) = 0;
  /// As in SourceFunction, but for the moments at which the bins are crossed.
  virtual void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const = 0;
  /// Receives this process's diagonals. `net` is the absorption times J − B.
  virtual void absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) = 0;
  /// After a try.
  virtual Revision revise(Gas& gas, const Ranks& ranks) = 0;
  /// After the step is taken: the error that it leaves. One that has not converged after all logs why.
  virtual Revision end_step(const Gas& gas, const Ranks& ranks) = 0;
  /// After end_step(): the energy of each node's light in that step, in erg/cm³.
  virtual std::vector<double> light_energy() const = 0;

  /// Between steps. restore() stands in place of start().
  virtual std::string save() const = 0;
  virtual void restore(std::string state) = 0;
};

/// The extension of a source function that can follow the gas in time.
class EvolvingSource {
 public:
  static constexpr ExtensionId id{"evolving_source", 1};

  /// The place to refuse keys that contradict a light curve. SourceFunction::start() is not called in one.
  virtual std::unique_ptr<ThermalHistory> follow() const = 0;

 protected:
  ~EvolvingSource() = default;
};

/// An opacity with this extension may be prepared for the same gas at other times. Others are made anew for each step.
class AgeingOpacity {
 public:
  static constexpr ExtensionId id{"ageing_opacity", 1};

 protected:
  ~AgeingOpacity() = default;
};

}  // namespace affray
