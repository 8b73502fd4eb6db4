#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "absorber.hpp"
#include "plasma.hpp"

// The vectorised loops. The instruction set is chosen at run time.
namespace affray::lte {

/// Bins are handled in strips of this many.
inline constexpr std::size_t strip_width = 32;
/// Spans over temperature are padded to a multiple of this.
inline constexpr std::size_t widest_vector = 16;
/// Stands for the logarithm of zero.
inline constexpr float log2_of_nothing = -1000;

struct alignas(64) Strip {
  std::array<float, strip_width> bins;
};

/// How the continua and stimulated emission vary along a strip.
struct StripShapes {
  Strip photon_temperature;  ///< hν/k
  Strip wavelength_cubed;    ///< in microns
  Strip hydride;
};

/// For each temperature, the sum of the transitions.
void sum_transitions(std::span<const BoltzmannTerm> transitions, std::span<const float> inverse_temperatures,
                     std::span<float> out);
/// out = log2(first_weight × first + second_weight × second)
void log2_of_mixture(std::span<const float> first, float first_weight, std::span<const float> second,
                     float second_weight, std::span<float> out);

/// The extinction by a node's ions. The log2 of an ion's cross section at grid point k is rows[row_offsets[ion] + k].
void sum_ions(const NodeState& node, const Strip* rows, const std::int32_t* row_offsets, Strip& out);
/// Adds the node's own continua to its ions' extinction, and applies stimulated emission. It is done in place.
void finish_strip(const NodeState& node, const StripShapes& shapes, Strip& absorption, Strip& scattering);

}  // namespace affray::lte
