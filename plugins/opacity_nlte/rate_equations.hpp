#pragma once

#include <span>
#include <vector>

#include "model_ion.hpp"

namespace affray::nlte {

/// The populations at which as many ions enter each group as leave it. `flows` are those of the `pairs` at the
/// populations of `excitation`; weak collisions between all groups are added to them.
std::vector<float> statistical_equilibrium(const ModelIon& ion, const Excitation& excitation,
                                           std::span<const ModelIon::Pair> pairs, std::span<const PairFlow> flows);

/// Populations in these proportions that add up to one ion, in the form of Excitation::populations.
std::vector<float> normalised(std::span<const double> populations, std::span<const double> partition_functions);

}  // namespace affray::nlte
