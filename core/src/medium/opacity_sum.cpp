#include "medium/opacity_sum.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace affray {

OpacitySum::OpacitySum(std::vector<Opacity*> terms) : terms_(std::move(terms)) {
  for (const Opacity* term : terms_) {
    if (const auto* electrons = find_extension<ElectronScattering>(*term)) {
      electrons_.push_back(electrons);
    }
  }
}

void OpacitySum::prepare(const Gas& gas) {
  gas_ = &gas;
  bins_ = {};
  lines_.clear();
  for (Opacity* term : terms_) {
    term->prepare(gas);
  }
  for (const Opacity* term : terms_) {
    std::ranges::move(term->lines(gas, [this](double wavelength) { return continuum(wavelength); }),
                      std::back_inserter(lines_));
  }
}

double OpacitySum::resolution() const {
  double finest = HUGE_VAL;
  for (const Opacity* term : terms_) {
    finest = std::min(finest, term->resolution());
  }
  return finest;
}

std::vector<float> OpacitySum::continuum(double wavelength) {
  bins_ = {};
  std::vector<float> extinction(gas_->grid.size());
  for (Opacity* term : terms_) {
    term->add_continuum(*gas_, wavelength, extinction);
  }
  return extinction;
}

void OpacitySum::tabulate(const WavelengthBins& bins) {
  for (Opacity* term : terms_) {
    term->tabulate(bins);
  }
  bins_ = bins;
}

std::size_t OpacitySum::checked_size(NodeRange nodes, std::size_t room) const {
  if (bins_.count == 0) {
    throw std::logic_error("Medium::opacity() was called with no bins tabulated");
  }
  if (nodes.first + nodes.count > gas_->grid.size() || room < nodes.count * bins_.count) {
    throw std::logic_error("the Medium was given nodes beyond the grid, or a buffer too small for them");
  }
  return nodes.count * bins_.count;
}

void OpacitySum::opacity(NodeRange nodes, const OpacityBlock& out) const {
  const std::size_t size = checked_size(nodes, std::min(out.absorption.size(), out.scattering.size()));
  const OpacityBlock block{out.absorption.first(size), out.scattering.first(size)};
  std::ranges::fill(block.absorption, 0.0F);
  std::ranges::fill(block.scattering, 0.0F);
  for (const Opacity* term : terms_) {
    term->add(*gas_, nodes, bins_, block);
  }
}

void OpacitySum::electron_scattering(NodeRange nodes, std::span<float> out) const {
  out = out.first(checked_size(nodes, out.size()));
  std::ranges::fill(out, 0.0F);
  for (const ElectronScattering* term : electrons_) {
    term->add_electron_scattering(*gas_, nodes, bins_, out);
  }
}

}  // namespace affray
