#pragma once

#include <vector>

#include "manifest/document.hpp"

namespace affray {

/// Draws the members of a sweep's `latin_hypercube`. `entries` are its single values, each named by its path below that
/// key: "count", "seed", "source.luminosity.min" and so on. Returns a list of values for each path, named by it.
std::vector<YamlNode> draw_latin_hypercube(std::vector<YamlNode> entries, std::size_t most_members);

}  // namespace affray
