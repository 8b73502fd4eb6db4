#pragma once

#include <array>
#include <span>

#include "common/arrays.hpp"
#include "splitting/ray.hpp"

// The formal solution along one ray, with the wavelengths in the vector lanes.
//
// Each lane keeps one observer-frame wavelength, so the Doppler shift never smears the intensity: the gas is
// interpolated to the lane's comoving wavelength instead. Between waypoints S is linear in τ.
namespace affray::affine {

/// The gas as a ray sees it, and where its results go: rows of `width` bins for each node.
struct RayFields {
  const float* extinction = nullptr;  ///< per RayRule::unit
  const float* emissivity = nullptr;
  const float* strength = nullptr;  ///< one value for each node; see add_response()
  float* out = nullptr;
  std::size_t width = 0;
  /// How many nodes along each axis a row of responses reaches.
  std::array<int, 3> neighbours{1, 1, 1};
};

/// How the gas and the intensity go from one comoving wavelength to another.
struct WavelengthRule {
  enum class Kind {
    cubic,
    linear,  ///< for bins that hold unresolved lines
    upwind,  ///< lanes stay at comoving wavelengths, and a first-order difference moves the light
    flat,    ///< all bins are alike
  };

  Kind kind = Kind::cubic;
  double bin_width = 0;
};

/// Scratch rows, one set for each thread.
struct RayWorkspace {
  FloatArray rows;
  FloatArray history;
  std::size_t history_width = 0;
};

/// One way along a ray. `incoming` holds the comoving intensity at its start, or is null for darkness.
struct Traversal {
  const Ray& ray;
  bool backwards = false;
  const float* incoming = nullptr;
  float weight = 1;
};

/// Adds ∫ (I − S) f⁻² ds to the nodes, with the weights that interpolate them. Depositing I − S as the transpose of
/// the sampling conserves photons and gives the diffusion equation's finite elements in opaque cells.
void add_excess(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                RayWorkspace& workspace);

/// Adds ∫ I f⁻² ds to the nodes, by trapezoids. That serves only in thin cells, where I is far below S.
void add_intensity(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                   RayWorkspace& workspace);

/// Writes the intensity at the end of the ray, and returns the bin in which the observer sees its first value.
double emerge(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule, RayWorkspace& workspace,
              std::span<float> intensity);

/// Adds, for each node and each of its neighbours, the change of add_excess() summed with the weights `receiver`, when
/// that neighbour alone emits `fields.emissivity`. That must be one profile times `fields.strength`.
/// Light is followed until it first leaves the neighbourhood.
void add_response(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                  std::span<const float> receiver, RayWorkspace& workspace);

}  // namespace affray::affine
