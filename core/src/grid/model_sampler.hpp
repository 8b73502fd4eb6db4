#pragma once

#include <span>
#include <vector>

#include "affray/model.hpp"

namespace affray {

/// The gas at one point, or its mean over a volume.
struct GasState {
  bool filled = false;
  double density = 0;
  double temperature = 0;
  std::span<const float> mass_fraction{};
};

/// Samples a model into buffers of its own, and checks what comes back. One for each thread.
class ModelSampler {
 public:
  explicit ModelSampler(const Model& model) : model_(model), info_(model.info()) {}

  /// The positions must lie between the core and the gas radius. The result is valid until the next call.
  std::span<const GasState> sample(std::span<const Vec3> positions);

 private:
  const Model& model_;
  const ModelInfo& info_;
  std::vector<double> density_;
  std::vector<double> temperature_;
  std::vector<float> mass_fraction_;
  std::vector<GasState> states_;
};

}  // namespace affray
