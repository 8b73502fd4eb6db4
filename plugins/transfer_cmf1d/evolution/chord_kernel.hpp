// Takes diagonals through the bins of one time step. docs/solver-1d-curves.md gives the equations.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "bin_table.hpp"
#include "chords.hpp"

namespace affray::cmf1d {

/// One diagonal as it enters a bin, in occupation numbers: the incoming and the outgoing photon of each site, and after
/// them the light R that left each node in the bin before.
using Photons = std::vector<float>;

inline std::size_t values_in_photons(const Chords& chords) { return 2 * chords.sites.size() + chords.nodes(); }

/// How many diagonals this processor takes at once.
std::size_t diagonals_in_bundle();

/// Writes the table's `excess` for at most that many diagonals. Unless `escaped` is empty, it also moves `photons` on
/// to the step's end, and fills `escaped` with the light that leaves, as [diagonal][chord][bin].
void march_bundle(const Chords& chords, BinTable& table, std::span<Photons> photons, std::span<float> escaped);

}  // namespace affray::cmf1d
