#pragma once

#include <array>
#include <cstdint>

#include "transport.hpp"

namespace affray::cmf1d {

/// Transport through a line forest. Photons keep their wavelength in the observer's frame and pass from bin to bin
/// where the flow shifts them there, so nothing is smeared, and each bin is a resonance layer of any depth.
///
/// Every bin has opacities of its own. What depends only on them is computed for a batch of bins in vector lanes.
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

  bool prepare(std::size_t step) override;
  void sweep(std::span<const double> source, std::span<const double> inflow, const Light& light,
             std::span<double> excess) override;
  void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
               std::span<double> excess) override;
  const BandMatrix& response() override { return response_; }

 private:
  void absorb_inflow(std::span<const double> inflow, const Light& light);

  const Material& material_;
  const RaySet& rays_;
  /// For each piece, twice its shell, plus one if it starts a bin: all that the sweeps need of the rays.
  std::vector<std::uint16_t> codes_;
  Range batched_;
  std::vector<Lanes> responses_;  ///< laid out as response_ is
  std::vector<Action> actions_;   ///< [bin of the batch][piece]
  const Action* current_ = nullptr;
  BandMatrix response_;
  /// The excess that the light from other bins and from the core makes; empty until the first sweep of a step.
  std::vector<double> from_inflow_;
};

}  // namespace affray::cmf1d
