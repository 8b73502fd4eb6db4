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
  /// Each of the ranks stores only its own directions.
  PhotonLattice(const Layout& layout, std::size_t directions, double step, const Ranks& ranks);

  static double beam_bytes(const Layout& layout);
  static double work_bytes(const Layout& layout);

  /// Takes all photons through the bin, moves them on, and sums what arrives at the nodes for the next bin.
  void advance(const LayerFields& fields);

  /// Partial sums, one for each team of directions. The reader clears them.
  std::vector<Arrivals>& arrivals() { return arrivals_; }
  /// The sums for an intensity of one.
  const Arrivals& normalisation() const { return normalisation_; }
  /// The variance, in cells² along each axis, that one interpolation between photons and nodes now adds.
  std::array<float, 3> blur() const;

  /// This rank's photons, and what has arrived.
  SavedState save();
  /// Takes its pieces out of `state`.
  void restore(SavedState& state, std::size_t bins_crossed);

 private:
  /// Moving the lattice by whole cells only slides `base` through the storage.
  struct Beam {
    std::size_t direction = 0;
    float* storage = nullptr;
    std::ptrdiff_t base = 0;
  };

  /// Where the photons of a direction stand after so many bins, in cells from their first slots.
  std::array<double, 3> place(std::size_t direction, std::size_t bins) const;
  /// Adds the teams' arrivals to the first team's.
  void unite_teams();
  void sum_over_ranks();
  /// Returns the photons where they were before the move.
  Flight move(Beam& beam, FloatArray& scratch) const;
  Flight flight(const Beam& beam, std::size_t bins) const;
  void advance_team(const LayerFields& fields, std::size_t team);

  const Layout& layout_;
  const Ranks& ranks_;
  std::vector<Direction> directions_;
  double step_;
  std::size_t drift_interval_;
  std::size_t bins_crossed_ = 0;
  Table storage_;
  std::vector<Beam> beams_;
  std::vector<Arrivals> arrivals_;
  std::vector<FloatArray> scratch_;
  Arrivals normalisation_;
  std::vector<float> message_;
};

}  // namespace affray::affine
