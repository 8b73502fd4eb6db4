#pragma once

#include <cstdint>
#include <vector>

#include "band_matrix.hpp"
#include "quadrature.hpp"

namespace affray::cmf1d {

/// The unit of transport: part of a characteristic, over which the source function is linear.
struct Piece {
  float length = 0;  ///< comoving, in cm
  float shift = 0;   ///< |Δ ln λ|; 0 where the march leaves the shift out
  float height_from = 0;
  float height_to = 0;
  /// Comoving volume times solid angle, in any one unit: the length times the ray's share at either end.
  float measure_from = 0;
  float measure_to = 0;
  std::uint32_t shell = 0;
  bool enters_bin = false;  ///< in a line forest, whether light comes in from the neighbouring bin at its start
};

/// Consecutive pieces that one beam of light crosses.
struct Beam {
  Range pieces{};
  std::size_t turn = 0;  ///< the first piece beyond the characteristic's turning point, or pieces.end
  bool from_core = false;
  double core_cosine = 0;
  /// Its share of the disc's area; 0 if it ends on the core.
  double area = 0;
  /// In a line forest: the observer's ln λ of the light that leaves, less that of the bin it leaves from, in bins.
  double exit_offset = 0;
};

/// The characteristics on which the scattering problem is solved. They are the same at every wavelength.
struct RaySet {
  std::vector<Piece> pieces{};
  std::vector<Beam> beams{};
  /// For each face, the measure of its shell under a tent function that is 1 on that face and 0 on the other.
  std::vector<double> volumes{};
  /// For each shell, the shells whose light reaches it within one wavelength step.
  std::vector<Range> reach{};

  double shell_volume(std::size_t shell) const { return volumes[2 * shell] + volumes[2 * shell + 1]; }
};

/// With a `bin_width` above 0, pieces also end where light passes from one bin of a line forest to the next.
/// Beyond the turning points the shift is left out.
RaySet lay_rays(const Shells& shells, RayCounts counts, double bin_width);

/// The same beams from their turning points on, with their shift to the blue.
RaySet lay_blueshifting_ends(const Shells& shells, RayCounts counts, double bin_width);

}  // namespace affray::cmf1d
