#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "transport.hpp"

namespace affray::cmf1d {

/// Transport through a line forest. Photons keep their wavelength in the observer's frame and pass from bin to bin
/// where the flow shifts them there, so nothing is smeared, and each bin is a resonance layer of any depth.
///
/// Every bin has opacities of its own. What depends only on them is computed for a batch of bins in vector lanes.
/// In a parallel region that starts after its construction, the steps must run to the red: the other threads then
/// compute the coming batches meanwhile.
class ForestTransport final : public Transport {
 public:
  static constexpr std::size_t batch = 8;

  struct alignas(64) Lanes : std::array<double, batch> {};
  /// How a piece acts on the light that enters it, and what it emits for a unit source on either face.
  struct Action {
    float transmission;
    float absorbed_inner;
    float absorbed_outer;
    float emitted_inner;
    float emitted_outer;
  };

  ForestTransport(const Material& material, const RaySet& rays);

  static std::size_t batches_kept();

  bool prepare(std::size_t step) override;
  void sweep(std::span<const double> source, std::span<const double> inflow, const Light& light,
             std::span<double> excess) override;
  void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
               std::span<double> excess) override;
  const BandMatrix& response() override { return response_; }

 private:
  struct Batch {
    Range steps;
    std::vector<Lanes> responses;  ///< laid out as response_ is
    std::vector<Action> actions;   ///< [bin][piece]
    std::atomic<bool> unclaimed = false;
    std::atomic<bool> filled = false;
  };

  Batch& place_of(std::size_t step) { return batches_[step / batch % batches_.size()]; }
  bool has_helpers() const;
  void order_batch(std::size_t step);
  void fill_if_unclaimed(Batch& bins) const;
  void absorb_inflow(std::span<const double> inflow, const Light& light);

  const Material& material_;
  const RaySet& rays_;
  /// For each piece, twice its shell, plus one if it starts a bin: all that the sweeps need of the rays.
  std::vector<std::uint16_t> codes_;
  std::vector<Batch> batches_;
  int parallel_level_at_start_;
  const Action* current_ = nullptr;
  BandMatrix response_;
  /// The excess that the light from other bins and from the core makes; empty until the first sweep of a step.
  std::vector<double> from_inflow_;
};

}  // namespace affray::cmf1d
