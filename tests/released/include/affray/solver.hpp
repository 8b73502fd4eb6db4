#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/bins.hpp"
#include "affray/gas.hpp"
#include "affray/geometry.hpp"
#include "affray/job.hpp"
#include "affray/opacity.hpp"
#include "affray/source.hpp"

namespace affray {

/// The gas with its opacities summed and its source function: all that a solver sees of the other plugins. The core
/// implements it, and checks what they return. Its calls may throw, so catch inside parallel regions.
class AFFRAY_API Medium {
 public:
  virtual ~Medium();

  virtual const Gas& gas() const = 0;
  virtual const InnerBoundary& core() const = 0;
  /// The finest Opacity::resolution(). The redistributed lines are not counted.
  virtual double resolution() const = 0;
  virtual const std::vector<RedistributedLine>& lines() const = 0;
  /// The extinction without any lines, for each node. It undoes tabulate().
  virtual std::vector<float> continuum(double wavelength) = 0;

  /// Announces the bins of the opacity() calls that follow. Its memory grows with their number.
  virtual void tabulate(const WavelengthBins& bins) = 0;
  /// Overwrites `out` for the tabulated bins. Thread-safe.
  virtual void opacity(NodeRange nodes, const OpacityBlock& out) const = 0;
  /// See SourceFunction::emit(). Any bins will do. Thread-safe.
  virtual void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const = 0;
  /// Hands the field to the source function, if Request::radiation_field is set. Thread-safe for different nodes.
  virtual void deliver(const RadiationBlock& block) = 0;
};

/// A range of observer-frame wavelengths, in cm.
struct Band {
  double min = 0;
  double max = 0;
};

/// The directions of an image's columns and rows as an observer sees them: to the right, and up towards +z.
inline std::array<Vec3, 2> image_axes(const Vec3& observer) {
  const Vec3 right = unit_vector(pi / 2, std::atan2(observer.y, observer.x) + pi / 2);
  return {right, cross(observer, right)};
}

/// What a solve must report.
struct Request {
  /// Ascending, in cm. Results are values at these wavelengths, and must not depend on the others in the list.
  std::vector<double> wavelengths{};
  /// Unit vectors towards the observers.
  std::vector<Vec3> observers{};
  /// Positions, in cm, at which the comoving J is wanted. None is inside the core.
  std::vector<Vec3> probes{};
  /// Whether to Medium::deliver() J for every node, on bins that cover the wavelengths.
  bool radiation_field = false;
  /// The solve serves an outer iteration or a breakdown, and may trade a few percent of accuracy for speed.
  bool draft = false;
  /// Bands, within the wavelengths, in which each observer wants an image. It is a square of `image_pixels` a side that
  /// reaches to ModelInfo::gas_radius, along image_axes(), sampled at the centres of its pixels.
  std::vector<Band> image_bands{};
  std::size_t image_pixels = 0;
  /// All of these ranks solve the request at once. Each must deliver the whole field and return the whole solution.
  const Ranks* ranks = &Ranks::alone();
  Checkpoints* checkpoints = &Checkpoints::none();
};

/// A named figure about the solve, stored in the result as `solver/<name>`.
struct Statistic {
  std::string name{};
  std::string unit{};
  double value = 0;
};

/// Spectral densities are per cm of wavelength.
struct Solution {
  std::vector<double> luminosity{};       ///< [observer][wavelength], isotropic equivalent, observer frame
  std::vector<double> mean_luminosity{};  ///< [wavelength], averaged over all directions
  std::vector<double> mean_intensity{};   ///< [probe][wavelength], comoving
  std::vector<double> images{};           ///< [observer][band][row][column], ∫ I_λ dλ in erg/s/cm²/sr
  bool converged = true;
  /// The estimated relative error after each iteration; empty if none was needed.
  std::vector<double> error_history{};
  std::vector<Statistic> statistics{};
};

/// What a solve will take on one rank, beyond the gas and the opacities.
struct Cost {
  double bytes = 0;
  double core_seconds = 0;
  /// The size of all ranks' pieces for Checkpoints::save().
  double saved_bytes = 0;
};

/// Solves the transfer equation, on as many threads as OpenMP offers.
class AFFRAY_API TransferSolver {
 public:
  using Interface = TransferSolver;
  static constexpr const char* kind = "solver";

  virtual ~TransferSolver();

  /// The grid to map the model onto; a 1D solver replaces the geometry's by a radial one. Default: `proposed`.
  virtual Grid choose_grid(const Model& model, const DepthScale& depth, Grid proposed) const;
  /// Quick, and the place to refuse a problem: it is called before solve(), and by `affray check`.
  virtual Cost estimate(Medium& medium, const Request& request) const = 0;
  virtual Solution solve(Medium& medium, const Request& request) = 0;
};

}  // namespace affray
