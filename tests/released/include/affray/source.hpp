#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/bins.hpp"
#include "affray/gas.hpp"
#include "affray/geometry.hpp"
#include "affray/opacity.hpp"

namespace affray {

/// What leaves the core, as a comoving intensity. The core absorbs all that enters it.
struct InnerBoundary {
  enum class Type {
    none,
    blackbody,  ///< B(temperature)
    diffusion,  ///< B + μ dB/dτ of the gas at the core's surface
  };

  Type type = Type::none;
  double temperature = 0;
  /// The manifest gives this blackbody no temperature, so SourceFunction::start() must set one.
  bool temperature_is_free = false;
};

/// Part of the comoving radiation field, as [node of the range][bin]. Intensities are occupation numbers.
struct RadiationBlock {
  NodeRange nodes;
  WavelengthBins bins;
  std::span<const float> mean_intensity;
  std::span<const float> absorption;  ///< 1/cm
  /// For each node, the volume that the solver's rays give its cell, over the true one; empty if they are the same.
  /// What one cell loses, others gain only if it is counted with these volumes.
  std::span<const double> sampled_share{};
};

/// How a source function stands after a pass of the solver.
struct Revision {
  bool settled = true;    ///< no further pass is wanted
  bool converged = true;  ///< false if it settled only because it ran out of passes
  double error = 0;       ///< its own relative measure, for the convergence history
  bool accurate = false;  ///< the next pass is to have full accuracy, rather than be a draft
};

/// Decides the temperatures and the thermal emission. Only start() is required.
///
/// One that depends on the radiation, as radiative equilibrium does, returns true from needs_radiation(). The core then
/// alternates solver passes, which feed absorb(), with revise(), until that settles; a last pass gives the spectra.
/// The passes cover the wavelengths at which the gas and the core emit, and are drafts unless it asks otherwise. If it
/// settles after an accurate pass and changes no temperature, that pass is the last.
class AFFRAY_API SourceFunction {
 public:
  using Interface = SourceFunction;
  static constexpr const char* kind = "source";

  virtual ~SourceFunction();

  /// Sets gas.temperature.
  virtual void start(Gas& gas, const DepthScale& depth, InnerBoundary& core) = 0;
  /// The thermal source function at the bins' centres, as occupation numbers in [node of the range][bin].
  /// Thread-safe. Default: the Planck function.
  virtual void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const;

  virtual bool needs_radiation() const;
  /// How many passes a run usually takes, for the forecast of its time. Default: 20.
  virtual std::size_t expected_passes() const;
  /// Receives every node and bin once in a pass. Called from many threads at once, for different nodes.
  virtual void absorb(const Gas& gas, const RadiationBlock& block);
  /// `luminosity` is what emerged in the pass, in erg/s.
  virtual Revision revise(Gas& gas, InnerBoundary& core, double luminosity);
  /// The power that heats the gas, in erg/s, for the energy account. Default: none, and the account takes the gas's net
  /// emission in its place.
  virtual std::optional<double> heating_power() const;
  /// What this source function knows of the gas, such as the heating. Default: nothing.
  virtual std::vector<NodeField> describe(const Gas& gas) const;
  /// Called whenever the opacities have followed new temperatures, so before each pass. Default: nothing.
  virtual void prepare(const Gas& /*gas*/, const ContinuumLookup& /*continuum*/) {}

  /// For a checkpoint: all that absorb() and revise() have changed in this object. Default: nothing, and a resumed run
  /// has only the temperatures of the last whole pass.
  virtual std::optional<std::string> save() const;
  /// Called after start(), and after prepare() at the saved temperatures.
  virtual void restore(const std::string& state);
};

}  // namespace affray
