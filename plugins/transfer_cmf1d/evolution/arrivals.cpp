#include "arrivals.hpp"

#include <algorithm>
#include <cmath>

namespace affray::cmf1d {
namespace {

/// The fractional number of the sample at which the photon arrives that leaves a chord in a bin.
double arrival(const Chord& chord, const TimeStep& step, std::size_t bin) {
  const double ln_proper_time = step.number * step.sizes.step() + (bin + 0.5) * step.sizes.bin_width;
  return (ln_proper_time - chord.head_start) / step.sizes.sample_spacing;
}

}  // namespace

Emergence dark_emergence(const Chords& chords, const TimeStep& step, std::size_t observers) {
  const auto [last, first] = std::ranges::minmax(chords.chords, {}, &Chord::head_start);
  Emergence emergence;
  emergence.first_sample = static_cast<std::int64_t>(std::floor(arrival(first, step, 0)));
  emergence.samples = std::floor(arrival(last, step, step.sizes.bins_per_step - 1)) + 2 - emergence.first_sample;
  emergence.light.resize(step.diagonals.size() * (observers + 1) * emergence.samples);
  emergence.stored.resize(step.diagonals.size());
  return emergence;
}

void record_arrivals(const Chords& chords, const TimeStep& step, std::size_t diagonal, std::span<const float> escaped,
                     Emergence& emergence) {
  // One more than can be reached, but for rounding.
  std::vector<double> light(emergence.samples + 1);
  const std::size_t bins = step.sizes.bins_per_step;
  const double samples_per_bin = step.sizes.bin_width / step.sizes.sample_spacing;
  for (const Chord& chord : chords.chords) {
    const double start = arrival(chord, step, 0) - emergence.first_sample;
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const double at = start + bin * samples_per_bin;
      const auto sample = static_cast<std::int64_t>(at);
      const double photons = escaped[bin] * chord.area * samples_per_bin;
      light[sample] += photons * (sample + 1 - at);
      light[sample + 1] += photons * (at - sample);
    }
    escaped = escaped.subspan(bins);
  }
  const std::size_t for_diagonal = emergence.light.size() / step.diagonals.size();
  for (std::size_t first = 0; first < for_diagonal; first += emergence.samples) {
    std::copy_n(light.begin(), emergence.samples, emergence.light.begin() + diagonal * for_diagonal + first);
  }
}

}  // namespace affray::cmf1d
