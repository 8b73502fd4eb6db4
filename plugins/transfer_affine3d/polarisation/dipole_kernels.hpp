// The anisotropy of the light at the nodes, and what their electrons make of it. docs/polarisation.md has the symbols.
#pragma once

#include "march/node_kernels.hpp"

namespace affray::affine {

/// A row's part of A, the tensor of the arrivals less that of isotropic light with the same J. `anisotropy` is packed.
void find_anisotropy(const Row& row, const Arrivals& arrivals, const Arrivals& normalisation, Table& anisotropy);
/// Takes A through the bins of a step, before solve_nodes() does away with their depths. It gives each layer's M to the
/// strip, and the step's to `emission`, whose components lie a row's length apart.
void scatter_anisotropy(const Layout& layout, int plane, const Row& row, const StepBins& bins, const Table& anisotropy,
                        float* emission);

}  // namespace affray::affine
