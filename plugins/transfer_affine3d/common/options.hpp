#pragma once

#include <cstddef>
#include <cstdint>

#include "affray/error.hpp"

namespace affray::affine {

enum class Method { automatic, march, splitting };
enum class Light { unpolarised, polarised };
enum class WavelengthScheme { exact, upwind };
enum class OperatorKind { nonlocal, diagonal, none };
enum class SplittingSolver { gauss_seidel, jacobi };

/// How many numbers describe a photon: I, or I, Q and U.
constexpr std::size_t stokes_count(Light light) { return light == Light::polarised ? 3 : 1; }

/// The solver's manifest keys. A zero stands for "auto".
struct Options {
  Method method = Method::automatic;
  std::size_t directions = 0;
  double wavelength_step = 0;  ///< Δ ln λ
  double tolerance = 1e-3;
  std::size_t max_iterations = 100;
  WavelengthScheme scheme = WavelengthScheme::exact;
  OperatorKind lambda_operator = OperatorKind::nonlocal;
  SplittingSolver splitting_solver = SplittingSolver::gauss_seidel;
  bool accelerate = true;
  std::size_t wavelength_clusters = 1;
  /// The march fills its rows up to a multiple of this; 0 for the processor's vectors. Only tests set it.
  std::size_t row_lanes = 0;
  /// The Highway targets that are not to be used.
  std::int64_t disabled_targets = 0;
  /// No key: it is set for the calls that ask for polarisation.
  Light light = Light::unpolarised;
  Place place{};
};

}  // namespace affray::affine
