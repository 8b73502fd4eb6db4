#pragma once

#include <string>
#include <string_view>

#include "affray/parameters.hpp"

namespace affray::model_file {

std::string lower_case(std::string_view text);

/// A number and its unit, such as "0.976 day", in cgs.
double parse_quantity(std::string_view text, Dimension dimension, const Place& place);

}  // namespace affray::model_file
