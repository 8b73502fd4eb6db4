#pragma once

#include <map>

#include "affray/evolution.hpp"
#include "chord_kernel.hpp"
#include "chords.hpp"
#include "step_gas.hpp"

namespace affray::cmf1d {

/// The photons of a spherical light curve, on chords through the gas.
class ChordLight final : public StoredLight {
 public:
  ChordLight(const Gas& gas, const StepSizes& sizes, std::size_t observers);

  void try_step(Medium& medium, const TimeStep& step) override { pass(medium, step, nullptr); }
  Emergence take_step(Medium& medium, const TimeStep& step) override;
  std::string save(std::int64_t diagonal) const override;
  void restore(const TimeStep& next, std::int64_t diagonal, std::string state) override;

 private:
  /// The photons move on only if there is an `emergence` to fill.
  void pass(Medium& medium, const TimeStep& step, Emergence* emergence);
  /// For the step's diagonal of this index.
  Photons photons_at_start(const TimeStep& step, std::size_t diagonal) const;
  double count(const Photons& photons) const;

  Chords chords_;
  std::size_t observers_;
  std::vector<double> sampled_shares_;
  StepGas gas_;
  std::map<std::int64_t, Photons> diagonals_;
};

}  // namespace affray::cmf1d
