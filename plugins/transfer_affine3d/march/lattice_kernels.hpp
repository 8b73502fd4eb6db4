#pragma once

#include <array>
#include <span>

#include "march/layout.hpp"
#include "polarisation/frame.hpp"

namespace affray::affine {

/// The photons of one direction at one moment. All of them stand at the same `offset` within their cells.
struct Beam {
  float* photons = nullptr;
  std::array<float, 3> offset{};
  std::array<float, 3> direction{};
  float weight = 0;
  /// For each corner of a cell; bit a of its index is set if it is the upper one along axis a.
  std::array<float, 8> corner_weights{};
  /// In polarised light, Q lies so far beyond I, and U as far again.
  std::ptrdiff_t to_next_stokes = 0;
  const Frame* frame = nullptr;
};

/// A beam before and after one step. The photon in slot n moves to the slot n + shift.
struct BeamStep {
  Beam before;
  Beam after;
  std::ptrdiff_t shift = 0;
};

/// The hardware does not foresee so many streams. An `index` beyond the plane's rows goes on into the next plane.
inline void prefetch_row(const Layout& layout, std::span<const BeamStep> beams, int plane, std::size_t index,
                         std::ptrdiff_t stokes = 0) {
  if (index >= layout.photon_rows[plane].size()) {
    index -= layout.photon_rows[plane++].size();
  }
  if (plane < layout.extent[0] && index < layout.photon_rows[plane].size()) {
    const Row& row = layout.photon_rows[plane][index];
    for (const BeamStep& beam : beams) {
      const float* const first = beam.before.photons + stokes * beam.before.to_next_stokes + layout.start(plane, row);
      for (int k = 0; k <= row.length; k += widest_vector) {
        __builtin_prefetch(first + k, 1, 3);
      }
    }
  }
}

/// The gas in one step, indexed by the layout. The core's B and dB/dτ are needed only near the core.
struct StepFields {
  const float* absorptance = nullptr;  ///< c
  const float* emission = nullptr;     ///< E
  const float* outgoing = nullptr;     ///< R
  const float* resistance = nullptr;   ///< r, of the cells between the nodes
  const float* core_thermal = nullptr;
  const float* core_gradient = nullptr;
  float step = 0;                                  ///< in ln λ
  std::array<const float*, tensor_size> dipole{};  ///< M, in polarised light
};

/// Packed sums over directions of the intensity that arrives at the nodes, weighted as a thin and as a black step
/// would.
struct Arrivals {
  FloatArray thin;
  FloatArray black;
  /// In polarised light, the components of ⟨EEᵀ⟩ and then its trace, with the thin weights.
  Table tensor;
};

/// Takes the photons of one plane through a step. `followed` is 1 in the slots of the photon rows, and otherwise 0.
void step_plane(const Layout& layout, const StepFields& fields, const float* followed, std::span<const BeamStep> beams,
                int plane);
/// Interpolates the photons, after their step, to the nodes of one plane, and adds them to `sums` or starts them anew.
void gather_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums);
/// Interpolates a field from the nodes to the photons.
void fill_beam(const Layout& layout, const float* field, const float* followed, const Beam& beam);
/// Makes up for photons moving at their own speed, not at the lattice's common speed, over `distance` in ln λ.
/// `scratch` has room for two planes.
void correct_drift(const Layout& layout, const StepFields& fields, const float* followed, const Beam& beam,
                   float distance, FloatArray& scratch);

}  // namespace affray::affine
