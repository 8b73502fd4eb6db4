#include "extinction.hpp"

#include <algorithm>
#include <cmath>

namespace affray::lte {
namespace {

void accumulate(const Strip& strip, std::span<float> out) {
  for (std::size_t bin = 0; bin < out.size(); ++bin) {
    out[bin] += strip.bins[bin];
  }
}

}  // namespace

Extinction::Extinction(const Atoms& atoms, const Plasma& plasma, LineShares shares)
    : plasma_(plasma), absorbing_(atoms, plasma, {shares.absorbed, true}) {
  if (shares.scattered > 0) {
    scattering_.emplace(atoms, plasma, IonTable::Content{shares.scattered, false});
  }
}

void Extinction::tabulate(const WavelengthBins& bins) {
  bins_ = bins;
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
      finish_strip(plasma_.nodes()[node], shapes_[strip], absorption, scattering);
      accumulate(absorption, out.absorption.subspan(i * bins_.count + first_bin, width));
      accumulate(scattering, out.scattering.subspan(i * bins_.count + first_bin, width));
    }
  }
}

}  // namespace affray::lte
