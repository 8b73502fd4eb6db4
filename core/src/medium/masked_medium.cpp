#include "medium/masked_medium.hpp"

#include <algorithm>

namespace affray {

MaskedMedium::MaskedMedium(Medium& medium, std::vector<Emitter*> emitters, Mask mask)
    : MediumView(medium), emitters_(std::move(emitters)), mask_(mask), core_(medium.core()) {
  if (mask == Mask::only_these_shine || mask == Mask::only_the_rest_shines) {
    core_.temperature = 0;
  }
}

std::vector<float> MaskedMedium::continuum(double wavelength) {
  bins_ = {};
  return MediumView::continuum(wavelength);
}

void MaskedMedium::tabulate(const WavelengthBins& bins) {
  MediumView::tabulate(bins);
  for (Emitter* emitter : emitters_) {
    emitter->tabulate(bins);
  }
  bins_ = bins;
}

std::vector<float> MaskedMedium::absorption_of_these(NodeRange nodes) const {
  std::vector<float> part(nodes.count * bins_.count);
  for (const Emitter* emitter : emitters_) {
    emitter->add(nodes, part);
  }
  return part;
}

void MaskedMedium::opacity(NodeRange nodes, const OpacityBlock& out) const {
  // What the rounding of floats leaves of a very deep line would still absorb.
  constexpr float rounding = 1e-5F;
  MediumView::opacity(nodes, out);
  if (mask_ == Mask::these_are_transparent) {
    const std::vector<float> part = absorption_of_these(nodes);
    for (std::size_t i = 0; i < part.size(); ++i) {
      out.absorption[i] = std::max(out.absorption[i] - (1 + rounding) * part[i], 0.0F);
    }
  }
}

void MaskedMedium::thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  const std::size_t size = nodes.count * bins.count;
  MediumView::thermal_source(nodes, bins, out);
  if (mask_ == Mask::these_are_transparent) {
    return;
  }
  // Emission in bins that are not tabulated is that of a redistributed line, which no emitter owns.
  if (emitters_.empty() || bins != bins_) {
    std::fill_n(out.begin(), mask_ == Mask::only_the_rest_shines ? 0 : size, 0.0F);
    return;
  }
  std::vector<float> whole(size);
  std::vector<float> scattering(size);
  opacity(nodes, {whole, scattering});
  const std::vector<float> part = absorption_of_these(nodes);
  for (std::size_t i = 0; i < size; ++i) {
    const float share = whole[i] > 0 ? std::min(part[i] / whole[i], 1.0F) : 0;
    out[i] *= mask_ == Mask::only_these_shine ? share : 1 - share;
  }
}

}  // namespace affray
