#pragma once

#include <memory>
#include <span>
#include <vector>

#include "affray/opacity.hpp"
#include "plasma.hpp"

namespace affray::lte {

/// The absorbed share of the lines of each element or ion that occurs, and then "continuum" for all bound-free and
/// free-free absorption. Together they are the plasma's absorption. `atoms` and `plasma` must outlive them.
std::vector<std::unique_ptr<Emitter>> make_emitters(const Atoms& atoms, const Plasma& plasma,
                                                    std::span<const int> atomic_numbers, double epsilon,
                                                    Breakdown breakdown);

}  // namespace affray::lte
