#pragma once

#include <string_view>

#include "affray/error.hpp"

namespace affray {

/// The error for a field that parse_number() refuses.
InputError not_a_number(const Place& place, std::string_view field, std::string_view what);

}  // namespace affray
