#pragma once

#include <cstdint>
#include <vector>

#include "data/atomic_data.hpp"

namespace affray::nlte {

/// An ion's levels, and the two that each of its lines joins. The atomic data give only a line's energies.
struct LevelGraph {
  enum class Parity { even, odd, unknown };

  struct Vertex {
    double energy = 0;
    /// 0 for a level that only lines name, and that therefore has no part in the partition function.
    double weight = 0;
    /// Unknown if it has no line.
    Parity parity = Parity::unknown;
  };

  struct Edge {
    std::int32_t lower = 0;
    std::int32_t upper = 0;
  };

  /// The shells of a `one_electron` ion hold both parities, and all count as even.
  LevelGraph(const lte::Ion& ion, bool one_electron);

  std::int32_t nearest(double energy) const;

  /// By energy.
  std::vector<Vertex> levels;
  /// In the order of the ion's lines.
  std::vector<Edge> lines;
};

inline double upper_energy(const lte::Line& line) { return line.lower_energy + 1 / line.wavelength; }

}  // namespace affray::nlte
