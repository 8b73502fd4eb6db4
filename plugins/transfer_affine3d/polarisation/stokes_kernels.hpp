// What polarisation adds to the steps of the lattice. docs/polarisation.md has the equations.
#pragma once

#include "march/lattice_kernels.hpp"

namespace affray::affine {

/// After step_plane(): adds the dipoles' emission to I, and takes Q and U through the step.
void step_stokes_plane(const Layout& layout, const StepFields& fields, const float* followed,
                       std::span<const BeamStep> beams, int plane);
/// As gather_plane(), for Arrivals::tensor.
void gather_tensor_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums);

}  // namespace affray::affine
