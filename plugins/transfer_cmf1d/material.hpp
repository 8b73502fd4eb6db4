#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "table.hpp"
#include "wavelength_grid.hpp"

namespace affray::cmf1d {

/// A redistributed line on the wavelength grid.
struct Line {
  double centre = 0;  ///< ln(λ₀ / cm)
  double width = 0;
  double reach = 0;
  double epsilon = 1;
  std::vector<double> extinction{};  ///< for each shell
  std::vector<double> thermal{};     ///< B(λ₀), for each face
  Range steps{};
  /// For each of those steps: φ, and its share of ∫φ dx.
  std::vector<double> profile{};
  std::vector<double> weight{};

  /// The mean of φ between two values of ln λ.
  double mean_profile(double from, double to) const;
  /// S_λ is flat over the line, so its occupation number grows as λ⁵.
  double tilt(double at) const { return std::exp(5 * (at - centre)); }
  /// At the line's centre, given J̄ for each edge.
  double source(std::size_t face, std::span<const double> mean) const {
    return epsilon * thermal[face] + (1 - epsilon) * mean[edge_of(face)];
  }
};

/// The gas at one wavelength step. Its source function is fixed + albedo · J.
struct Slice {
  /// For each shell.
  std::vector<double> extinction{};
  std::vector<double> scattering{};
  std::vector<double> albedo{};
  std::vector<double> destruction{};  ///< 1 − albedo, free of rounding
  /// For each face.
  std::vector<double> thermal{};
  std::vector<double> fixed{};
};

/// What leaves the core at one wavelength.
struct CoreLight {
  double thermal = 0;
  double gradient = 0;  ///< dB/dτ

  double towards(double cosine) const { return std::max(0.0, thermal + cosine * gradient); }
};

/// The opacities and thermal emission of every shell at every wavelength step.
class Material {
 public:
  Material(Medium& medium, const Shells& shells, const WavelengthGrid& grid);

  const Shells& shells() const { return shells_; }
  const WavelengthGrid& grid() const { return grid_; }
  /// By their bluest step.
  const std::vector<Line>& lines() const { return lines_; }
  const CoreLight& core(std::size_t step) const { return core_[step]; }
  std::span<const float> absorption(std::size_t step) const { return absorption_[step]; }
  /// The thermal source function, for each face.
  void thermal(std::size_t step, std::span<double> out) const;
  /// For each shell, lines included.
  std::vector<double> extinction(std::size_t step) const;
  /// Whether any source function depends on the radiation.
  bool scatters() const { return scatters_; }

  /// `line_means` holds J̄ for each line and edge; without any, the slice leaves the lines out.
  void slice(std::size_t step, std::span<const std::vector<double>> line_means, Slice& out) const;

 private:
  void read_run(Medium& medium, Range run);
  void add_line(const Medium& medium, const RedistributedLine& given);
  /// Interpolates values for the gas's cells, `stride` apart, to the shells' nodes.
  void to_nodes(const float* in_cells, std::size_t stride, std::span<float> at_nodes) const;
  void to_faces(std::span<const float> at_nodes, std::span<double> at_faces) const;
  CoreLight core_light(const InnerBoundary& core, std::size_t step) const;

  const Shells& shells_;
  const std::vector<double>& cell_nodes_;
  const WavelengthGrid& grid_;

  Table<float> absorption_;
  Table<float> scattering_;
  Table<float> thermal_;
  /// For each shell, over all steps.
  std::vector<float> least_extinction_;
  std::vector<CoreLight> core_;
  std::vector<Line> lines_;
  bool scatters_ = false;
};

}  // namespace affray::cmf1d
