#pragma once

#include "attenuation.hpp"
#include "transport.hpp"

namespace affray::cmf1d {

/// Transport where the spectrum is resolved. The wavelength derivative is a backward difference, which acts as more
/// extinction and a source from the steps before.
class SmoothTransport final : public Transport {
 public:
  SmoothTransport(const Material& material, const RaySet& rays, Sense sense);

  bool prepare(std::size_t step) override;
  void sweep(std::span<const double> source, std::span<const double> inflow, Light& light,
             std::span<double> excess) override;
  void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
               std::span<double> excess) override;
  const BandMatrix& response() override;

 private:
  template <bool Moving, class State>
  void carry(std::span<const double> source, std::span<const double> inflow, State& light,
             std::span<double> excess) const;
  void add_response(const Beam& beam, std::vector<double>& carried);

  const Material& material_;
  const RaySet& rays_;
  Sense sense_;
  std::vector<double> extinction_;
  Coupling coupling_;
  std::vector<Attenuation> attenuation_;
  BandMatrix response_;
  bool response_current_ = true;
};

}  // namespace affray::cmf1d
