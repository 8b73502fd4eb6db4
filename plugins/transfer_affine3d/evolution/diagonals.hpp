#pragma once

#include <map>

#include "affray/evolution.hpp"
#include "common/options.hpp"
#include "evolution/diagonal_march.hpp"

namespace affray::affine {

StepSizes divide_time(const Medium& medium, double wanted_step, const Options& options);
Cost time_step_cost(const Medium& medium, const StepSizes& sizes, std::size_t diagonals, std::size_t observers,
                    const Options& options);

/// The light of a light curve. In each step the threads march one diagonal each, from the photons that it ended with.
class Diagonals final : public StoredLight {
 public:
  Diagonals(const Medium& medium, const StepSizes& sizes, std::span<const Vec3> observers, const Options& options);

  void try_step(Medium& medium, const TimeStep& step) override { cross(medium, step, nullptr); }
  Emergence take_step(Medium& medium, const TimeStep& step) override;
  std::string save(std::int64_t diagonal) const override;
  void restore(const TimeStep& next, std::int64_t diagonal, std::string state) override;

 private:
  /// With an `emergence`, the photons are kept.
  void cross(Medium& medium, const TimeStep& step, Emergence* emergence);

  Options options_;
  Layout layout_;
  Binning binning_;
  std::size_t directions_;
  ArrivalRays rays_;
  std::map<std::int64_t, DiagonalLight> light_;
};

}  // namespace affray::affine
