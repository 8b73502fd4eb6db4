#pragma once

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"

namespace affray {

/// What the manifest asks of the solver. Refuses what does not fit the model: its speed, the inner boundary, a probe.
Request make_request(const Manifest& manifest, const ModelInfo& model);

}  // namespace affray
