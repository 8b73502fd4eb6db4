#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "affray/parameters.hpp"

namespace affray {

/// Reads a number with a unit of this dimension, such as "0.03 c" or "1e4K", and returns it in cgs.
AFFRAY_API double parse_quantity(std::string_view text, Dimension dimension, const Place& place);
/// In cgs; nothing if the dimension has no such unit.
std::optional<double> size_of_unit(std::string_view name, Dimension dimension);
/// A cgs value in the dimension's customary unit.
std::string format_quantity(double value, Dimension dimension);
std::string dimension_name(Dimension dimension);
/// The usual spelling of each unit, the customary one first.
std::vector<std::string> unit_names(Dimension dimension);

}  // namespace affray
