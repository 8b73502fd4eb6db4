#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "affray/parameters.hpp"

namespace affray::model_file {

std::string lower_case(std::string_view text);

/// The size in cgs of a unit of time, velocity, density or temperature, as model files spell them.
std::optional<double> find_unit(std::string_view unit, Dimension dimension);
/// find_unit(), or an InputError that lists the known units.
double unit_size(std::string_view unit, Dimension dimension, const Place& place);
/// A number and its unit, such as "0.976 day", in cgs.
double parse_quantity(std::string_view text, Dimension dimension, const Place& place);

}  // namespace affray::model_file
