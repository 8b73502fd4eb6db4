#pragma once

#include <array>
#include <vector>

#include "common/quadrature.hpp"
#include "march/lattice_kernels.hpp"

namespace affray::affine {

/// The radiation field at one comoving wavelength: for each direction, one photon in every cell.
///
/// In a homologous flow a photon travels nearly the same distance for each bin that it redshifts through, so the
/// photons of a direction move as a rigid lattice, and the Doppler shift needs no interpolation in wavelength.
class PhotonLattice {
 public:
  PhotonLattice(const Layout& layout, std::size_t directions, double step);

  static double bytes(const Layout& layout, std::size_t directions);

  /// Takes all photons through the bin, moves them on, and sums what arrives at the nodes for the next bin.
  void advance(const LayerFields& fields);

  /// Partial sums, one for each team of directions. The reader clears them.
  std::vector<Arrivals>& arrivals() { return arrivals_; }
  /// The sums for an intensity of one.
  const Arrivals& normalisation() const { return normalisation_; }
  /// The variance, in cells² along each axis, that one interpolation between photons and nodes now adds.
  std::array<float, 3> blur() const;

 private:
  /// Moving the lattice by whole cells only slides `base` through the storage.
  struct Beam {
    Direction direction;
    float* storage = nullptr;
    std::ptrdiff_t base = 0;
    std::array<double, 3> offset{};

    Flight flight() const;
  };

  /// Returns the photons where they were before the move.
  Flight move(Beam& beam, bool drift, FloatArray& scratch) const;
  void advance_team(const LayerFields& fields, std::size_t team);

  const Layout& layout_;
  double step_;
  std::size_t drift_interval_;
  std::size_t bins_crossed_ = 0;
  Table storage_;
  std::vector<Beam> beams_;
  std::vector<Arrivals> arrivals_;
  std::vector<FloatArray> scratch_;
  Arrivals normalisation_;
};

}  // namespace affray::affine
