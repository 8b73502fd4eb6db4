#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "affray/opacity.hpp"

namespace affray::cmf1d {

/// Concentric shells of uniform opacity, in a homologous flow.
///
/// Source functions are linear in radius within a shell, and may jump between shells. They are therefore given at the
/// "faces": face 2k is the inner side of shell k, and face 2k + 1 its outer side.
struct Shells {
  std::vector<double> edges{};
  std::vector<double> nodes{};
  /// The gas's cell that each shell is, or is part of.
  std::vector<std::size_t> cells{};
  double beta_per_radius = 0;

  static Shells of(const Gas& gas);
  /// Splits shells until they follow the optical depth of scattering lines, which is not known when the grid is chosen.
  Shells resolving(const std::vector<RedistributedLine>& lines) const;

  std::size_t count() const { return nodes.size(); }
  std::size_t faces() const { return 2 * count(); }
  double core() const { return edges.front(); }
  double surface() const { return edges.back(); }
  double width(std::size_t shell) const { return edges[shell + 1] - edges[shell]; }
  /// The largest |Δ ln λ| between the comoving frame at this radius and the observer's.
  double rapidity(double radius) const { return std::atanh(beta_per_radius * radius); }
};

inline std::size_t shell_of(std::size_t face) { return face / 2; }
inline std::size_t edge_of(std::size_t face) { return (face + 1) / 2; }

/// Above this v/c, some photons near the surface shift to the blue in the comoving frame: √3/2.
inline constexpr double blueshift_onset = 0.8660254037844386;

}  // namespace affray::cmf1d
