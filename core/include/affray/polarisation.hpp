// The extensions that polarisation needs.
//
// Electrons scatter as dipoles in the comoving frame. All other scattering, all emission and the core are unpolarised.
// Q is positive along the "up" of image_axes(), and U halfway between up and left.
//
// A polarised answer has three rows in place of each observer's one: first all the observers' I, then all their I + Q,
// and then all their I + U. None is negative, so each is interpolated and summed as I is.
#pragma once

#include <memory>
#include <span>

#include "affray/evolution.hpp"

namespace affray {

/// I, I + Q and I + U.
inline constexpr std::size_t stokes_rows = 3;

/// The extension of an opacity that scatters by electrons. The scattering of one without it depolarises.
class ElectronScattering {
 public:
  static constexpr ExtensionId id{"electron_scattering", 1};

  /// Adds that part of the scattering which Opacity::add() gives for the same arguments. Thread-safe.
  virtual void add_electron_scattering(const Gas& gas, NodeRange nodes, const WavelengthBins& bins,
                                       std::span<float> out) const = 0;

 protected:
  ~ElectronScattering() = default;
};

/// The extension of a Medium that sums them. All of the core's do.
class PolarisingMedium {
 public:
  static constexpr ExtensionId id{"polarising_medium", 1};

  /// Overwrites `out` for the tabulated bins, as Medium::opacity() does. Thread-safe.
  virtual void electron_scattering(NodeRange nodes, std::span<float> out) const = 0;

 protected:
  ~PolarisingMedium() = default;
};

/// The extension of a solver that follows Q and U at one epoch. The calls stand in place of TransferSolver's.
class PolarisingSolver {
 public:
  static constexpr ExtensionId id{"polarising_solver", 1};

  virtual Cost estimate_polarised(Medium& medium, const Request& request) const = 0;
  /// Solution::luminosity and Solution::images are polarised answers.
  virtual Solution solve_polarised(Medium& medium, const Request& request) = 0;

 protected:
  ~PolarisingSolver() = default;
};

/// The extension of an EvolvingSolver that follows them in time. The calls stand in place of that class's.
class PolarisingEvolution {
 public:
  static constexpr ExtensionId id{"polarising_evolution", 1};

  virtual Cost estimate_polarised_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                                       std::size_t observers) const = 0;
  /// In Emergence::light, each diagonal's polarised answer comes before its mean.
  virtual std::unique_ptr<StoredLight> start_polarised(const Medium& medium, const StepSizes& sizes,
                                                       std::span<const Vec3> observers) const = 0;

 protected:
  ~PolarisingEvolution() = default;
};

}  // namespace affray
