#include "extinction.hpp"

#include <algorithm>
#include <cmath>

namespace affray::lte {
namespace {

/// A resonance layer that scatters more than this is no blacker, and its chance to absorb a photon changes by 1.5% at
/// most. Deeper ones would only tie the temperatures of neighbouring cells together, through the J that they share.
constexpr double deepest_scattering = 50;

void accumulate(const Strip& strip, std::span<float> out) {
  for (std::size_t bin = 0; bin < out.size(); ++bin) {
    out[bin] += strip.bins[bin];
  }
}

}  // namespace

Extinction::Extinction(const Atoms& atoms, const Plasma& plasma, Content content)
    : plasma_(plasma),
      continuum_(content.continuum),
      absorbing_(atoms, plasma, {content.lines_absorbed, content.continuum, content.ions}) {
  if (content.lines_scattered > 0) {
    scattering_.emplace(atoms, plasma, IonTable::Terms{content.lines_scattered, false, content.ions});
  }
}

void Extinction::tabulate(const WavelengthBins& bins) {
  bins_ = bins;
  const double bin_length = cgs::speed_of_light * plasma_.time() * bins.step;
  most_line_scattering_ = std::isfinite(bin_length) ? static_cast<float>(deepest_scattering / bin_length)
                                                    : std::numeric_limits<float>::infinity();
  absorbing_.tabulate(bins);
  if (scattering_) {
    scattering_->tabulate(bins);
  }
  shapes_.assign(strip_count(bins), {});
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    const double wavelength = bins.centre(bin);
    StripShapes& shapes = shapes_[bin / strip_width];
    const std::size_t lane = bin % strip_width;
    shapes.photon_temperature.bins[lane] = static_cast<float>(cgs::second_radiation_constant / wavelength);
    shapes.wavelength_cubed.bins[lane] = static_cast<float>(std::pow(wavelength / micron, 3));
    shapes.hydride.bins[lane] = static_cast<float>(hydride_profile(wavelength));
  }
}

void Extinction::add(NodeRange nodes, const OpacityBlock& out) const {
  for (std::size_t strip = 0; strip < shapes_.size(); ++strip) {
    const std::size_t first_bin = strip * strip_width;
    const std::size_t width = std::min(strip_width, bins_.count - first_bin);
    for (std::size_t i = 0; i < nodes.count; ++i) {
      const std::size_t node = nodes.first + i;
      if (plasma_.nodes()[node].is_vacuum()) {
        continue;
      }
      Strip absorption;
      Strip scattering{};
      absorbing_.evaluate(node, strip, absorption);
      if (scattering_) {
        scattering_->evaluate(node, strip, scattering);
      }
      const NodeState& state = plasma_.nodes()[node];
      finish_strip(continuum_ ? state : NodeState{.inverse_temperature = state.inverse_temperature}, shapes_[strip],
                   absorption, scattering);
      if (scattering_) {
        for (float& bin : scattering.bins) {
          bin = std::min(bin, state.thomson + most_line_scattering_);
        }
      }
      accumulate(absorption, out.absorption.subspan(i * bins_.count + first_bin, width));
      if (!out.scattering.empty()) {
        accumulate(scattering, out.scattering.subspan(i * bins_.count + first_bin, width));
      }
    }
  }
}

}  // namespace affray::lte
