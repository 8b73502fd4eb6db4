#pragma once

#include <memory>
#include <vector>

#include "affray/api.hpp"
#include "affray/geometry.hpp"
#include "affray/opacity.hpp"

namespace affray {

/// The depths are integrated when one is first asked for, so the model and the opacities must outlive the scale.
/// Inside the core the depth is that of the core's surface.
AFFRAY_API std::unique_ptr<DepthScale> make_depth_scale(const Model& model, std::vector<const Opacity*> opacities);
/// Of the same gas, when it has grown by this factor and kept its opacity per mass. `original` must outlive it.
std::unique_ptr<DepthScale> expanded_depth_scale(const DepthScale& original, double growth);

}  // namespace affray
