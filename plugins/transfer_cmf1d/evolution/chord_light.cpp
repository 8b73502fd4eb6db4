#include "chord_light.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "affray/toolkit/parallel.hpp"
#include "arrivals.hpp"
#include "curve_grid.hpp"

namespace affray::cmf1d {

ChordLight::ChordLight(const Gas& gas, const StepSizes& sizes, std::size_t observers)
    : chords_(node_rapidities(gas), sizes.bin_width), observers_(observers), gas_(diagonals_in_bundle()) {
  const std::vector<double> rapidities = node_rapidities(gas);
  for (std::size_t node = 0; node < rapidities.size(); ++node) {
    const double proper_volume =
        gas.volume[node] * std::pow(gas.beta_per_radius(), 3) * std::pow(std::cosh(rapidities[node]), 4);
    sampled_shares_.push_back(chords_.volumes[node] * chords_.unit / proper_volume);
  }
}

Emergence ChordLight::take_step(Medium& medium, const TimeStep& step) {
  Emergence emergence = dark_emergence(chords_, step, observers_);
  pass(medium, step, &emergence);
  return emergence;
}

void ChordLight::pass(Medium& medium, const TimeStep& step, Emergence* emergence) {
  gas_.read(medium, step);
  std::vector<Photons> photons(step.diagonals.size());
  toolkit::parallel_ranges(photons.size(), gas_.lanes(), [&](std::size_t first, std::size_t end) {
    for (std::size_t diagonal = first; diagonal < end; ++diagonal) {
      photons[diagonal] = photons_at_start(step, diagonal);
    }
    const std::size_t exits = chords_.chords.size() * step.sizes.bins_per_step;
    std::vector<float> escaped(emergence != nullptr ? (end - first) * exits : 0);
    march_bundle(chords_, gas_.tables()[first / gas_.lanes()], {&photons[first], end - first}, escaped);
    for (std::size_t diagonal = first; diagonal < end && emergence != nullptr; ++diagonal) {
      record_arrivals(chords_, step, diagonal, {&escaped[(diagonal - first) * exits], exits}, *emergence);
      emergence->stored[diagonal] = count(photons[diagonal]);
    }
  });
  gas_.deliver(medium, step, sampled_shares_);
  if (emergence != nullptr) {
    diagonals_.clear();
    for (std::size_t diagonal = 0; diagonal < photons.size(); ++diagonal) {
      diagonals_[step.diagonals[diagonal]] = std::move(photons[diagonal]);
    }
  }
}

Photons ChordLight::photons_at_start(const TimeStep& step, std::size_t diagonal) const {
  if (const auto known = diagonals_.find(step.diagonals[diagonal]); known != diagonals_.end()) {
    return known->second;
  }
  Photons photons(values_in_photons(chords_));
  if (!step.starting_dilution.empty()) {
    const std::span<float> at_nodes = std::span(photons).last(chords_.nodes());
    for (std::size_t node = 0; node < at_nodes.size(); ++node) {
      at_nodes[node] = step.starting_dilution[node] * gas_.at(diagonal, node, 0, BinTable::thermal);
    }
    for (std::size_t i = 0; i < chords_.sites.size(); ++i) {
      const Site& site = chords_.sites[i];
      photons[2 * i] = photons[2 * i + 1] = site.inner * at_nodes[site.node] + site.outer * at_nodes[site.node + 1];
    }
  }
  return photons;
}

double ChordLight::count(const Photons& photons) const {
  double sum = 0;
  for (std::size_t i = 0; i < chords_.sites.size(); ++i) {
    sum += chords_.sites[i].volume * (double{photons[2 * i]} + photons[2 * i + 1]);
  }
  return sum * chords_.unit;
}

std::string ChordLight::save(std::int64_t diagonal) const {
  const Photons& photons = diagonals_.at(diagonal);
  return {reinterpret_cast<const char*>(photons.data()), photons.size() * sizeof(float)};
}

void ChordLight::restore(const TimeStep& /*next*/, std::int64_t diagonal, std::string state) {
  Photons photons(values_in_photons(chords_));
  if (state.size() != photons.size() * sizeof(float)) {
    throw std::runtime_error("the checkpoint's photons do not fit this grid");
  }
  std::memcpy(photons.data(), state.data(), state.size());
  diagonals_[diagonal] = std::move(photons);
}

}  // namespace affray::cmf1d
