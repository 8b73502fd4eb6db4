#pragma once

#include <memory>
#include <vector>

#include "affray/model.hpp"
#include "manifest/edits.hpp"

namespace affray {

/// Wraps the model in each edit in turn, and logs what that changes. The result knows its radial edges and its masses
/// as the model did. It offers none of the model's extensions, which would describe the gas before the edits.
AFFRAY_API std::unique_ptr<Model> apply_edits(std::unique_ptr<Model> model, const std::vector<Edit>& edits);

}  // namespace affray
