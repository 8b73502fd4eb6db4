#include "curve/arrived_light.hpp"

#include <stdexcept>

#include "curve/interpolation.hpp"

namespace affray {

void ArrivedLight::add(std::span<const std::int64_t> diagonals, const Emergence& emergence) {
  const float* light = emergence.light.data();
  for (const std::int64_t diagonal : diagonals) {
    Track& track = tracks_.try_emplace(diagonal, Track{emergence.first_sample}).first->second;
    if (emergence.first_sample < track.first_sample) {
      throw std::logic_error("a solver's light arrives earlier than that of its last step");
    }
    const auto first = static_cast<std::size_t>(emergence.first_sample - track.first_sample);
    track.light.resize(std::max(track.light.size(), (first + emergence.samples) * curves_));
    double mean = 0;
    for (std::size_t curve = 0; curve < curves_; ++curve) {
      for (std::size_t sample = first; sample < first + emergence.samples; ++sample, ++light) {
        track.light[sample * curves_ + curve] += *light;
        mean += curve + 1 == curves_ ? *light : 0;
      }
    }
    action_ += action_of(diagonal) * mean * sizes_.sample_spacing;
  }
  open_from_ = static_cast<double>(emergence.first_sample - 1) * sizes_.sample_spacing + sizes_.step();
}

bool ArrivedLight::is_complete_until(double time) const {
  return std::log(time) + (is_smooth_ ? 0 : 2 * spacing()) + 2 * sizes_.sample_spacing < open_from_;
}

double ArrivedLight::on_diagonal(std::int64_t diagonal, std::size_t curve, double ln_time) const {
  const auto found = tracks_.find(diagonal);
  if (found == tracks_.end()) {
    return 0;
  }
  const Track& track = found->second;
  const double place = ln_time / sizes_.sample_spacing - static_cast<double>(track.first_sample);
  if (place < 1 || place + 2 >= static_cast<double>(track.light.size()) / static_cast<double>(curves_)) {
    return 0;
  }
  const float* const before = &track.light[(static_cast<std::size_t>(place) - 1) * curves_ + curve];
  const double light =
      cubic({before[0], before[curves_], before[2 * curves_], before[3 * curves_]}, place - std::floor(place));
  return std::max(light, 0.0) * cgs::speed_of_light * cgs::speed_of_light * std::exp(2 * ln_time);
}

double ArrivedLight::luminosity(std::size_t curve, double time, double wavelength) const {
  const double ln_time = std::log(time);
  const double place = (std::log(wavelength) - ln_time) / spacing();
  const double part = place - std::floor(place);
  std::array<double, 4> around{};
  for (int i = 0; i < 4; ++i) {
    const std::int64_t diagonal = (static_cast<std::int64_t>(std::floor(place)) + i - 1) * stride_;
    around[i] = on_diagonal(diagonal, curve, ln_time + (is_smooth_ ? 0 : (part + 1 - i) * spacing()));
  }
  return 4 * pi * intensity_per_occupation(wavelength) * cubic_in_logarithm(around, part);
}

double ArrivedLight::bolometric(std::size_t curve, double time) const {
  const double width = is_smooth_ ? spacing() / 2 : std::max(sizes_.sample_spacing, spacing() / 32);
  const auto index_of = [&](std::int64_t diagonal) {
    return std::llround((static_cast<double>(diagonal) * sizes_.step() + std::log(time)) / width);
  };
  double total = 0;
  for (auto i = index_of(tracks_.begin()->first - stride_); i <= index_of(tracks_.rbegin()->first + stride_); ++i) {
    const double wavelength = std::exp(static_cast<double>(i) * width);
    total += wavelength * luminosity(curve, time, wavelength);
  }
  return width * total;
}

double ArrivedLight::action_of(std::int64_t diagonal) const {
  const double speed = std::exp(static_cast<double>(diagonal) * sizes_.step());
  return 8 * pi * cgs::planck * std::pow(cgs::speed_of_light / speed, 4) * spacing();
}

}  // namespace affray
