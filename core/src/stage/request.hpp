#pragma once

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"

namespace affray {

/// What the manifest asks of the solver. Refuses what does not fit the model: its speed, the inner boundary, a probe.
Request make_request(const Manifest& manifest, const ModelInfo& model);

/// Refuses a blackbody core that neither the manifest nor the source function has given a temperature.
void require_core_temperature(const Manifest& manifest, const InnerBoundary& core);

}  // namespace affray
