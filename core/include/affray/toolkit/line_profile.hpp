#pragma once

#include <algorithm>
#include <cmath>

#include "affray/opacity.hpp"
#include "affray/vec3.hpp"

namespace affray::toolkit {

/// Adds a line's extinction in each bin, as if what it scatters were scattered coherently. That is exact for ε
/// = 1.
inline void add_as_plain_line(const RedistributedLine& line, NodeRange nodes, const WavelengthBins& bins,
                              const OpacityBlock& out) {
  constexpr double widths_reached = 6;
  const double centre = bins.locate(line.wavelength);
  const double width = line.width / bins.step;
  const auto bin_at = [&](double place) {
    return static_cast<std::size_t>(std::clamp(std::round(place), 0.0, static_cast<double>(bins.count)));
  };
  const std::size_t end = bin_at(centre + widths_reached * width + 1);
  for (std::size_t bin = bin_at(centre - widths_reached * width); bin < end; ++bin) {
    const double offset = static_cast<double>(bin) - centre;
    // Where the bins resolve the profile it is sampled, as whoever works out the line's heat from J will do.
    const double profile = width >= 1
                               ? std::exp(-std::pow(offset / width, 2)) / std::sqrt(pi)
                               : width * (std::erf((offset + 0.5) / width) - std::erf((offset - 0.5) / width)) / 2;
    for (std::size_t node = 0; node < nodes.count; ++node) {
      const double extinction = line.extinction[nodes.first + node] * profile;
      out.absorption[node * bins.count + bin] += static_cast<float>(line.epsilon * extinction);
      out.scattering[node * bins.count + bin] += static_cast<float>((1 - line.epsilon) * extinction);
    }
  }
}

}  // namespace affray::toolkit
