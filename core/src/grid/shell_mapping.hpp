#pragma once

#include "affray/gas.hpp"

namespace affray {

/// Fills the nodes of positive volume from a spherically symmetric model. The model is cut into shells of nearly
/// uniform gas, and each cell takes its exact overlap with each shell.
void map_shells(const Model& model, Gas& gas);

}  // namespace affray
