#pragma once

#include <atomic>
#include <vector>

#include "medium/medium_view.hpp"

namespace affray {

/// One node's comoving radiation, summed over a band.
struct NodeRadiation {
  /// ∫ J_λ dλ.
  double intensity = 0;
  /// ∫ χ_abs (B_λ − J_λ) dλ, and the same times λ, which counts photons.
  double emission = 0;
  double photon_emission = 0;
  /// λJ_λ at the ends of the band.
  double blue_end = 0;
  double red_end = 0;
};

/// Sums the radiation field that a solver delivers, for the energy account.
class RadiationTally : public MediumView {
 public:
  /// With `pass_on`, the source function receives the field too.
  RadiationTally(Medium& medium, Band band, bool pass_on);

  void deliver_net(const RadiationBlock& block, std::span<const float> net) override;

  /// For checkpoints.
  std::string save() const;
  void restore(std::string state);

  const Band& band() const { return band_; }
  const std::vector<NodeRadiation>& nodes() const { return nodes_; }
  /// Whether the bins were too wide for a redistributed line that absorbs, whose heat is then left out.
  bool missed_a_line() const { return missed_a_line_; }

 private:
  void add_lines(const RadiationBlock& block, std::span<const double> in_band);

  Band band_;
  bool pass_on_;
  std::vector<NodeRadiation> nodes_;
  std::atomic<bool> missed_a_line_ = false;
};

}  // namespace affray
