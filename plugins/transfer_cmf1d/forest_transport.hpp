#pragma once

#include <atomic>

#include "forest_response.hpp"
#include "forest_sweep.hpp"
#include "transport.hpp"

namespace affray::cmf1d {

/// Transport through a line forest. Photons keep their wavelength in the observer's frame and pass from bin to bin
/// where the flow shifts them there, so nothing is smeared, and each bin is a resonance layer of any depth.
///
/// Every bin has opacities of its own. The response, which depends only on them, is found for a batch of bins.
/// In a parallel region that starts after its construction, the steps must run to the red: the other threads then
/// compute the coming batches meanwhile.
class ForestTransport final : public Transport {
 public:
  ForestTransport(const Material& material, const RaySet& rays);

  bool prepare(std::size_t step) override;
  void sweep(std::span<const double> source, std::span<const double> inflow, Light& light,
             std::span<double> excess) override;
  void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
               std::span<double> excess) override;
  const BandMatrix& response() override { return response_.matrix(); }

 private:
  struct Batch {
    Range steps;
    ForestResponse::Batch response;
    std::atomic<bool> unclaimed = false;
    std::atomic<bool> filled = false;
  };

  Batch& place_of(std::size_t step) { return batches_[step / lane_count % batches_.size()]; }
  bool has_helpers() const;
  void order_batch(std::size_t step);
  void fill_if_unclaimed(Batch& bins) const;

  const Material& material_;
  ForestResponse response_;
  ForestSweep sweep_;
  std::vector<Batch> batches_;
  int parallel_level_at_start_;
  /// For each shell, in the current bin.
  std::vector<float> extinction_;
  /// The excess that the light from other bins and from the core makes; empty until the first sweep of a step.
  std::vector<double> from_inflow_;
};

}  // namespace affray::cmf1d
