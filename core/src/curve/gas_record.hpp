#pragma once

#include <span>
#include <vector>

namespace affray {

/// A quantity on the nodes at the middle of every time step.
class GasRecord {
 public:
  GasRecord(double ln_first_time, double step) : ln_first_time_(ln_first_time), step_(step) {}

  void add(std::span<const double> values) { steps_.emplace_back(values.begin(), values.end()); }
  /// At one time of the supernova's rest frame, when the nodes' proper times are less by their Lorentz factors.
  std::vector<double> at(double time, std::span<const double> lorentz_factors) const;

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& steps_;
  }

 private:
  double ln_first_time_;
  double step_;
  std::vector<std::vector<float>> steps_;
};

}  // namespace affray
