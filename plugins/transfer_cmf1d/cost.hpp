#pragma once

#include "plan.hpp"

namespace affray::cmf1d {

/// It undoes Medium::tabulate().
Cost estimate_cost(const Plan& plan, Medium& medium, const Request& request);

}  // namespace affray::cmf1d
