#pragma once

#include <algorithm>
#include <vector>

#include "affray/gas.hpp"
#include "grid/model_sampler.hpp"

namespace affray {

/// Averages parcels of gas: the density by volume, all else by mass. The means are running ones, so that uniform gas
/// keeps its values exactly.
class GasMean {
 public:
  explicit GasMean(std::size_t species) : mass_fraction_(species) {}

  void clear() {
    filled_volume_ = weight_ = density_ = temperature_ = 0;
    std::ranges::fill(mass_fraction_, 0);
  }

  void add(const GasState& parcel, double volume) {
    if (!parcel.filled || volume <= 0) {
      return;
    }
    filled_volume_ += volume;
    density_ += volume / filled_volume_ * (parcel.density - density_);
    const double weight = parcel.density > 0 ? parcel.density * volume : volume;
    weight_ += weight;
    const double share = weight_ > 0 ? weight / weight_ : 1;
    temperature_ += share * (parcel.temperature - temperature_);
    for (std::size_t s = 0; s < mass_fraction_.size(); ++s) {
      mass_fraction_[s] += share * (parcel.mass_fraction[s] - mass_fraction_[s]);
    }
  }

  /// The mean over a volume in which all that was not added is vacuum. `mass_fraction` receives the composition.
  GasState over(double volume, std::span<float> mass_fraction) const {
    std::ranges::copy(mass_fraction_, mass_fraction.begin());
    return {filled_volume_ > 0, density_ * filling(volume), temperature_, mass_fraction};
  }

  /// Writes the mean over `volume` to a node.
  void store(double volume, Gas& gas, std::size_t node) const {
    const std::size_t species = mass_fraction_.size();
    const GasState mean = over(volume, std::span(gas.mass_fraction).subspan(node * species, species));
    gas.filling[node] = static_cast<float>(filling(volume));
    gas.density[node] = mean.density;
    gas.temperature[node] = mean.temperature;
  }

 private:
  double filling(double volume) const {
    constexpr double rounding = 1e-9;
    return filled_volume_ > volume * (1 - rounding) ? 1 : filled_volume_ / volume;
  }

  double filled_volume_ = 0;
  double weight_ = 0;
  double density_ = 0;
  double temperature_ = 0;
  std::vector<double> mass_fraction_;
};

}  // namespace affray
