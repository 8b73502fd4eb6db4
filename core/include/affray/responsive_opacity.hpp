#pragma once

#include <span>
#include <string>

#include "affray/extension.hpp"
#include "affray/solver.hpp"
#include "affray/source.hpp"

namespace affray {

/// The temperatures that a pass was solved with.
struct PassTemperatures {
  std::span<const double> gas;
  double core = 0;
};

/// The extension of an opacity whose atoms respond to the radiation, and emit with a source function of their own.
///
/// The core repeats passes until both it and the SourceFunction have settled. It must be the run's only opacity. The
/// SourceFunction still sets the temperatures, but its emit() is not used.
class ResponsiveOpacity {
 public:
  static constexpr ExtensionId id{"responsive_opacity", 1};

  /// Called once, after SourceFunction::start() and before the first Opacity::prepare(). A light curve never calls it.
  virtual void start(const Gas& gas, const InnerBoundary& core) = 0;
  /// In place of SourceFunction::emit(): the source function of its absorption. Any bins will do. Thread-safe.
  virtual void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const = 0;
  /// Receives every node and bin once in a pass, with the `net` of net_absorption.hpp. Called from many threads at
  /// once, for different nodes.
  virtual void absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) = 0;
  /// Called after SourceFunction::revise(), and followed by Opacity::prepare(). It may lengthen or shorten the step
  /// that the temperatures have taken from `solved`, so that one accelerator serves all unknowns.
  virtual Revision revise(Gas& gas, InnerBoundary& core, const PassTemperatures& solved) = 0;
  /// How many passes a run usually takes, for the forecast of its time.
  virtual std::size_t expected_passes() const = 0;
  /// What it adds to the cost of a pass, beyond Opacity::memory_needed(). Called after Opacity::prepare().
  virtual Cost cost_of_pass() const = 0;

  /// For a checkpoint, also within a pass: all that absorb() and revise() have changed in this object.
  virtual std::string save() const = 0;
  /// Called after Opacity::prepare() at the saved temperatures.
  virtual void restore(const std::string& state) = 0;

 protected:
  ~ResponsiveOpacity() = default;
};

}  // namespace affray
