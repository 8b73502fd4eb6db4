// The adapter between plugins that know the net absorption and those that subtract B from J.
#pragma once

#include <vector>

#include "affray/net_absorption.hpp"

namespace affray {

/// A Medium that handles every block in deliver_net(), whichever way it comes.
class AFFRAY_API NetMedium : public Medium, public Extensible, public NetAbsorptionReceiver {
 public:
  /// Estimates the net absorption from J.
  void deliver(const RadiationBlock& block) final;
  void collect(ExtensionId wanted, std::vector<void*>& found) const final;

 protected:
  explicit NetMedium(std::size_t nodes) : last_bins_(nodes) {}

  /// Appends the extensions of what stands behind this Medium.
  virtual void collect_behind(ExtensionId wanted, std::vector<void*>& found) const = 0;

 private:
  /// The reddest bin that a node has been given.
  struct LastBin {
    float ln_wavelength = 0;
    float mean_intensity = 0;
  };

  std::vector<LastBin> last_bins_;
};

/// A block for a consumer that subtracts floats: its absorption times J − B is the net absorption.
class ThinnedBlock {
 public:
  ThinnedBlock(const Medium& medium, const RadiationBlock& whole, std::span<const float> net);
  ThinnedBlock(const ThinnedBlock&) = delete;
  ThinnedBlock& operator=(const ThinnedBlock&) = delete;

  const RadiationBlock& block() const { return block_; }

 private:
  std::vector<float> mean_intensity_;
  std::vector<float> absorption_;
  RadiationBlock block_;
};

}  // namespace affray
