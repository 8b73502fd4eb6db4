#pragma once

#include "affray/model.hpp"

namespace affray::cmf1d {

/// The share of a model's mass, heat or composition that lies where no spherical model would have it, whichever is
/// largest. The steps that a model's own cubic cells make in a spherical profile do not count.
double asymmetry(const Model& model);

}  // namespace affray::cmf1d
