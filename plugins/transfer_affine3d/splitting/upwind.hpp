#pragma once

#include <span>

namespace affray::affine {

/// The paper's wavelength difference, a (λ_l I_l − λ_{l−1} I_{l−1})/(λ_l − λ_{l−1}) + 4aI_l, applied over a step in
/// which light redshifts by `bins` (at most 1; negative where it blueshifts). The intensity is `source` + `excess`,
/// or `excess` alone if `source` is null.
void redshift_upwind(float bins, double bin_width, const float* source, std::span<float> excess);

}  // namespace affray::affine
