#pragma once

#include <functional>
#include <span>
#include <string>

#include "data/atomic_data.hpp"

namespace affray::lte {

/// Fills in the elements from the user's cache of the data with this digest, and has `parse` fill in the rest, which it
/// then stores. Returns whether it parsed. Of several processes, one parses and the others wait. A cache that is
/// damaged or cannot be written costs only time.
bool read_through_cache(const std::string& digest, std::span<Element> elements,
                        const std::function<void(std::span<Element>)>& parse);

}  // namespace affray::lte
