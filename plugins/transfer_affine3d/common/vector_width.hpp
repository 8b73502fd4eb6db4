#pragma once

#include <cstddef>

namespace affray::affine {

/// The floats in a vector of the instruction set in use.
std::size_t vector_lanes();
/// About how many times longer the kernels take than with the widest vectors.
double narrow_vector_slowdown();

}  // namespace affray::affine
