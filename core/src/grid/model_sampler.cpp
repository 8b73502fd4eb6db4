#include "grid/model_sampler.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace affray {

std::span<const GasState> ModelSampler::sample(std::span<const Vec3> positions) {
  const std::size_t species = info_.species.size();
  density_.assign(positions.size(), 0);
  temperature_.assign(positions.size(), 0);
  mass_fraction_.assign(positions.size() * species, 0);
  model_.sample(positions, {density_, temperature_, mass_fraction_});

  states_.resize(positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!(density_[i] >= 0 && temperature_[i] >= 0 && std::isfinite(density_[i] + temperature_[i]))) {
      throw std::runtime_error(fmt::format(
          "the model plugin gave a density of {:g} g/cm3 and a temperature of {:g} K at ({:g}, {:g}, {:g}) cm",
          density_[i], temperature_[i], positions[i].x, positions[i].y, positions[i].z));
    }
    states_[i] = {density_[i] > 0 || !info_.has_density, density_[i], temperature_[i],
                  std::span(mass_fraction_).subspan(i * species, species)};
  }
  return states_;
}

}  // namespace affray
