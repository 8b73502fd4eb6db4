#pragma once

#include <optional>

#include "affray/extension.hpp"
#include "affray/grid.hpp"
#include "affray/model.hpp"

namespace affray {

/// The extension of a geometry whose defaults have changed since the first checkpoints, which held no grid.
class FormerGrid {
 public:
  static constexpr ExtensionId id{"former_grid", 1};

  /// What it laid out then. Nothing, if lay_out() still gives the same.
  virtual std::optional<Grid> former_grid(const ModelInfo& model) const = 0;

 protected:
  ~FormerGrid() = default;
};

}  // namespace affray
