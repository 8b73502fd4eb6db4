#include "splitting/segments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/coverage.hpp"
#include "common/kinematics.hpp"
#include "splitting/spectral_gas.hpp"

namespace affray::affine {
namespace {

/// A first-order difference needs far finer bins than cubic interpolation.
constexpr double upwind_step = 0.004;
constexpr double bins_per_doppler_width = 2;
/// Spare bins at each end, for interpolation.
constexpr double spare_bins = 5;
/// √3/2, in units of c.
constexpr double only_redshifts_below = 0.866;

/// Cubic interpolation follows a Planck function to 0.2% if it changes by no more than e^0.55 from bin to bin. Beyond
/// hν/kT = 18 there is too little light to matter.
double smooth_step(const Medium& medium, double wavelength) {
  const Gas& gas = medium.gas();
  double coolest = medium.core().temperature > 0 ? medium.core().temperature : std::numeric_limits<double>::infinity();
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    coolest = gas.filling[node] > 0 ? std::min(coolest, gas.temperature[node]) : coolest;
  }
  return 0.55 / std::clamp(cgs::second_radiation_constant / (wavelength * coolest), 10.0, 18.0);
}

LnRange extent_of(const RedistributedLine& line) {
  const double half = (line_extent + 1) * line.width;
  return {std::log(line.wavelength) - half, std::log(line.wavelength) + half};
}

/// Widens `range` to hold every line that touches it, with the light that falls on that line, and returns those lines.
std::vector<const RedistributedLine*> take_in_lines(const Medium& medium, double upstream, LnRange& range) {
  std::vector<const RedistributedLine*> taken;
  for (bool grown = true; grown;) {
    grown = false;
    for (const RedistributedLine& line : medium.lines()) {
      const LnRange extent = extent_of(line);
      if (extent.red > range.blue && extent.blue < range.red &&
          std::find(taken.begin(), taken.end(), &line) == taken.end()) {
        taken.push_back(&line);
        range = {std::min(range.blue, extent.blue - (line.epsilon < 1 ? upstream : 0)),
                 std::max(range.red, extent.red)};
        grown = true;
      }
    }
  }
  return taken;
}

WavelengthBins padded_bins(LnRange range, double step) {
  return bins_covering({range.blue - spare_bins * step, range.red + spare_bins * step}, step, widest_vector);
}

/// `range` starts with a stretch of `memory` that only builds up the scattered continuum.
void lay_bins(const Medium& medium, const Options& options, LnRange range, double memory, Segment& segment) {
  const bool upwind = options.scheme == WavelengthScheme::upwind;
  const double smooth =
      std::min(upwind ? upwind_step : smooth_step(medium, std::exp(range.blue + memory + largest_shift(medium.gas()))),
               medium.resolution());
  double step = options.wavelength_step > 0 ? options.wavelength_step : smooth;
  const LnRange continuum{pad_blueward(medium, range.blue + memory, memory), range.red};
  if (segment.lines.empty()) {
    segment.bins = padded_bins(continuum, step);
    return;
  }
  double bluest_line = range.red;
  for (const RedistributedLine* line : segment.lines) {
    step = std::min(step, line->width / (options.wavelength_step > 0 ? 1 : bins_per_doppler_width));
    bluest_line = std::min(bluest_line, extent_of(*line).blue);
  }
  const double shift = largest_shift(medium.gas());
  if (memory == 0 || upwind || 4 * step > smooth || shift > std::atanh(only_redshifts_below)) {
    segment.bins = padded_bins(range, step);
    return;
  }
  // One sweep brings the background's light to the lines, from as far as a single ray redshifts.
  range.blue = std::min(range.blue + memory, bluest_line - 2 * shift);
  segment.bins = padded_bins(range, step);
  segment.background = padded_bins(
      {pad_blueward(medium, range.blue, memory), std::log(segment.bins.centre(segment.bins.count))}, smooth);
  const double undisturbed = std::max(0.0, (bluest_line - segment.bins.ln_first) / step - spare_bins);
  segment.background_only = static_cast<std::size_t>(undisturbed) / widest_vector * widest_vector;
}

}  // namespace

std::vector<Segment> plan_segments(Medium& medium, const Request& request, const Options& options) {
  const LnRange seen = wavelengths_seen(medium.gas(), request);
  const double memory = scattering_memory(medium, std::exp(seen.blue));
  const double blueward = std::log(request.wavelengths.front()) - seen.blue;
  const double redward = seen.red - std::log(request.wavelengths.back());
  const double upstream = std::max(2 * largest_shift(medium.gas()), memory);

  const bool undivided = request.radiation_field || !request.image_bands.empty();
  std::vector<Segment> segments;
  std::vector<LnRange> ranges;
  for (std::size_t index = 0; index < request.wavelengths.size(); ++index) {
    const double ln_wavelength = std::log(request.wavelengths[index]);
    LnRange range{ln_wavelength - blueward - memory, ln_wavelength + redward};
    const bool near_line = !take_in_lines(medium, upstream, range).empty();
    std::size_t home = 0;
    for (; home < segments.size() && !undivided; ++home) {
      const bool fine = !segments[home].lines.empty();
      if (fine == near_line && (!fine || range.blue < ranges[home].red + 0.01)) {
        break;
      }
    }
    if (home == segments.size()) {
      segments.emplace_back();
      ranges.push_back(range);
    }
    segments[home].wavelengths.push_back(index);
    ranges[home] = {std::min(ranges[home].blue, range.blue), std::max(ranges[home].red, range.red)};
    if (near_line || undivided) {
      segments[home].lines = take_in_lines(medium, upstream, ranges[home]);
    }
  }

  for (std::size_t i = 0; i < segments.size(); ++i) {
    segments[i].continuum_scatters = memory > 0;
    lay_bins(medium, options, ranges[i], memory, segments[i]);
  }
  return segments;
}

}  // namespace affray::affine
