#pragma once

#include <vector>

#include "affray/gas.hpp"

namespace affray {

/// Takes the gas from the model's time to any other: it expands homologously, and its isotopes decay.
class AFFRAY_API Ageing {
 public:
  /// `mapped` must outlive this.
  explicit Ageing(const Gas& mapped);

  /// Every node at the same proper time τ, and so at the time γτ. Lengths are those of the model at the time τ.
  Gas at_proper_time(double proper_time) const { return aged(proper_time, true); }
  /// Every node at the same time in the supernova's rest frame.
  Gas at_time(double time) const { return aged(time, false); }

  /// At its own time. After its own species come the members of its decay chains that it lacks.
  const ModelInfo& model() const { return model_; }
  /// γ for each node; 1 where there is no gas.
  const std::vector<double>& lorentz_factors() const { return lorentz_; }
  /// The volumes that gas at one proper time measures itself, which are γ⁴ times Gas::volume.
  std::vector<double> proper_volumes(const Gas& gas) const;

 private:
  Gas aged(double time, bool is_proper) const;

  const Gas& mapped_;
  ModelInfo model_;
  std::vector<double> lorentz_;
};

}  // namespace affray
