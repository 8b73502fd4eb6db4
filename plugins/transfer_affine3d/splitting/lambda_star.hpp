#pragma once

#include "splitting/lambda_operator.hpp"
#include "splitting/spectral_gas.hpp"
#include "splitting/splitting_equations.hpp"

namespace affray::affine {

/// The continuum's bins share at most this many operators.
inline constexpr std::size_t most_continuum_groups = 6;

SplittingEquations continuum_equations(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda);
SplittingEquations line_equations(const SpectralGas& spectral, const BinnedLine& line, LambdaOperator& lambda);

}  // namespace affray::affine
