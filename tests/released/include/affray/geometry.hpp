#pragma once

#include "affray/api.hpp"
#include "affray/grid.hpp"
#include "affray/model.hpp"
#include "affray/vec3.hpp"

namespace affray {

/// The radial optical depth of the model in the opacities' grey estimates, their surface depths included.
class AFFRAY_API DepthScale {
 public:
  virtual ~DepthScale();

  /// From the surface down to `position`, along the radius through it. Thread-safe.
  virtual double depth_at(const Vec3& position) const = 0;
  /// Averaged over directions. It does not rise with the radius.
  virtual double mean_depth_at(double radius) const = 0;
};

/// Chooses the grid. The core then maps the model onto it, keeping its mass and composition.
class AFFRAY_API Geometry {
 public:
  using Interface = Geometry;
  static constexpr const char* kind = "geometry";

  virtual ~Geometry();

  virtual Grid lay_out(const ModelInfo& model, const DepthScale& depth) const = 0;
};

}  // namespace affray
