#pragma once

#include <array>
#include <vector>

#include "common/quadrature.hpp"
#include "march/lattice_kernels.hpp"

namespace affray::affine {

/// K, the weights with which a node sees itself and its neighbours after an interpolation to the photons and back.
/// Bit a of the index is set for a neighbour along axis a.
using RoundTrip = std::array<float, 8>;

/// The radiation field at one comoving wavelength: for each direction, one photon in every cell.
///
/// In a homologous flow a photon travels nearly the same distance for each bin that it redshifts through, so the
/// photons of a direction move as a rigid lattice, and the Doppler shift needs no interpolation in wavelength.
class PhotonLattice {
 public:
  /// Each of the ranks stores only its own directions. `ln_start` is the wavelength at which the march begins.
  PhotonLattice(const Layout& layout, std::size_t directions, double step, double ln_start, Light light,
                const Ranks& ranks);

  static double bytes_per_direction(const Layout& layout, Light light);
  static double work_bytes(const Layout& layout);

  /// Takes all photons through the step, moves them on, and sums what arrives at the nodes for the next.
  void advance(const StepFields& fields);

  /// Of this rank's directions.
  const Arrivals& arrivals() const { return arrivals_; }
  /// The sums of all directions for an intensity of one.
  const Arrivals& normalisation() const { return normalisation_; }
  /// Where the photons stand now.
  RoundTrip round_trip() const;

  /// This rank's photons.
  SavedState save() const;
  /// Takes its pieces out of `state`.
  void restore(SavedState& state, std::size_t steps_taken);

  /// Takes up other photons, which copy_to() gave when they had reached this wavelength. All the I come first, so
  /// an unpolarised lattice may take up those of a polarised one.
  void take_up(const float* photons, double ln_wavelength);
  /// Or isotropic ones, with the intensities of a field on the nodes.
  void fill(const float* field, double ln_wavelength);
  void copy_to(float* photons) const;

 private:
  /// Moving a beam by whole cells only slides `base` through its storage, which is dark outside the followed slots.
  struct Storage {
    std::size_t direction = 0;
    float* start = nullptr;
    std::ptrdiff_t base = 0;
  };

  /// Where the photons of a direction stand after so many steps, in cells from their first slots.
  std::array<double, 3> place(std::size_t direction, std::size_t steps) const;
  Beam beam(const Storage& storage, std::size_t steps) const;
  /// The first slot of its I, Q or U.
  float* slots(const Storage& storage, std::size_t stokes) const;
  void gather_plane(std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums) const;
  BeamStep move(Storage& storage, const StepFields& fields, FloatArray& scratch) const;
  /// For this rank's photons as they stand, or for `photons` in their place, which are laid out as a beam's.
  void gather(Arrivals& sums, float* photons = nullptr) const;

  const Layout& layout_;
  std::size_t stokes_;
  std::vector<Direction> directions_;
  std::vector<Frame> frames_;
  double step_;
  std::size_t drift_interval_;
  /// Steps count from a fixed wavelength, so that the photons' places do not depend on the range asked for.
  std::size_t first_step_;
  std::size_t steps_taken_ = first_step_;
  std::vector<Slab> slabs_;
  LatticeField followed_;
  Table photons_;
  std::vector<Storage> storage_;
  std::vector<FloatArray> scratch_;
  Arrivals arrivals_;
  Arrivals normalisation_;
};

}  // namespace affray::affine
