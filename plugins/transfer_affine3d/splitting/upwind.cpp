#include "splitting/upwind.hpp"

#include <cmath>

namespace affray::affine {

void redshift_upwind(float bins, double bin_width, const float* source, std::span<float> excess) {
  if (bins == 0) {
    return;
  }
  // The difference in terms of λ⁵I, centred along the step so that it adds no smearing of its own.
  const double width = bins > 0 ? bin_width : -bin_width;
  const double half_step = bins * bin_width / 2;
  const double loss = half_step * (4 - 1 / std::expm1(-width));
  const double gain = -half_step * std::exp(4 * width) / std::expm1(-width);
  const double kept = (1 - loss) / (1 + loss);
  const double taken = gain / (1 + loss);
  double upwind_sum = 0;
  for (std::size_t i = 0; i < excess.size(); ++i) {
    const std::size_t bin = bins > 0 ? i : excess.size() - 1 - i;
    const double base = source != nullptr ? source[bin] : 0;
    const double before = base + excess[bin];
    const double after = i == 0 ? before : kept * before + taken * upwind_sum;
    upwind_sum = before + after;
    excess[bin] = static_cast<float>(after - base);
  }
}

}  // namespace affray::affine
